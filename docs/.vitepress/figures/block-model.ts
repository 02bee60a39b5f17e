// Where a block's members lie under GLSL's two layouts, and in the same struct in C++ with GLM.
import type { Member, Type } from "./glsl-block.ts";

export const PACKINGS = ["std140", "std430", "C++"] as const;
export type Packing = (typeof PACKINGS)[number];

export interface Field {
  /** As in GLSL. An array of structs shows its first element: lights[0].color. */
  name: string;
  offset: number;
  size: number;
  /** The distance between elements, for each dimension, and then between a matrix's columns. */
  strides: number[];
}

interface Shape {
  alignment: number;
  size: number;
  strides: number[];
  /** What is inside, if it holds structs. */
  fields: Field[];
}

const MAX_FIELDS = 64;
const MAX_BYTES = 2 ** 31;
const roundUp = (size: number, alignment: number) => Math.ceil(size / alignment) * alignment;

function shapeOf(type: Type, packing: Packing): Shape {
  // The one way in which std140 differs from std430: arrays and structs align to 16 at least.
  const least = packing === "std140" ? 16 : 1;
  const repeated = (element: Shape, count: number): Shape => {
    const alignment = Math.max(element.alignment, least);
    const stride = roundUp(element.size, alignment);
    const fields = element.fields.map((field) => ({ ...field, name: `[0]${field.name}` }));
    return { alignment, size: count * stride, strides: [stride, ...element.strides], fields };
  };

  if (type.kind === "array") return repeated(shapeOf(type.element, packing), type.length);
  if (type.kind === "numbers") {
    const { scalar, rows, columns } = type;
    const bytes = scalar === "double" ? 8 : scalar === "bool" && packing === "C++" ? 1 : 4;
    const alignment = packing === "C++" ? bytes : bytes * (rows === 3 ? 4 : rows);
    const vector = { alignment, size: bytes * rows, strides: [], fields: [] };
    return columns ? repeated(vector, columns) : vector;
  }

  let [end, alignment] = [0, least];
  const fields: Field[] = [];
  for (const member of type.members) {
    const { size, strides, ...inner } = shapeOf(member.type, packing);
    const [name, offset] = [`.${member.name}`, roundUp(end, inner.alignment)];
    fields.push(
      { name, offset, size, strides },
      ...inner.fields.map((f) => ({ ...f, name: name + f.name, offset: offset + f.offset })),
    );
    [end, alignment] = [offset + size, Math.max(alignment, inner.alignment)];
    if (fields.length > MAX_FIELDS)
      throw new Error(`This figure can show at most ${MAX_FIELDS} members.`);
    if (end > MAX_BYTES) throw new Error("This block would be larger than 2 GiB.");
  }
  return { alignment, size: roundUp(end, alignment), strides: [], fields };
}

export type BlockLayouts = Record<Packing, Field[]>;

export function layOutBlock(members: Member[]): BlockLayouts {
  const fieldsIn = (packing: Packing) =>
    shapeOf({ kind: "struct", members }, packing).fields.map((field) => ({
      ...field,
      name: field.name.slice(1),
    }));
  return { std140: fieldsIn("std140"), std430: fieldsIn("std430"), "C++": fieldsIn("C++") };
}

/** How a memcpy of the C++ struct would get that field wrong, if it would. */
export function mismatch(layouts: BlockLayouts, packing: Packing, index: number) {
  const [{ name, offset, size }, cpp] = [layouts[packing][index], layouts["C++"][index]];
  if (offset !== cpp.offset) return `${name} starts at ${offset}, but at ${cpp.offset} in C++`;
  if (size !== cpp.size) return `${name} takes ${size} bytes, but ${cpp.size} in C++`;
}

export function blockVerdict(layouts: BlockLayouts, packing: Packing) {
  const first = layouts[packing].map((_, i) => mismatch(layouts, packing, i)).find(Boolean);
  return { bad: first !== undefined, text: `${packing}: ${first ?? "agrees with C++"}.` };
}
