// Pages link to source files by their place in the repository, which works on a git host. The site
// makes a page for each such file or folder, and leads the links there.
import path from "node:path";
import type { Token } from "markdown-it";
import type { MarkdownRenderer } from "vitepress";
import { Repository } from "../../tools/repository.ts";

/** With no leading dots, which some web servers hide, and no .md, which VitePress would drop. */
export const sourceRoute = (file: string) =>
  file.replace(/(^|\/)\./g, "$1dot-").replace(/\.md$/, "-md") || "top";

/** Each link in `page` that leads to something in the repository other than a page of the book. */
export function sourceLinks(repository: Repository, page: string, tokens: Token[]) {
  const bookPages = repository.pages().filter((file) => file.startsWith("docs/"));
  return tokens
    .flatMap((token) => token.children ?? [])
    .filter((token) => token.type === "link_open")
    .flatMap((link) => {
      const [, target, hash = ""] = /^([^#?]*)[^#]*(#.*)?$/.exec(link.attrGet("href")!)!;
      if (target === "" || /^(\/|[a-z]+:)/.test(target)) return [];
      const from = path.posix.dirname(page);
      const file = path.posix.join(from, decodeURI(target)).replace(/\/$/, "").replace(/^\.$/, "");
      if (bookPages.includes(file)) return [];
      if (file.startsWith("..") || !repository.exists(file)) {
        throw new Error(`${page} links to ${target}, which is not in the repository`);
      }
      // A Markdown file's page has its headings' anchors, and any other file's page has its lines'.
      return [{ link, file, hash: file.endsWith(".md") ? hash : (/^#L\d+/.exec(hash)?.[0] ?? "") }];
    });
}

export function linksToSources(md: MarkdownRenderer): void {
  const repository = new Repository();
  md.core.ruler.push("source-links", ({ tokens, env }) => {
    if (!env.relativePath) return;
    for (const { link, file, hash } of sourceLinks(
      repository,
      `docs/${env.relativePath}`,
      tokens,
    )) {
      link.attrSet("href", `/source/${sourceRoute(file)}.md${hash}`);
    }
  });
}
