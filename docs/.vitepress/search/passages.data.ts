// VitePress runs this loader during the build, and gives its result to the search box as `data`.
import { createMarkdownRenderer, type SiteConfig } from "vitepress";
import { Repository } from "../../tools/repository.ts";
import { bookPassages, type Passage } from "./passages.ts";

export declare const data: Passage[];

export default {
  watch: ["../../*.md", "../../chapters/*.md"],
  async load() {
    const { srcDir, markdown } = (globalThis as { VITEPRESS_CONFIG?: SiteConfig })
      .VITEPRESS_CONFIG!;
    return bookPassages(new Repository(), await createMarkdownRenderer(srcDir, markdown));
  },
};
