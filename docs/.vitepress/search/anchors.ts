import { slug } from "github-slugger";
import type { Token } from "markdown-it";
import type { MarkdownRenderer } from "vitepress";

/** A table with this many rows is one in which a reader looks up a single row. */
const LONG_TABLE_ROWS = 3;
const ANCHOR_WORDS = 8;

/** The text of an inline token, with a line break for each `<br>`. */
export const plainText = (inline: Token) =>
  (inline.children ?? [])
    .map(({ type, content }) => {
      if (type === "softbreak") return " ";
      if (type === "html_inline") return content.startsWith("<br") ? "\n" : "";
      return content;
    })
    .join("");

/** The text of the `<summary>`, if this token opens a `<details>`. */
export const summaryOf = ({ type, content }: Token) =>
  type === "html_block"
    ? /^<details.*<summary>(.*)<\/summary>/.exec(content)?.[1].replace(/<\/?code>/g, "")
    : undefined;

/** Gives an ID to each `<details>` and to each row of a long table, so that a hit can lead there. */
export function searchAnchors(md: MarkdownRenderer): void {
  md.core.ruler.push("search-anchors", ({ tokens }) => {
    const taken = new Set(tokens.map((token) => token.attrGet("id")));
    const newId = (text: string) => {
      const words = slug(text.split("\n")[0].split(" ", ANCHOR_WORDS).join(" ")) || "row";
      let id = words;
      for (let n = 1; taken.has(id); n++) id = `${words}-${n}`;
      taken.add(id);
      return id;
    };

    let rows: number[] = [];
    tokens.forEach((token, i) => {
      const summary = summaryOf(token);
      if (summary) {
        token.attrSet("id", newId(summary));
        token.content = token.content.replace("<details", `<details id="${token.attrGet("id")}"`);
      } else if (token.type === "tbody_open") {
        rows = [];
      } else if (token.type === "tr_open") {
        rows.push(i);
      } else if (token.type === "tbody_close" && rows.length >= LONG_TABLE_ROWS) {
        for (const row of rows) tokens[row].attrSet("id", newId(plainText(tokens[row + 2])));
      }
    });
  });
}
