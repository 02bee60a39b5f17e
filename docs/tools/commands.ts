// Checks that the commands in a page's ```sh fences still do what the page says.
import { parseMarkdown } from "./blocks.ts";
import type { Result, Scratch } from "./shell.ts";

export interface Command {
  text: string;
  line: number;
  exitCode: number;
}

export interface Fence {
  line: number;
  commands: Command[];
  /** The reason that a `<!-- not run: REASON -->` above the fence gives. */
  notRun?: string;
}

export function findFences(page: string): Fence[] {
  return parseMarkdown(page).flatMap((token, i, tokens) => {
    if (token.type !== "fence" || token.info.trim() !== "sh") return [];
    const line = token.map![0] + 1;
    const commands = [...token.content.matchAll(/^ *([^#\s](?:.*\\\n)*.*)/gm)].map((match) => ({
      text: match[1].replace(/\s*\\\n\s*/g, " ").replace(/\s+# .*/, ""),
      line: line + token.content.slice(0, match.index).split("\n").length,
      exitCode: Number(/\s# .*\bexits with (\d+)/.exec(match[1])?.[1] ?? 0),
    }));
    const notRun = /^\s*<!-- not run: (\S[^]*?)\s*-->\s*$/.exec(tokens[i - 1]?.content ?? "")?.[1];
    return [{ line, commands, notRun }];
  });
}

const COMMAND_START = String.raw`(?:^|[;&|] |-- )(?:\w+=\S* )*`;
const RUNS_FOR_LONG = new RegExp(
  String.raw`${COMMAND_START}\./run (test|bench|docs|build|windows)\b(.*)`,
);

/** A chapter runs until it is closed, unless it is given --frames. */
export function bounded(command: string, programs: string[]): string {
  if (/ (--frames[ =]|--help|--version)/.test(command)) return command;
  // ./run also takes a name without its prefix.
  const names = programs.flatMap((name) => [name, name.replace(/^[^_]+_/, "")]);
  const program = String.raw`(?:${[String.raw`\d\w*`, ...names].join("|")})\b`;
  const start = String.raw`${COMMAND_START}(?:\./run ${program}|\./run(?= -|$)|\S*bin/${program})`;
  return command.replace(new RegExp(start, "g"), "$& --frames 3");
}

function failure(exitCode: number, { exitCode: actual, output }: Result): string | undefined {
  if (actual === exitCode) return undefined;
  const what = actual === undefined ? "did not end" : `exited with ${actual}, not ${exitCode}`;
  return [what, ...output.trim().split("\n").slice(-8)].join("\n    ");
}

/** Those that would run the tests again, or take minutes, only have to be in `./run --help`. */
async function missingFromHelp(command: string, scratch: Scratch): Promise<string | undefined> {
  const [, name, rest] = RUNS_FOR_LONG.exec(command)!;
  const [help] = await scratch.run([
    `./run --help${name === "bench" ? "; ./run bench --help" : ""}`,
  ]);
  const known = help.output.split(/[^\w-]+/);
  const missing = [name, ...(rest.match(/(?<= )--[\w-]+/g) ?? [])].find((w) => !known.includes(w));
  return missing && `uses ${missing}, which ./run --help does not mention`;
}

/** The lines of a page or a patch that set a variable for one command, as PowerShell cannot. */
export const linesWithVariables = (text: string) =>
  text
    .split("\n")
    .flatMap((line, i) => (/\b[A-Z_]+=\S* +\S*(run|bin\/\w+)\b/.test(line) ? [i + 1] : []));

export const isOnlyLookedUp = ({ text }: Command) => RUNS_FOR_LONG.test(text);

/** One problem for each command of the fence that fails, as "LINE: what". */
export async function checkFence({ commands }: Fence, scratch: Scratch, limitSeconds?: number) {
  const { repository } = scratch;
  const programs = [...repository.chapters(), ...repository.variations().map(({ name }) => name)];
  const script = commands.map((command) =>
    isOnlyLookedUp(command) ? ":" : bounded(command.text, programs),
  );
  const results = await scratch.run(script, limitSeconds);
  const problems: string[] = [];
  for (const [i, command] of commands.entries()) {
    const problem = isOnlyLookedUp(command)
      ? await missingFromHelp(command.text, scratch)
      : failure(command.exitCode, results[i]);
    if (problem) problems.push(`${command.line}: \`${command.text}\` ${problem}`);
    if (results[i].exitCode === undefined) break;
  }
  return problems;
}
