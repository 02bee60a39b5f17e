// Reads what a reader types into the block figure: any structs, and then one block or its members.

export type Type =
  | { kind: "numbers"; scalar: string; rows: number; columns?: number }
  | { kind: "array"; element: Type; length: number }
  | { kind: "struct"; members: Member[] };

export interface Member {
  name: string;
  type: Type;
}

const SCALARS: Record<string, string> = {
  "": "float",
  d: "double",
  i: "int",
  u: "uint",
  b: "bool",
};
const MAX_CHARACTERS = 4000;
const NAME = /^[A-Za-z_]\w*$/;
const QUALIFIER = /^(highp|mediump|lowp|readonly|writeonly|restrict|coherent|volatile)$/;

function builtIn(name: string): Type | undefined {
  if (Object.values(SCALARS).includes(name)) return { kind: "numbers", scalar: name, rows: 1 };
  const vector = /^([diub]?)vec([234])$/.exec(name);
  if (vector) return { kind: "numbers", scalar: SCALARS[vector[1]], rows: +vector[2] };
  const [, prefix, columns, rows = columns] = /^(d?)mat([234])(?:x([234]))?$/.exec(name) ?? [];
  if (columns) return { kind: "numbers", scalar: SCALARS[prefix], rows: +rows, columns: +columns };
}

/** Throws an Error whose message tells the reader what to change. */
export function parseBlock(source: string): Member[] {
  if (source.length > MAX_CHARACTERS) throw new Error("This is too long. Paste only the block.");
  const tokens = source
    .replace(/\/\*[^]*?\*\/|\/\/.*|^#(version|extension).*/gm, (text) => text.replace(/./g, " "))
    .split("\n")
    .flatMap((line, i) => (line.match(/\w+|\S/g) ?? []).map((text) => ({ text, line: i + 1 })))
    .filter(({ text }) => !QUALIFIER.test(text));
  const structs = new Map<string, Type>();
  let at = 0;

  const peek = () => tokens[at]?.text ?? "";
  const accept = (text: string) => peek() === text && ++at > 0;
  function fail(message: string): never {
    throw new Error(`Line ${(tokens[at] ?? tokens.at(-1))?.line ?? 1}: ${message}.`);
  }
  function unexpected(wanted: string): never {
    fail(`expected ${wanted}, but ${peek() ? `found "${peek()}"` : "the text ends"}`);
  }
  const expect = (text: string) => accept(text) || unexpected(`"${text}"`);
  const take = (wanted: string, pattern: RegExp) =>
    pattern.test(peek()) ? tokens[at++].text : unexpected(wanted);

  /** `type`, inside any brackets that follow. An open array counts as one element. */
  function arrayOf(type: Type): Type {
    if (!accept("[")) return type;
    const length = peek() === "]" ? "1" : take("a length from 1 to 99999", /^[1-9]\d{0,4}$/);
    expect("]");
    return { kind: "array", length: Number(length), element: arrayOf(type) };
  }

  function members(end: string): Member[] {
    const found: Member[] = [];
    do {
      if (peek() === "layout") fail("this figure does not support a member's own layout(…)");
      const known = structs.get(peek()) ?? builtIn(peek());
      if (!known) unexpected("a type such as float, vec3, mat4 or an earlier struct");
      at++;
      const type = arrayOf(known);
      do {
        if (found.some(({ name }) => name === peek())) fail(`"${peek()}" is declared twice`);
        found.push({ name: take("a name", NAME), type: arrayOf(type) });
      } while (accept(","));
      expect(";");
    } while (peek() !== end && peek() !== "");
    return found;
  }

  function body(): [name: string, members: Member[]] {
    const name = take("a name", NAME);
    expect("{");
    const found = members("}");
    expect("}");
    return [name, found];
  }

  while (accept("struct")) {
    const [name, members] = body();
    structs.set(name, { kind: "struct", members });
    expect(";");
  }
  const isBlock = tokens.some(({ text }) => text === "uniform" || text === "buffer");
  if (!isBlock) return members("");
  if (accept("layout")) {
    while (peek() !== "" && !accept(")")) {
      if (/^(row_major|align|scalar)$/.test(peek())) fail(`this figure does not support ${peek()}`);
      at++;
    }
  }
  if (!accept("buffer")) expect("uniform");
  const [, block] = body();
  if (NAME.test(peek())) at++;
  accept(";");
  if (peek() !== "") unexpected("nothing after the block");
  return block;
}
