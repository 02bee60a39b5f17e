// Applies a shader's directives and macros, and leaves all code on the line where it was written.
// The library parses the macros and expands them. Its own driver is not used, because it
// loses line numbers, stops at #include, and computes #if with fractions.
import type {
  DeclarationStatementNode,
  DeclaratorListNode,
} from "@shaderfrog/glsl-parser/ast/index.js";
import { parse as parseGlsl } from "@shaderfrog/glsl-parser/index.js";
import { parse, preprocessAst } from "@shaderfrog/glsl-parser/preprocessor/index.js";
import type {
  PreprocessorDefineArgumentsNode,
  PreprocessorDefineNode,
} from "@shaderfrog/glsl-parser/preprocessor/preprocessor-node.js";
import { evaluate, integer } from "./glsl-constants.ts";
import { Problem, type Reporter } from "./glsl-problem.ts";

type Macro = PreprocessorDefineNode | PreprocessorDefineArgumentsNode;

const MAX_EXPANDED_CHARACTERS = 100_000;
/** Hides a macro's name in its own body, where it must not be expanded again. */
const OWN_NAME = "__own_name__";
const namesIn = (text: string) => text.match(/\b[A-Za-z_]\w*/g) ?? [];
const count = (text: string, character: string) => text.split(character).length - 1;

/** Removes comments and joins continued lines. Empty lines take the place of the joined ones. */
function logicalLines(source: string): string[] {
  const JOINED = "\0";
  const text = source
    .replace(/\r\n?/g, "\n")
    .replace(/[^\S\n]|[\0\u200b]/g, " ") // Such as a byte-order mark, or a web page's spaces.
    .replaceAll("\\\n", JOINED);
  return text
    .replace(/"[^"\n]*"|\/\/.*|\/\*[^]*?(\*\/|$)/g, (found, end, at) => {
      if (found.startsWith('"')) return found;
      if (end === "") {
        const line = text.slice(0, at).split(/[\n\0]/).length;
        throw new Problem(line, "This comment never ends. Add */.");
      }
      // A comment does not end a directive, even if it has several lines.
      const inDirective = /^ *#/.test(text.slice(text.lastIndexOf("\n", at) + 1, at));
      return ` ${found.replace(/[^\n\0]/g, "").replaceAll("\n", inDirective ? JOINED : "\n")}`;
    })
    .split("\n")
    .flatMap((line) => [line.replaceAll(JOINED, ""), ...Array(count(line, JOINED)).fill("")]);
}

class Macros extends Map<string, Macro> {
  constructor(private readonly reporter: Reporter) {
    super();
  }

  define(text: string, line: number) {
    let macro: Macro;
    try {
      [macro] = parse(`#define ${text.replace(/ *## */g, " ## ")}\n`).program;
    } catch {
      throw new Problem(line, "Write #define NAME text, or #define NAME(a, b) text.");
    }
    const name = macro.identifier.identifier;
    macro.body = (macro.body ?? "").replace(new RegExp(`\\b${name}\\b`, "g"), OWN_NAME + name);
    this.set(name, macro);
  }

  expand(text: string, line: number): string {
    // The library is slow with many macros, so it gets only those that the text can reach.
    const names = new Set(namesIn(text));
    for (const name of names) namesIn(this.get(name)?.body ?? "").forEach((n) => names.add(n));
    const used = [...names].flatMap((name) => this.get(name) ?? []);
    if (used.length === 0) return text;

    const pastes = used.some(({ body }) => body!.includes("##"));
    if (pastes && used.some(({ type }) => type === "define")) {
      const difference = "The figure expands a macro's arguments before ## joins them";
      this.reporter.note(line, `${difference}. A compiler joins them first.`);
    }
    this.reporter.working(line);
    const node = { type: "text", text };
    try {
      const program = [...(pastes ? this.values() : used), node];
      preprocessAst({ type: "program", program: program as never });
    } catch (error) {
      if (!(error instanceof RangeError)) {
        throw new Problem(line, `Correct this use of a macro: ${(error as Error).message}.`);
      }
      node.text = " ".repeat(MAX_EXPANDED_CHARACTERS + 1);
    }
    if (node.text.length > MAX_EXPANDED_CHARACTERS) {
      throw new Problem(line, "The macros in this line expand to too much text. Remove them.");
    }
    return node.text.replaceAll(OWN_NAME, "");
  }
}

export function preprocess(source: string, reporter: Reporter): string {
  const macros = new Macros(reporter);
  macros.define("VULKAN 100", 1);

  const assumed = new Set<string>();
  function isDefined(name: string, line: number) {
    // The compiler or its command line may define the name. An #ifndef that guards the #define of
    // the same name is an include guard, unless it gives a value.
    const guard = new RegExp(`^ *# *define +${name} *$`).test(lines[line] ?? "");
    if (!macros.has(name) && !assumed.has(name) && !guard) {
      assumed.add(name);
      const advice = "If your compiler or your build defines it, add a #define above this line";
      reporter.note(line, `${name} counts as not defined. ${advice}.`);
    }
    return macros.has(name);
  }

  function holds(directive: string, text: string, line: number): boolean {
    if (directive === "else") return true;
    if (directive.endsWith("def")) {
      if (!/^\w+$/.test(text)) throw new Problem(line, `Write one name after #${directive}.`);
      return isDefined(text, line) === (directive === "ifdef");
    }
    const tested = text.replace(
      /\bdefined\b *(?:\( *(\w+) *\)|(\w+))/g,
      (_, a, b) => `${+isDefined(a ?? b, line)}`,
    );
    const expanded = macros.expand(tested, line);
    reporter.working(line);
    let statement;
    try {
      [statement] = parseGlsl(`int x = ${expanded};`, { quiet: true }).program;
    } catch {
      throw new Problem(line, `Write an integer expression after #${directive}.`);
    }
    const list = (statement as DeclarationStatementNode).declaration as DeclaratorListNode;
    const zero = (name: string) => (isDefined(name, line), integer(0));
    return evaluate(list.declarations[0].initializer!, line, zero).value !== 0;
  }

  function apply(directive: string, text: string, line: number) {
    if (directive === "define") macros.define(text, line);
    else if (directive === "undef") macros.delete(text);
    else if (directive === "version") {
      macros.define(`__VERSION__ ${parseInt(text)}`, line);
      macros.define(/\bes$/.test(text) ? "GL_ES 1" : "GL_core_profile 1", line);
    } else if (directive === "extension") macros.define(`${namesIn(text)[0]} 1`, line);
    else if (directive === "include") {
      const advice = "If it has blocks, or anything that they use, paste it in place of this line";
      reporter.note(line, `The figure cannot open ${text}, and skips it. ${advice}.`);
    } else if (directive === "error") {
      throw new Problem(line, `The shader stops at #error ${text}. Add the #define that it needs.`);
    } else if (!["pragma", "line", ""].includes(directive)) {
      throw new Problem(line, `GLSL has no #${directive}. Correct or remove this line.`);
    }
  }

  const lines = logicalLines(source);
  const output = lines.map(() => "");
  const open: { line: number; active: boolean; decided: boolean }[] = [];
  for (let i = 0; i < lines.length; i++) {
    const line = i + 1;
    const [, directive, text] = /^ *# *(\w*) *(.*)/.exec(lines[i].trimEnd()) ?? [];
    const active = open.at(-1)?.active ?? true;
    if (/^if(n?def)?$/.test(directive)) {
      const chosen = active && holds(directive, text, line);
      open.push({ line, active: chosen, decided: chosen || !active });
    } else if (/^(elif|else|endif)$/.test(directive)) {
      const group = open.at(-1);
      if (!group) throw new Problem(line, `This #${directive} has no #if. Add one, or remove it.`);
      if (directive === "endif") open.pop();
      else group.active = !group.decided && holds(directive, text, line);
      group.decided ||= group.active;
    } else if (active && directive !== undefined) apply(directive, text, line);
    else if (active) {
      // A macro's arguments may go on in the next lines.
      let code = lines[i];
      const usesMacro = namesIn(code).some((name) => macros.has(name));
      const continues = () => count(code, "(") > count(code, ")") && !/^ *#/.test(lines[i + 1]);
      while (usesMacro && i + 1 < lines.length && continues()) code += ` ${lines[++i]}`;
      output[line - 1] = macros.expand(code, line);
    }
  }
  if (open.length > 0) throw new Problem(open.at(-1)!.line, "This #if never ends. Add #endif.");
  return output.join("\n");
}
