// Reads the uniform, storage and push constant blocks of a GLSL file, as a Vulkan compiler does.
import type * as Ast from "@shaderfrog/glsl-parser/ast/index.js";
import { type Block, type Kind, layOutBlock, type Member, type Type } from "./block-model.ts";
import { evaluate, integer, type Integer, textOf } from "./glsl-constants.ts";
import { type Declaration, declarationsIn } from "./glsl-declarations.ts";
import { preprocess } from "./glsl-preprocess.ts";
import { Problem, type Remark, type Reporter } from "./glsl-problem.ts";

const MAX_CHARACTERS = 1_000_000;
const PACKINGS = ["std140", "std430", "scalar"] as const;
const MATRIX_ORDERS = ["column_major", "row_major"];
const MEMBER_IDS = [...MATRIX_ORDERS, "offset", "align"];
const BLOCK_IDS = [
  ...[...PACKINGS, ...MATRIX_ORDERS, "align", "set", "binding", "push_constant"],
  ...["buffer_reference", "buffer_reference_align", "shaderrecordext", "shaderrecordnv"],
];
const ADDRESS: Type = { kind: "numbers", bytes: 8, rows: 1 };

function builtIn(name: string): Type | undefined {
  const scalar = /^(?:(b)ool|(d)ouble|float|u?int|float(16|32|64)_t|u?int(8|16|32|64)_t)$/;
  const vector = /^(?:(b)|(d)|[iu]?|f(16|32|64)|[iu](8|16|32|64))vec(?<rows>[234])$/;
  const matrix = /^(?:()(d)|f(16|32|64)()|)mat(?<columns>[234])(?:x(?<rows>[234]))?$/;
  const match = scalar.exec(name) ?? vector.exec(name) ?? matrix.exec(name);
  if (!match) return;
  const [, bool, double, floatBits, integerBits] = match;
  const { columns, rows = columns ?? 1 } = match.groups ?? {};
  const bytes = Number(double ? 64 : floatBits || integerBits || 32) / 8;
  return { kind: "numbers", bytes, isBool: !!bool, rows: +rows, columns: +columns || undefined };
}

/** A struct or a constant that cannot be read is a problem only if a block uses it. */
function deferred<T>(read: () => T): () => T {
  try {
    const value = read();
    return () => value;
  } catch (error) {
    return () => {
      throw error;
    };
  }
}

/** The words of a declaration's qualifiers, and the entries of its layout(…), in their order. */
function qualifiersOf(qualifiers?: Ast.TypeQualifiers) {
  const words = (qualifiers ?? []).flatMap((one) => (one.type === "keyword" ? [one.token] : []));
  const layout = (qualifiers ?? [])
    .flatMap((one) => (one.type === "layout_qualifier" ? one.qualifiers : []))
    .map((id) => [textOf(id.identifier ?? id).toLowerCase(), id.expression] as const);
  const last = <T extends string>(names: readonly T[]) =>
    layout
      .map(([name]) => name as T)
      .filter((name) => names.includes(name))
      .at(-1);
  const storage = words.find((word) => word === "uniform" || word === "buffer");
  return { words, storage, layout: new Map(layout), last };
}
type Qualifiers = ReturnType<typeof qualifiersOf>;

class Reader {
  readonly blocks: Block[] = [];
  private readonly types = new Map<string, () => Type>();
  private readonly constants = new Map<string, () => Integer>();
  private readonly specializationConstants = new Set<string>();
  private readonly defaults = {
    uniform: { packing: "std140" as Block["packing"], order: "column_major" },
    buffer: { packing: "std430" as Block["packing"], order: "column_major" },
  };
  private firstLine = 1;

  constructor(private readonly reporter: Reporter) {}

  read({ node, line }: Declaration) {
    this.firstLine = line;
    if (node.type === "declarator_list") this.readVariables(node);
    if (node.type !== "interface_declarator" && node.type !== "qualifier_declarator") return;

    const qualifiers = qualifiersOf(node.qualifiers);
    const { storage, layout, last } = qualifiers;
    if (!storage) return;
    this.allowOnly(BLOCK_IDS, qualifiers, line, "a block: use std140, std430 or scalar");
    const defaults = this.defaults[storage as "uniform" | "buffer"];
    const names = node.type === "interface_declarator" ? [node.interface_type] : node.declarations;
    if (layout.has("buffer_reference")) {
      for (const { identifier } of names) this.types.set(identifier, () => ADDRESS);
    }
    if (node.type === "interface_declarator") this.readBlock(node, qualifiers, defaults);
    else if (names.length === 0) {
      defaults.packing = last(PACKINGS) ?? defaults.packing;
      defaults.order = last(MATRIX_ORDERS) ?? defaults.order;
    }
  }

  private lineOf = (node: Ast.BaseNode) => this.firstLine + (node.location?.start.line ?? 1) - 1;

  private allowOnly(ids: string[], { layout }: Qualifiers, line: number, place: string) {
    const other = [...layout.keys()].find((id) => !ids.includes(id));
    if (!other) return;
    throw new Problem(line, `Remove "${other}", which the figure cannot apply to ${place}.`);
  }

  private readBlock(
    node: Ast.InterfaceDeclaratorNode,
    qualifiers: Qualifiers,
    defaults: typeof this.defaults.uniform,
  ) {
    const { storage, layout, last } = qualifiers;
    const line = this.firstLine;
    let kind: Kind = storage === "uniform" ? "uniform" : "storage";
    if (layout.has("push_constant")) kind = "push";
    if (layout.has("buffer_reference")) kind = "reference";
    if (last(["shaderrecordext", "shaderrecordnv"])) kind = "record";
    const ownPacking = last(PACKINGS) ?? (["push", "record"].includes(kind) ? "std430" : undefined);

    const order = last(MATRIX_ORDERS) ?? defaults.order;
    const align = this.alignment(qualifiers, "align", line);
    const members = this.members(node.declarations, MEMBER_IDS).map((member) => ({
      ...member,
      rowMajor: member.rowMajor ?? order === "row_major",
      align: member.align ?? align,
    }));
    if (!ownPacking && members.some((member) => member.align)) {
      const reason = "As in glslang, align has no effect in a block that does not name its layout";
      this.reporter.note(line, `${reason}. Add ${defaults.packing} to this block's layout(…).`);
      for (const member of members) member.align = undefined;
    }
    this.refuseOpenArrays(storage === "buffer" ? members.slice(0, -1) : members);
    this.blocks.push({
      name: node.interface_type.identifier,
      line,
      kind,
      packing: ownPacking ?? defaults.packing,
      members,
      referenceAlignment: this.alignment(qualifiers, "buffer_reference_align", line) ?? 16,
    });
  }

  private readVariables({ specified_type, declarations }: Ast.DeclaratorListNode) {
    const { words, layout } = qualifiersOf(specified_type.qualifiers);
    const { specifier } = specified_type.specifier;
    if (specifier.type === "struct" && specifier.typeName) {
      const read = (): Type => {
        const members = this.members(specifier.declarations, []);
        this.refuseOpenArrays(members);
        return { kind: "struct", members };
      };
      this.types.set(specifier.typeName.identifier, deferred(read));
    }
    const typeName = textOf(specifier);
    for (const { identifier, initializer } of declarations ?? []) {
      const [name, line] = [identifier.identifier, this.firstLine];
      if (words.includes("uniform") && builtIn(typeName)) {
        this.reporter.note(
          line,
          `Vulkan does not allow ${name} outside a block. Move it into one.`,
        );
      }
      if (!words.includes("const") || !initializer) continue;
      const read = () => integer(this.compute(initializer, line), typeName.startsWith("u"));
      this.constants.set(name, deferred(read));
      if (layout.has("constant_id")) this.specializationConstants.add(name);
    }
  }

  private compute(expression: Ast.AstNode, line: number): number {
    return evaluate(expression, line, (name) => {
      // glslang does not compute such a value, and leaves room for only one element of the array.
      if (this.specializationConstants.has(name)) {
        const reason = "A layout cannot follow a value computed from the specialization constant";
        throw new Problem(line, `${reason} ${name}. Use ${name} alone, or a plain constant.`);
      }
      const constant = this.constants.get(name);
      if (constant) return constant();
      const advice = "Define it above with #define or const int, or write its value here";
      throw new Problem(line, `The figure does not know the value of ${name}. ${advice}.`);
    }).value;
  }

  private arrayLength(expression: Ast.AstNode, line: number): number {
    if (expression.type === "group") return this.arrayLength(expression.expression, line);
    const name = expression.type === "identifier" ? expression.identifier : "";
    if (!this.specializationConstants.has(name)) return this.compute(expression, line);
    const { value } = this.constants.get(name)!();
    const assumed = `The figure uses ${value}, the default of the specialization constant ${name}`;
    this.reporter.note(line, `${assumed}. Another value does not move the later members.`);
    return value;
  }

  private layoutValue({ layout }: Qualifiers, id: string, line: number) {
    if (!layout.has(id)) return;
    const value = layout.get(id) ? this.compute(layout.get(id)!, line) : -1;
    if (value < 0) throw new Problem(line, `Give ${id} a value that is not negative.`);
    return value;
  }

  private alignment(qualifiers: Qualifiers, id: string, line: number) {
    const value = this.layoutValue(qualifiers, id, line);
    if (value === undefined || Number.isInteger(Math.log2(value))) return value;
    throw new Problem(line, `Make ${id} a power of two.`);
  }

  private refuseOpenArrays(members: Member[]) {
    const open = members.find(({ type }) => type.kind === "array" && !type.length);
    const rule = "Only the last member of a buffer block may have none";
    if (open) throw new Problem(open.line, `Give ${open.name} a length. ${rule}.`);
  }

  private typeNamed({ specifier }: Ast.TypeSpecifierNode, line: number): Type {
    if (specifier.type === "struct") throw new Problem(line, "Define this struct further above.");
    const name = textOf(specifier);
    const type = this.types.get(name)?.() ?? builtIn(name);
    if (type) return type;
    const advice = /^[iu]?(sampler|image|texture|subpassInput)([123]D|Cube|Buffer|$)/.test(name)
      ? "Declare an image or a sampler outside the block"
      : "Correct the name, or paste its struct above this line";
    throw new Problem(line, `The figure knows no size for the type ${name}. ${advice}.`);
  }

  private arrayOf(type: Type, brackets: Ast.ArraySpecifierNode[], line: number): Type {
    return brackets.reduceRight((element, { expression }, dimension): Type => {
      const length = expression ? this.arrayLength(expression, line) : undefined;
      if (length === undefined ? dimension > 0 : length < 1) {
        throw new Problem(line, "Give this array a length of 1 or more.");
      }
      return { kind: "array", element, length };
    }, type);
  }

  private members(declarations: Ast.StructDeclarationNode[], allowedIds: string[]): Member[] {
    const names = new Set<string>();
    return declarations.flatMap(({ declaration: { specified_type, declarations } }) =>
      declarations.map(({ identifier, quantifier }) => {
        const [name, line] = [identifier.identifier, this.lineOf(identifier)];
        if (names.has(name)) throw new Problem(line, `${name} is declared twice. Rename one.`);
        names.add(name);
        const { specifier } = specified_type;
        const qualifiers = qualifiersOf(specified_type.qualifiers);
        this.allowOnly(allowedIds, qualifiers, line, "this member");
        const brackets = [...(quantifier ?? []), ...(specifier.quantifier ?? [])];
        const order = qualifiers.last(MATRIX_ORDERS);
        return {
          name,
          line,
          type: this.arrayOf(this.typeNamed(specifier, line), brackets, line),
          offset: this.layoutValue(qualifiers, "offset", line),
          align: this.alignment(qualifiers, "align", line),
          rowMajor: order ? order === "row_major" : undefined,
        };
      }),
    );
  }
}

/** The blocks with their layouts, or else the first problem. `notes` are what was assumed. */
export function readShader(source: string, working: Reporter["working"] = () => {}) {
  const notes: Remark[] = [];
  const reporter: Reporter = { note: (line, text) => notes.push({ line, text }), working };
  try {
    if (source.length > MAX_CHARACTERS) {
      const { length } = source.slice(0, MAX_CHARACTERS).split("\n");
      throw new Problem(length, "The text passes a million characters. Remove the functions.");
    }
    const reader = new Reader(reporter);
    for (const one of declarationsIn(preprocess(source, reporter), reporter)) reader.read(one);
    return { blocks: reader.blocks.map(layOutBlock), notes };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return { blocks: [], notes, problem: { line: error.line, text: error.text } };
  }
}
export type Reading = ReturnType<typeof readShader>;
