// How code is drawn: its colours, a diff's marked lines and words, and where a line may wrap.
import type { DecorationItem, ShikiTransformer } from "shiki";
import light from "shiki/themes/github-light-high-contrast.mjs";
import type { MarkdownRenderer } from "vitepress";
import { changedWords, type DiffLine, type Range } from "../../tools/line-diff.ts";

export const CODE_THEMES = {
  // Its comments are too pale for the tinted lines of a diff.
  light: { ...light, colorReplacements: { "#66707b": "#525b65" } },
  dark: "github-dark-default" as const,
};

/** A fence's `marks=` has a letter for each line. The copy button leaves out "r" and "g". */
export const MARKS = { "+": "a", "-": "r", " ": "k", gap: "g", folded: "f" };
const CLASSES: Record<string, string> = {
  a: "diff add",
  r: "diff remove",
  g: "gap vp-copy-ignore",
  f: "folded",
};
const SIGNS: Record<string, DiffLine["sign"]> = { a: "+", r: "-" };

type Options = { meta?: { __raw?: string } };
const marksIn = ({ meta }: Options) => /\bmarks=(\w+)/.exec(meta?.__raw ?? "")?.[1] ?? "";
/** A whole source file, whose lines have numbers and anchors. */
const isNumbered = ({ meta }: Options) => /\banchors=lines\b/.test(meta?.__raw ?? "");
const indentOf = (text: string) => Math.max(0, text.search(/\S/));

export const lineMarks: ShikiTransformer = {
  name: "line-marks",
  preprocess(code, options) {
    if (isNumbered(options)) return;
    const marks = marksIn(options);
    const diff = code.split("\n").map((text, i) => ({ text, sign: SIGNS[marks[i]] ?? " " }));
    const edits = changedWords(diff);
    options.decorations = diff.flatMap((diffLine, line) => {
      const span = (name: string, [start, end]: Range): DecorationItem => ({
        start: { line, character: start },
        end: { line, character: end },
        properties: { class: name },
        alwaysWrap: true,
      });
      const indent = indentOf(diffLine.text);
      const words = (edits.get(diffLine) ?? []).map((range) => span("word", range));
      return indent > 0 ? [span("indent", [0, indent]), ...words] : words;
    });
  },
  line(node, number) {
    const mark = marksIn(this.options)[number - 1];
    if (mark in CLASSES) this.addClassToHast(node, CLASSES[mark]);
    const indent = indentOf(this.source.split("\n")[number - 1]);
    if (isNumbered(this.options)) node.properties.id = `L${number}`;
    if (indent > 0) node.properties.style = `--indent:${indent}ch`;
  },
  pre(node) {
    this.addClassToHast(node, "wrapped");
    if (marksIn(this.options)) this.addClassToHast(node, "marked");
    if (isNumbered(this.options)) this.addClassToHast(node, "numbered");
    // Each line holds its own line break, so that one left out of a copy leaves no blank behind.
    this.code.children = this.lines;
    for (const line of this.lines) line.children.push({ type: "text", value: "\n" });
  },
};

const highlighted = new Map<string, string>();

/** Colouring is the slowest step of a build, and the search index renders each page twice more. */
export function highlightOnce(md: MarkdownRenderer): void {
  const highlight = md.options.highlight!;
  md.options.highlight = (...fence) => {
    const key = JSON.stringify(fence);
    if (!highlighted.has(key)) highlighted.set(key, highlight(...fence));
    return highlighted.get(key)!;
  };
}

/** Browsers break a line after any hyphen, which tears a --flag apart. */
export function unbrokenFlags(md: MarkdownRenderer): void {
  const render = md.renderer.rules.code_inline!;
  md.renderer.rules.code_inline = (...args) =>
    render(...args).replace(/(?<=[> ])\[?--[\w-]+\]?/g, '<span class="flag">$&</span>');
}
