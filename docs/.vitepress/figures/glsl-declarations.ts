// Finds the declarations that a block's layout can depend on, and parses each by itself. Functions,
// inputs and outputs are skipped: they may use extensions that the parser does not know.
import type { DeclarationStatementNode } from "@shaderfrog/glsl-parser/ast/index.js";
import { parse } from "@shaderfrog/glsl-parser/index.js";
import { Problem, type Reporter } from "./glsl-problem.ts";

interface Statement {
  text: string;
  line: number;
}

export interface Declaration {
  node: DeclarationStatementNode["declaration"];
  /** The parser counts lines from the start of each declaration, which is on this line. */
  line: number;
}

const BLOCK_STORAGE = /\b(uniform|buffer)\b/;
const OTHER_STORAGE = /\b(in|out|shared|precision|(hit|ray|callable|task)\w+(EXT|NV))\b/;
/** They do not change a layout, and the parser does not know them. */
const MEMORY_QUALIFIERS =
  /\b((device|queuefamily|workgroup|subgroup|shadercall)coherent|nonprivate|nontemporal)\b/g;
const CLOSING: Record<string, string> = { "{": "}", "(": ")" };

const unclosed = ({ text, line }: Statement) =>
  new Problem(line, `Add the "${CLOSING[text]}" for this "${text}".`);

/** The statements outside functions, and whether there is a function. */
function split(code: string) {
  const statements: Statement[] = [];
  const open: Statement[] = [];
  let start: { at: number; line: number } | undefined;
  let [line, inFunction, hasFunction] = [1, false, false];
  for (const { 0: token, index } of code.matchAll(/"[^"\n]*"|\w+|[^ ]/g)) {
    if (token === "\n") {
      line++;
      continue;
    }
    start ??= { at: index, line };
    if (token === "{" && open.length === 0) {
      const head = code.slice(start.at, index).trimEnd();
      inFunction = /(\)|\]\])$/.test(head) && !BLOCK_STORAGE.test(head) && !head.includes("{");
    }
    if (token === "{" || token === "(") open.push({ text: token, line });
    if (token === "}" || token === ")") {
      const last = open.pop();
      if (!last) throw new Problem(line, `Nothing opens this "${token}". Remove it.`);
      if (CLOSING[last.text] !== token) throw unclosed(last);
    }
    if (open.length > 0 || token !== (inFunction ? "}" : ";")) continue;
    if (!inFunction) statements.push({ text: code.slice(start.at, index + 1), line: start.line });
    hasFunction ||= inFunction;
    [start, inFunction] = [undefined, false];
  }
  if (open.length > 0) throw unclosed(open.at(-1)!);
  if (start) statements.push({ text: code.slice(start.at).trimEnd(), line: start.line });
  return { statements, hasFunction };
}

function parseStatement(text: string) {
  const known = text.replace(MEMORY_QUALIFIERS, ({ length }) => " ".repeat(length));
  try {
    return parse(known, { quiet: true, includeLocation: true }).program;
  } catch (error) {
    // The parser puts every mistake in a struct at the word "struct". In a block it finds the place.
    parse(known.replace(/^struct\b/, "buffer"), { quiet: true });
    throw error;
  }
}

/** The library exports a class of this name, but it has no types and `instanceof` fails on it. */
interface GlslSyntaxError {
  location: { start: { offset: number; line: number } };
  expected?: { text?: string }[];
}

const isSyntaxError = (error: unknown): error is GlslSyntaxError =>
  error instanceof Error && "location" in error;

function syntaxProblem({ text, line }: Statement, error: GlslSyntaxError): Problem {
  const { offset, line: within } = error.location.start;
  const found = /^(\w+|\S)/u.exec(text.slice(offset))?.[0];
  const before = text.slice(0, offset).trimEnd();
  const lineBefore = line + before.split("\n").length - 1;
  const wantsSemicolon = error.expected?.some((one) => one.text === ";");
  if (wantsSemicolon && (!found || found === "}" || lineBefore < line + within - 1)) {
    return new Problem(lineBefore, `Add ";" after "${/(\w+|\S)$/.exec(before.slice(-80))?.[0]}".`);
  }
  const place = found ? `at "${found}"` : "at its end";
  const advice = 'A member is a type, a name that is not a keyword, and ";"';
  return new Problem(line + within - 1, `Correct this declaration ${place}. ${advice}.`);
}

export function declarationsIn(code: string, reporter: Reporter): Declaration[] {
  let { statements, hasFunction } = split(code);

  // A text that has nothing but members, and perhaps structs and constants, is one uniform block.
  const first = statements.findIndex(({ text }) => !/^struct\b|\bconst\b|^;/.test(text));
  const isShader = hasFunction || BLOCK_STORAGE.test(code) || OTHER_STORAGE.test(code);
  if (first >= 0 && !isShader && !statements[first].text.includes("{")) {
    const members = statements.splice(first);
    const { line } = members[0];
    let text = "uniform Members {";
    for (const member of members) {
      text += "\n".repeat(member.line - line - text.split("\n").length + 1) + member.text;
    }
    statements.push({ text: `${text} };`, line });
  }

  return statements.flatMap((statement) => {
    const { text, line } = statement;
    const head = text.split("{")[0].replace(/\([^()]*\)/g, "");
    const isNeeded =
      BLOCK_STORAGE.test(text) ||
      (text.includes("{") && !OTHER_STORAGE.test(head) && !head.includes("="));
    const isInteger = /\bconst\b/.test(head) && /\b(u?int(32_t)?|bool)\s+\w+\s*=/.test(head);
    if (!isNeeded && !isInteger) return [];

    reporter.working(line);
    try {
      return parseStatement(text).flatMap((node) =>
        node.type === "declaration_statement" ? [{ node: node.declaration, line }] : [],
      );
    } catch (error) {
      if (!isNeeded) return []; // If a block uses this constant, that use is refused.
      if (isSyntaxError(error)) throw syntaxProblem(statement, error);
      throw new Problem(line, "The figure cannot read this declaration. Make it simpler.");
    }
  });
}
