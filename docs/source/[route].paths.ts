// The site's pages for the source files and folders that the book links to.
import fs from "node:fs";
import path from "node:path";
import { sourceLinks, sourceRoute } from "../.vitepress/markdown/source-links.ts";
import { fence, languageOf, parseMarkdown } from "../tools/blocks.ts";
import { splitLines } from "../tools/line-diff.ts";
import { linkFrom, Repository, withLinksFrom } from "../tools/repository.ts";

const repository = new Repository();
const isFolder = (file: string) => fs.statSync(repository.absolute(file)).isDirectory();
const entriesOf = (folder: string) =>
  repository
    .list(folder)
    .filter((name) => !/^(\.|build|node_modules$)/.test(name))
    .map((name) => path.posix.join(folder, name));
const pageOf = (file: string) => `docs/source/${sourceRoute(file)}.md`;
const linkedFrom = (page: string) =>
  sourceLinks(repository, page, parseMarkdown(repository.read(page))).map(({ file }) => file);

function contentOf(file: string): string {
  if (isFolder(file)) {
    const item = (entry: string) =>
      `- [\`${path.basename(entry)}${isFolder(entry) ? "/" : ""}\`](/source/${sourceRoute(entry)}.md)`;
    return entriesOf(file).map(item).join("\n");
  }
  if (/\.(png|jpg|svg)$/.test(file)) {
    return `![${file}](${linkFrom(pageOf(file), file)})`;
  }
  const text = repository.read(file);
  if (text.includes("\0")) return "This is a binary file.";
  return fence(`${languageOf(file)} anchors=lines`, splitLines(text));
}

export default {
  paths() {
    const files = new Set(
      repository
        .pages()
        .filter((page) => page.startsWith("docs/"))
        .flatMap(linkedFrom),
    );
    for (const file of files) {
      if (isFolder(file)) entriesOf(file).forEach((entry) => files.add(entry));
      else if (file.endsWith(".md")) linkedFrom(file).forEach((linked) => files.add(linked));
    }
    return [...files].map((file) => ({
      params: { route: sourceRoute(file) },
      content: file.endsWith(".md")
        ? withLinksFrom(pageOf(file), file, repository.read(file))
        : `# \`${file || "/"}\`\n\n${contentOf(file)}\n`,
    }));
  },
};
