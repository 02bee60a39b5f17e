// A git host colours a ```diff cpp fence by its signs alone. The site colours it as C++, and its
// copy button gives code that can be pasted: a step's whole new declaration, or one hunk of a patch.
import type { Token } from "markdown-it";
import type { MarkdownRenderer } from "vitepress";
import { BLOCK_END, BLOCK_START } from "../../tools/blocks.ts";
import { Page, stretchesOf } from "../../tools/page.ts";
import { Repository } from "../../tools/repository.ts";
import type { Change } from "../../tools/step.ts";
import { MARKS } from "./code.ts";

type Line = [mark: keyof typeof MARKS, text: string];
const GAP: Line = ["gap", "⋯"];

const linesOf = (change: Change) =>
  stretchesOf(change).flatMap(({ hidden, lines }): Line[] =>
    hidden
      ? [GAP, ...lines.map(({ text }): Line => ["folded", text])]
      : lines.map(({ sign, text }) => [sign, text]),
  );

const hunksOf = (diff: string) =>
  diff.split(/^@@.*\n/m).map((hunk, i) => {
    const lines = hunk
      .trimEnd()
      .split("\n")
      .map((line): Line => [line[0] === "+" || line[0] === "-" ? line[0] : " ", line.slice(1)]);
    return i === 0 ? lines : [GAP, ...lines];
  });

export function listings(md: MarkdownRenderer): void {
  const repository = new Repository();
  md.core.ruler.push("listings", (state) => {
    let generated = false;
    let changes: Change[] = [];
    state.tokens = state.tokens.flatMap((token, i): Token[] => {
      if (token.type === "html_block" && BLOCK_START.test(token.content)) {
        generated = !token.content.startsWith("<!-- include");
        const step = /^<!-- step: (.*?)\s*-->/.exec(token.content)?.[1];
        if (step) changes = new Page(repository, `docs/${state.env.relativePath}`).changesIn(step);
        token.content = "";
      } else if (token.type === "html_block" && BLOCK_END.test(token.content)) {
        [generated, changes] = [false, []];
      } else if (token.type === "fence" && generated) {
        state.tokens[i - 3].attrJoin("class", "listing-caption");
      }
      const language = token.type === "fence" && /^diff (\w+)$/.exec(token.info)?.[1];
      if (!language) return [token];
      const change = changes.shift();
      return (change ? [linesOf(change)] : hunksOf(token.content)).map((lines) =>
        Object.assign(new state.Token("fence", "code", 0), {
          info: `${language} marks=${lines.map(([mark]) => MARKS[mark]).join("")}`,
          content: lines.map(([, text]) => text).join("\n"),
        }),
      );
    });
  });
}
