// Where things are in the repository. Every path here is relative to its root, with `/`.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const CHAPTER_BEFORE = fileURLToPath(
  new URL("../../tools/scripts/chapter_before.sh", import.meta.url),
);

export interface Variation {
  name: string; // As its executable: mistake_shared_ubo.
  chapter: string;
  file: string;
}

export class Repository {
  constructor(readonly root = fileURLToPath(new URL("../..", import.meta.url))) {}

  absolute(file: string): string {
    return path.resolve(this.root, file);
  }

  get buildDir(): string {
    return this.absolute(process.env.FIF_BUILD_DIR || "build");
  }

  exists(file: string): boolean {
    return fs.existsSync(this.absolute(file));
  }

  read(file: string): string {
    if (!this.exists(file)) throw new Error(`${file} does not exist`);
    return fs.readFileSync(this.absolute(file), "utf8").replaceAll("\r\n", "\n");
  }

  /** Replaces the file in one step, so that an interrupted run leaves no half of it. */
  write(file: string, content: string | Uint8Array): void {
    const target = this.absolute(file);
    fs.mkdirSync(path.dirname(target), { recursive: true });
    fs.writeFileSync(`${target}.${process.pid}.tmp`, content);
    fs.renameSync(`${target}.${process.pid}.tmp`, target);
  }

  list(folder: string): string[] {
    return this.exists(folder) ? fs.readdirSync(this.absolute(folder)).sort() : [];
  }

  /** The book's pages, and the two at the root. */
  pages(): string[] {
    return ["docs", "docs/chapters"]
      .flatMap((folder) => this.list(folder).map((name) => `${folder}/${name}`))
      .concat("README.md", "CONTRIBUTING.md")
      .filter((file) => file.endsWith(".md") && this.exists(file));
  }

  /** The pages that a command line names, from docs/ or from the root; all of them for none. */
  pagesNamed(names: string[]): string[] {
    const pages = this.pages();
    if (names.length === 0) return pages;
    return names.map((name) => {
      const candidates = [this.absolute(name), path.resolve(this.absolute("docs"), name)];
      const page = pages.find((page) => candidates.includes(this.absolute(page)));
      if (!page) throw new Error(`${name} is not a page of the book`);
      return page;
    });
  }

  /** The book's chapters. Numbers from 20 on are left to the reader's own copies. */
  chapters(): string[] {
    return this.list("chapters").filter(
      (name) => /^[01]\d_/.test(name) && this.exists(mainFile(name)),
    );
  }

  /** The chapter's folder name, given that or its number. */
  chapter(name: string): string {
    const found = this.chapters().find((c) => c === name || c.startsWith(`${name}_`));
    if (!found) throw new Error(`there is no chapter ${name}`);
    return found;
  }

  /** Whether it builds by itself, with no `common`. It is then written afresh, and is no step. */
  isStandalone(chapter: string): boolean {
    return this.exists(`chapters/${chapter}/CMakeLists.txt`);
  }

  /** The chapter that it goes on from. `./run diff` needs no Node.js, so a script has the rule. */
  chapterBefore(chapter: string): string | undefined {
    const number = execFileSync("bash", [CHAPTER_BEFORE, mainFile(chapter)], {
      cwd: this.root,
      encoding: "utf8",
    });
    return number === "00" ? undefined : this.chapter(number);
  }

  /**
   * A chapter's main.cpp, its shaders, and the files that they include. A file in the chapter's own
   * folder comes before the course's.
   */
  files(chapter: string): string[] {
    const files = new Set([mainFile(chapter)]);
    for (const file of files) {
      const includes = file.endsWith(".cpp")
        ? /^#include <shaders\/(.+)\.h>/gm
        : /^#include "(.+)"/gm;
      for (const [, name] of this.read(file).matchAll(includes)) {
        const own = `chapters/${chapter}/${name}`;
        files.add(this.exists(own) ? own : `shaders/${name}`);
      }
    }
    return [...files];
  }

  variations(): Variation[] {
    return this.chapters().flatMap((chapter) =>
      ["mistake", "solution"].flatMap((kind) =>
        this.list(`chapters/${chapter}/${kind}s`)
          .filter((name) => name.endsWith(".patch"))
          .map((name) => ({
            name: `${kind}_${path.basename(name, ".patch")}`,
            chapter,
            file: `chapters/${chapter}/${kind}s/${name}`,
          })),
      ),
    );
  }
}

export const mainFile = (chapter: string) => `chapters/${chapter}/main.cpp`;
export const chapterPage = (chapter: string) => `docs/chapters/${chapter}.md`;

/** The relative link that leads from `page` to `file`. */
export const linkFrom = (page: string, file: string) =>
  path.posix.relative(path.posix.dirname(page), file);

/** The Markdown of `file`, with its relative links changed so that they work from `page`. */
export const withLinksFrom = (page: string, file: string, markdown: string) =>
  markdown.replace(/(?<=\]\()(?![a-z]+:|#)[^)\s]+/g, (target) =>
    linkFrom(page, path.posix.join(path.posix.dirname(file), target)),
  );
