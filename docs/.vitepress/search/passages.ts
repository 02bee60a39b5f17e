// Divides the book into the passages that a hit can lead to: sections, rows and solutions.
import path from "node:path";
import type { Token } from "markdown-it";
import type { MarkdownRenderer } from "vitepress";
import { replaceBodies } from "../../tools/blocks.ts";
import type { Repository } from "../../tools/repository.ts";
import { MARKS } from "../markdown/code.ts";
import { plainText, summaryOf } from "./anchors.ts";

export interface Passage {
  /** From the site's root, such as `glossary.html#fence`. */
  link: string;
  kind: "section" | "row" | "details";
  /** The titles above it, from the page's title down. */
  parents: string[];
  title: string;
  paragraphs: string[];
  codeLines: string[];
  /** For each link that leads here, the words that it describes this passage with. */
  citations: string[];
}

/** A hit must not offer wrong code as its answer, so a mistake is found only by its explanation. */
const withoutMistakes = (text: string) =>
  replaceBodies(text, ({ kind, argument, body }) =>
    kind === "patch" && argument.startsWith("mistake_") ? "" : body,
  );

/** Of a diff, only the added lines: the others are found where they were added. */
function linesOf({ info, content }: Token): string[] {
  const marks = /\bmarks=(\w+)/.exec(info)?.[1];
  return content
    .split("\n")
    .filter((_, i) => !marks || marks[i] === MARKS["+"])
    .map((line) => line.trim())
    .filter((line) => /\w/.test(line));
}

const linkTo = (file: string, anchor?: string | null) =>
  file.replace(/\.md$/, ".html").replace(/^index\.html$/, "") + (anchor ? `#${anchor}` : "");

/** The links in an inline token of `file`, each with its text. */
const linksIn = (file: string, { children }: Token) =>
  (children ?? []).flatMap((child, i, all) => {
    if (child.type !== "link_open") return [];
    const [target, anchor] = child.attrGet("href")!.split("#");
    const end = all.findIndex(({ type }, j) => j > i && type === "link_close");
    const link = linkTo(target ? path.posix.join(file, "..", target) : file, anchor);
    return [
      {
        link,
        text: all
          .slice(i, end)
          .map(({ content }) => content || " ")
          .join(""),
      },
    ];
  });

function readPage(file: string, tokens: Token[]) {
  const passages: Passage[] = [];
  const citations: { link: string; text: string }[] = [];
  /** The passages that contain the current token. Its text goes to the last one. */
  let open: Passage[] = [];
  const begin = (kind: Passage["kind"], token: Token, title: string) => {
    const link = linkTo(file, token.tag === "h1" ? null : token.attrGet("id"));
    const parents = open.map(({ title }) => title);
    open.push({ link, kind, parents, title, paragraphs: [], codeLines: [], citations: [] });
    passages.push(open.at(-1)!);
  };

  tokens.forEach((token, i) => {
    const summary = summaryOf(token);
    if (summary) {
      begin("details", token, summary);
    } else if (token.type === "html_block" && token.content.startsWith("</details>")) {
      open.pop();
    } else if (token.type === "heading_open") {
      open = open.slice(0, Number(token.tag[1]) - 1);
      begin("section", token, plainText(tokens[i + 1]).trim());
    } else if (token.type === "tr_open") {
      const end = tokens.findIndex(({ type }, j) => j > i && type === "tr_close");
      const cells = tokens
        .slice(i, end)
        .filter(({ type }) => type === "inline")
        .map(plainText);
      if (token.attrGet("id")) begin("row", token, cells.shift()!);
      open.at(-1)!.paragraphs.push(cells.filter(Boolean).join(" · "));
    } else if (token.type === "paragraph_open" && token.attrGet("class") !== "listing-caption") {
      open.at(-1)?.paragraphs.push(plainText(tokens[i + 1]));
    } else if (token.type === "tr_close" && open.at(-1)!.kind === "row") {
      open.pop();
    } else if (token.type === "inline") {
      // A row or an entry of the glossary is about its title, and so is the place that it links to.
      const from = open.at(-1);
      const subject = from?.kind === "row" || file === "glossary.md" ? from?.title : "";
      for (const { link, text } of linksIn(file, token)) {
        citations.push({ link, text: `${subject} ${text}` });
      }
    } else if (token.type === "fence") {
      open.at(-1)?.codeLines.push(...linesOf(token));
    }
  });
  return { passages, citations };
}

/** `md` must be the site's own renderer, so that the links have the anchors that the pages have. */
export function bookPassages(repository: Repository, md: MarkdownRenderer): Passage[] {
  const pages = repository
    .pages()
    .filter((file) => file.startsWith("docs/"))
    .map((file) => {
      const relativePath = file.slice("docs/".length);
      const tokens = md.parse(withoutMistakes(repository.read(file)), { relativePath });
      return readPage(relativePath, tokens);
    });
  const passages = pages.flatMap(({ passages }) => passages);
  const byLink = new Map(passages.map((passage) => [passage.link, passage]));
  for (const { link, text } of pages.flatMap(({ citations }) => citations)) {
    byLink.get(link)?.citations.push(text);
  }
  return passages;
}
