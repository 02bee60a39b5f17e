// Pairs the files of two chapters, and arranges a diff in two columns.
import { type DiffLine, diffLines, isChange } from "../../tools/line-diff.ts";
import { pairFiles } from "../../tools/pair-files.ts";

export function compareFiles(from: string[], to: string[], linesOf: (file: string) => string[]) {
  return pairFiles(from, to).map(({ before, after }) => {
    const diff = diffLines(before ? linesOf(before) : [], after ? linesOf(after) : []);
    return {
      title: [...new Set([before, after])].filter(Boolean).join(" → "),
      paths: { before, after },
      diff,
      added: diff.filter(({ sign }) => sign === "+").length,
      removed: diff.filter(({ sign }) => sign === "-").length,
    };
  });
}

/** Each run of removed lines stands beside the run of added lines that replaces it. */
export function sideBySide(diff: DiffLine[]): (DiffLine | undefined)[][] {
  const rows: (DiffLine | undefined)[][] = [];
  const next = [0, 0];
  for (const line of diff) {
    if (isChange(line)) {
      const side = line.sign === "-" ? 0 : 1;
      (rows[next[side]++] ??= [undefined, undefined])[side] = line;
    } else {
      next.fill(rows.push([line, line]));
    }
  }
  return rows;
}
