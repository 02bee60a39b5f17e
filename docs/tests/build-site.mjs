// node build-site.mjs STEP PAGES: builds the site as `npm run build` does. Of the source files'
// pages, which take most of the time, it keeps PAGES and one in STEP. left-out.json lists the rest.
// This is a process of its own, because the hooks of the test runner slow a build down.
import fs from "node:fs";
import path from "node:path";
import { build } from "vitepress";

const [step, ...wanted] = process.argv.slice(2);
let list, leftOut;
await build(process.cwd(), {
  onAfterConfigResolve(config) {
    leftOut = config.pages
      .filter((page) => page.startsWith("source/"))
      .map((page) => page.replace(/\.md$/, ""))
      .filter((page, index) => index % Number(step) !== 0 && !wanted.includes(page));
    config.pages = config.pages.filter((page) => !leftOut.includes(page.replace(/\.md$/, "")));
    config.ignoreDeadLinks = leftOut.map((page) => `/${page}`);
    list = path.join(config.outDir, "left-out.json");
  },
});
fs.writeFileSync(list, JSON.stringify(leftOut.map((page) => `${page}.html`)));
