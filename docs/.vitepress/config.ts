import path from "node:path";
import { slug } from "github-slugger";
import { defineConfig } from "vitepress";
import { Repository } from "../tools/repository.ts";
import { cloneCommand } from "./markdown/clone-command.ts";
import { CODE_THEMES, highlightOnce, lineMarks, unbrokenFlags } from "./markdown/code.ts";
import { liveFigures, wideDiagrams } from "./markdown/figures.ts";
import { listings } from "./markdown/listings.ts";
import { linksToSources } from "./markdown/source-links.ts";
import { blankCorners, jointedNames } from "./markdown/tables.ts";
import { searchAnchors } from "./search/anchors.ts";
import { sidebar } from "./sidebar.ts";

const repository = new Repository();
const base = path.posix.join("/", process.env.DOCS_BASE ?? "", "/");

export default defineConfig({
  title: "Frames in Flight",
  description: "How data that changes every frame reaches the GPU in Vulkan, without a stall",
  lang: "en",
  base,
  outDir: path.join(repository.buildDir, "docs"),
  srcExclude: ["data/**"],
  vite: {
    // Or the development server reloads on finding them.
    optimizeDeps: { include: ["diff", "minisearch", "porter2"] },
    resolve: {
      alias: {
        "./VPLocalSearchBox.vue": repository.absolute("docs/.vitepress/search/SearchBox.vue"),
      },
    },
  },
  head: [["link", { rel: "icon", type: "image/svg+xml", href: `${base}logo.svg` }]],

  markdown: {
    theme: CODE_THEMES,
    codeTransformers: [lineMarks],
    attrs: { disable: true }, // A git host shows {braces} as text.
    anchor: { slugify: slug }, // The same #anchors as on a git host.
    config: (md) =>
      [
        cloneCommand,
        highlightOnce,
        listings,
        blankCorners,
        unbrokenFlags,
        jointedNames,
        liveFigures,
        wideDiagrams,
        linksToSources,
        searchAnchors,
      ].forEach((p) => md.use(p)),
  },

  // Front matter would show on a git host, so pages get theirs here.
  transformPageData({ relativePath, frontmatter }) {
    if (relativePath === "index.md") frontmatter.pageClass = "front-page";
    const isListing = relativePath.startsWith("source/") && !relativePath.endsWith("-md.md");
    if (["compare.md", "drivers.md"].includes(relativePath) || isListing) {
      frontmatter.pageClass = "wide-page";
    }
    if (relativePath.startsWith("source/"))
      Object.assign(frontmatter, { prev: false, next: false });
  },

  themeConfig: {
    logo: { src: "/logo.svg", alt: "" },
    nav: [
      { text: "Compare", link: "/compare" },
      { text: "Timeline", link: "/timeline" },
      { text: "Buffer layout", link: "/buffer-layout" },
    ],
    sidebar: sidebar(repository),
    search: {
      provider: "local",
      options: {
        translations: { button: { buttonAriaLabel: "" } }, // Its visible text names it.
        _render: () => "", // SearchBox.vue has its own index, so VitePress's stays empty.
      },
    },
  },
});
