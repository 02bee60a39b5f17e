// The block figure in the browser. site.test.ts runs these tests, so that the site is built once.
import assert from "node:assert/strict";
import { Repository } from "../tools/repository.ts";

const repository = new Repository();
const texts = (page, selector) => page.locator(`.block ${selector}`).allInnerTexts();
async function paste(page, text) {
  await page.getByLabel("A GLSL shader").fill(text);
  await page.locator('.block[aria-busy="false"]').waitFor();
}

export function blockFigureTests(inTab, site) {
  inTab("a pasted shader gets its sizes, and its strides on the chosen GPU", {}, async (tab) => {
    const { page } = tab;
    await tab.visit("buffer-layout.html");
    await paste(page, repository.read("shaders/lattice_push.vert"));
    assert.deepEqual(await texts(page, ".title b"), ["Camera", "Object"]);
    assert.match((await texts(page, ".note"))[0], /^Line 3: .*cannot open "vertex.glsl"/);

    await paste(page, "uniform Big { mat4 bones[100]; float time; };");
    assert.deepEqual(await texts(page, "dd"), ["6,404 bytes", "6,656 bytes"]);
    await page.getByLabel("Your GPU").selectOption("NVIDIA RTX");
    assert.deepEqual(await texts(page, "dd"), ["6,404 bytes", "6,464 bytes"]);
    await page.getByLabel("Struct size").fill("6404");
    assert.equal(await page.locator(".layout dd").first().textContent(), "6,464 bytes");
  });

  inTab("a refused shader gets its line, and a slow one is stopped", {}, async (tab) => {
    const { page } = tab;
    await tab.visit("buffer-layout.html");
    await paste(page, "uniform U {\n  vec3 light\n};");
    assert.deepEqual(await texts(page, ".remarks p"), ['Line 2: Add ";" after "light".']);
    await page.getByRole("button", { name: "Line 2" }).click();
    await page.keyboard.type("vec3 light; float time;");
    await page.getByText("std140: agrees with C++.").waitFor();

    // Each macro uses the one before it twice, so the last takes 2^60 steps.
    const macros = Array.from({ length: 60 }, (_, i) => `#define M${i + 1}(x) M${i}(x) M${i}(x)\n`);
    await paste(page, `#define M0(x) x\n${macros.join("")}M60(1)`);
    assert.match((await texts(page, ".remarks p"))[0], /^Line 62: This takes too long/);
    await paste(page, "float time;");
    assert.deepEqual(await texts(page, ".remarks p"), []);
  });

  const narrow = { viewport: { width: 320, height: 640 } };
  inTab("a shader's results fit in 320 pixels", narrow, async ({ page, visit }) => {
    await visit("buffer-layout.html");
    await paste(page, repository.read("docs/tests/engine.comp"));
    const outside = await page
      .locator(".block")
      .evaluate((figure) =>
        [...figure.querySelectorAll("text, p, dd, select")]
          .filter(
            (part) => part.getBoundingClientRect().right > figure.getBoundingClientRect().right,
          )
          .map((part) => part.textContent),
      );
    assert.deepEqual(outside, []);
  });

  inTab("no page loads the GLSL parser until a shader is edited", {}, async () => {
    const { page, visit } = await site().newTab();
    const scripts = [];
    page.on("request", (request) => request.url().endsWith(".js") && scripts.push(request.url()));
    async function parserIsLoaded() {
      const code = await Promise.all(scripts.map(async (url) => (await fetch(url)).text()));
      return code.some((text) => text.includes("interface_declarator"));
    }
    for (const file of ["", "chapters/01_wait_idle.html", "buffer-layout.html"]) await visit(file);
    assert.deepEqual(await texts(page, ".title b"), ["Scene", "Draw"]);
    assert.equal(await parserIsLoaded(), false);
    await paste(page, "float time;");
    assert.equal(await parserIsLoaded(), true);
    await page.context().close();
  });
}
