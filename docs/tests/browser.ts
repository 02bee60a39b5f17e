// Builds the site under a sub-path, serves it on the loopback address, and opens it in Chromium.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import os from "node:os";
import path from "node:path";
import { chromium } from "playwright-core";
import sirv from "sirv";
import { Repository } from "../tools/repository.ts";

const BASE = "/some/sub-path/";
/** Pages of source files that are always built. */
export const SOURCE_PAGE = "source/common/fif/buffer.hpp";
export const PATCH_PAGE = "source/chapters/02_frames_in_flight/mistakes/shared_ubo.patch";
const ALWAYS_BUILT = [SOURCE_PAGE, PATCH_PAGE, "source/CONTRIBUTING-md"];
export const CLONE_URL = "https://git.example/a-reader/frames-in-flight.git";

/** A slow loop takes one page in `step`, but every page under `./run test --full`. */
const stepFor = (step) => (process.env.FIF_FULL_TESTS ? 1 : step);
export const sample = (pages, step, turn) =>
  pages.filter((_, index) => (index + turn) % stepFor(step) === 0);

function findChromium() {
  const found =
    process.env.CHROMIUM ??
    ["chromium", "chromium-browser", "google-chrome"]
      .flatMap((name) => process.env.PATH.split(path.delimiter).map((dir) => path.join(dir, name)))
      .find((file) => fs.existsSync(file));
  if (!found) throw new Error("Chromium is not on PATH: install it, or set CHROMIUM to its path");
  return found;
}

export async function openSite() {
  const executablePath = findChromium();
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "fif-site-"));
  process.on("exit", () => fs.rmSync(folder, { recursive: true }));
  execFileSync(process.execPath, ["tests/build-site.mjs", stepFor(40), ...ALWAYS_BUILT], {
    cwd: new Repository().absolute("docs"),
    env: { ...process.env, DOCS_BASE: BASE, DOCS_CLONE_URL: CLONE_URL, FIF_BUILD_DIR: folder },
    encoding: "utf8",
  });
  const root = path.join(folder, "docs");
  const browser = await chromium.launch({
    executablePath,
    // No request leaves the machine. Intercepting them would do too, but turns the cache off.
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-proxy-server",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });

  const serve = sirv(root, { maxAge: 3600 });
  const server = http.createServer((request, response) => {
    if (!request.url.startsWith(BASE)) return response.writeHead(404).end();
    request.url = request.url.slice(BASE.length - 1);
    serve(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${server.address().port}${BASE}`;

  return {
    url,
    leftOut: JSON.parse(fs.readFileSync(path.join(root, "left-out.json"), "utf8")),
    pages: fs
      .readdirSync(root, { recursive: true })
      .filter((file) => file.endsWith(".html") && file !== "404.html"),

    /** A tab. Its `problems` collect console errors, failed requests and requests to elsewhere. */
    async newTab() {
      const context = await browser.newContext({
        permissions: ["clipboard-read", "clipboard-write"],
      });
      // Or each visit fetches every page that the sidebar links to.
      await context.addInitScript(() =>
        Object.defineProperty(navigator.connection, "saveData", { value: true }),
      );
      context.setDefaultTimeout(60_000);
      const page = await context.newPage();
      const problems = [];
      const report = (text) => problems.push(`${page.url()}: ${text}`);
      page.on("request", (asked) => asked.url().startsWith(url) || report(`asks ${asked.url()}`));
      page.on("pageerror", (error) => report(error.message));
      page.on("console", (message) => message.type() === "error" && report(message.text()));
      page.on("response", (response) => response.status() >= 400 && report(`no ${response.url()}`));
      const visit = async (file) => {
        await page.goto(url + file);
        await page.waitForFunction(() => document.querySelector("#app").__vue_app__);
      };
      /** As a click on a link does, which is far quicker than loading the site again. */
      const turnTo = (file) =>
        page.evaluate(async (href) => {
          const { provides } = document.querySelector("#app").__vue_app__._context;
          const router = Object.getOwnPropertySymbols(provides)
            .map((key) => provides[key])
            .find((value) => value.go);
          await router.go(href);
          await Promise.allSettled([...document.images].map((image) => image.decode()));
          if (router.route.data.isNotFound) throw new Error(`${href} is not a page`);
        }, url + file);
      return { page, problems, visit, turnTo };
    },

    async close() {
      await browser.close();
      server.close();
    },
  };
}
