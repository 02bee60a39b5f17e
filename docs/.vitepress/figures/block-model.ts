// Where a block's members lie under its GLSL layout, and in the same struct in C++ with GLM.
import { Problem } from "./glsl-problem.ts";

export type Packing = "std140" | "std430" | "scalar" | "C++";
export type Kind = "uniform" | "storage" | "push" | "reference" | "record";

export type Type =
  | { kind: "numbers"; bytes: number; rows: number; columns?: number; isBool?: boolean }
  /** A runtime array has no length. */
  | { kind: "array"; element: Type; length?: number }
  | { kind: "struct"; members: Member[] };

export interface Member {
  name: string;
  line: number;
  type: Type;
  offset?: number;
  align?: number;
  rowMajor?: boolean;
}

export interface Block {
  name: string;
  line: number;
  kind: Kind;
  packing: Exclude<Packing, "C++">;
  members: Member[];
  referenceAlignment: number;
}

export interface Field {
  /** As in GLSL. An array of structs shows its first element: lights[0].color. */
  name: string;
  offset: number;
  /** A runtime array counts as one element. */
  size: number;
  /** The distance between elements, for each dimension, and then between a matrix's columns. */
  strides: number[];
  holds: "numbers" | "row-major matrices" | "structs";
}

interface Shape extends Pick<Field, "size" | "strides" | "holds"> {
  alignment: number;
  /** What is inside, if it holds structs. */
  fields: Field[];
}

const MAX_FIELDS = 1000;
const MAX_BYTES = 2 ** 31;
export const roundUp = (size: number, alignment: number) => Math.ceil(size / alignment) * alignment;

// The one way in which std140 differs from std430: arrays and structs align to 16 at least.
const leastAlignment = (packing: Packing) => (packing === "std140" ? 16 : 1);

function repeated(element: Shape, count: number, packing: Packing): Shape {
  const alignment = Math.max(element.alignment, leastAlignment(packing));
  const stride = roundUp(element.size, alignment);
  return {
    alignment,
    // The scalar layout has no padding after the last element of an array, or after a struct.
    size: (count - 1) * stride + (packing === "scalar" ? element.size : stride),
    strides: [stride, ...element.strides],
    holds: element.holds,
    fields: element.fields.map((field) => ({ ...field, name: `[0]${field.name}` })),
  };
}

function shapeOf(type: Type, packing: Packing, rowMajor: boolean): Shape {
  if (type.kind === "struct") return structShape(type.members, packing, rowMajor);
  if (type.kind === "array") {
    return repeated(shapeOf(type.element, packing, rowMajor), type.length ?? 1, packing);
  }
  const byRows = rowMajor && !!type.columns && packing !== "C++";
  const [length, count] = byRows ? [type.columns!, type.rows] : [type.rows, type.columns];
  const bytes = type.isBool && packing === "C++" ? 1 : type.bytes;
  const vector: Shape = {
    alignment: packing.startsWith("std") ? bytes * (length === 3 ? 4 : length) : bytes,
    size: bytes * length,
    strides: [],
    holds: byRows ? "row-major matrices" : "numbers",
    fields: [],
  };
  return count ? repeated(vector, count, packing) : vector;
}

function structShape(members: Member[], packing: Packing, rowMajor: boolean): Shape {
  let [next, alignment] = [0, leastAlignment(packing)];
  const fields: Field[] = [];
  for (const member of members) {
    const refuse = (text: string) => new Problem(member.line, text);
    const shape = shapeOf(member.type, packing, member.rowMajor ?? rowMajor);
    const { size, strides, holds } = shape;
    const placed = packing === "C++" ? undefined : member;
    if ((placed?.offset ?? 0) % shape.alignment !== 0) {
      throw refuse(`Make the offset of ${member.name} a multiple of ${shape.alignment}.`);
    }
    const offset = roundUp(placed?.offset ?? next, Math.max(shape.alignment, placed?.align ?? 1));
    const other = fields.find((f) => offset < f.offset + f.size && f.offset < offset + size);
    if (other) throw refuse(`${member.name} overlaps ${other.name.slice(1)}. Change its offset.`);

    const name = `.${member.name}`;
    fields.push(
      { name, offset, size, strides, holds },
      ...shape.fields.map((f) => ({ ...f, name: name + f.name, offset: offset + f.offset })),
    );
    [next, alignment] = [offset + size, Math.max(alignment, shape.alignment)];
    if (fields.length > MAX_FIELDS) {
      throw refuse(`The figure shows at most ${MAX_FIELDS} members of a block. Remove some.`);
    }
    if (next > MAX_BYTES) throw refuse(`${member.name} ends beyond 2 GiB. Make it smaller.`);
  }
  const size = packing === "scalar" ? next : roundUp(next, alignment);
  return { alignment, size, strides: [], holds: "structs", fields };
}

export function layOutBlock({ members, ...block }: Block) {
  const fieldsIn = (packing: Packing, start = 0) =>
    structShape(members, packing, false).fields.map((field) => ({
      ...field,
      name: field.name.slice(1),
      offset: start + field.offset,
    }));
  const fields = fieldsIn(block.packing);
  // Not 0 if the first member has an offset, as in the push constants of a second shader stage.
  const start = Math.min(...fields.map(({ offset }) => offset));
  const { name, type } = members.at(-1)!;
  const isPlainUniform = block.packing === "std140" && members.every((m) => m.offset === undefined);
  return {
    ...block,
    fields,
    cpp: fieldsIn("C++", start),
    /** To compare with. The block does not use this layout. */
    std430: isPlainUniform ? fieldsIn("std430") : undefined,
    start,
    size: Math.max(...fields.map(({ offset, size }) => offset + size)),
    runtimeArray: type.kind === "array" && !type.length ? name : undefined,
  };
}
export type BlockLayout = ReturnType<typeof layOutBlock>;

/** How a memcpy of the C++ struct would get that field wrong, if it would. */
export function mismatch(block: BlockLayout, index: number) {
  const [{ name, offset, size, strides, holds }, cpp] = [block.fields[index], block.cpp[index]];
  if (offset !== cpp.offset) return `${name} starts at ${offset}, but at ${cpp.offset} in C++`;
  if (holds === "row-major matrices") return `${name} is stored by rows, but by columns in GLM`;
  const at = strides.findIndex((stride, i) => stride !== cpp.strides[i]);
  if (at >= 0) return `${name} has a stride of ${strides[at]}, but of ${cpp.strides[at]} in C++`;
  // Padding at the end of a struct does no harm unless it moves the next member.
  if (holds === "numbers" && size !== cpp.size) {
    return `${name} takes ${size} bytes, but ${cpp.size} in C++`;
  }
}

export function blockVerdict(block: BlockLayout) {
  const first = block.fields.map((_, i) => mismatch(block, i)).find(Boolean);
  const copied = block.start > 0 ? `, if you copy the struct to offset ${block.start}` : "";
  return { bad: !!first, text: `${block.packing}: ${first ?? `agrees with C++${copied}`}.` };
}
