// The search box in the browser. unit/search.test.ts tests the order of the hits.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { validationMessage } from "./search-queries.ts";

async function searchFor(page, query) {
  await page.keyboard.press("/");
  await page.locator("#localsearch-input").waitFor();
  await page.keyboard.insertText(query); // As pasting does, this obeys a limit on the length.
  await page.locator("a.result").first().waitFor();
}

export function testSearchBox(inTab) {
  const phone = { viewport: { width: 320, height: 640 } };

  inTab("a pasted message leads to its row, also on a phone", phone, async ({ page, visit }) => {
    const id = "VUID-vkDestroyBuffer-buffer-00922";
    await visit("timeline.html");
    await searchFor(page, validationMessage(id));
    assert.match(await page.locator("a.result").first().textContent(), /You destroyed a buffer/);
    assert.ok(await page.locator("#hits").evaluate((hits) => hits.scrollWidth <= hits.clientWidth));

    await page.addScriptTag({ path: createRequire(import.meta.url).resolve("axe-core") });
    const { violations } = await page.evaluate(() => axe.run("dialog"));
    assert.deepEqual(
      violations.map(({ id }) => id),
      [],
    );

    await page.keyboard.press("Enter");
    assert.ok((await page.locator("tr:focus").textContent()).includes(id));
    await page.waitForFunction(() => {
      const { top } = document.querySelector("tr:focus").getBoundingClientRect();
      return top > 0 && top < innerHeight / 2;
    });
  });

  inTab("a hit inside a closed solution opens it", {}, async ({ page, visit }) => {
    const solution = page.locator("details[open]", { hasText: "first_block_slices" });
    await visit("timeline.html");
    await searchFor(page, "first_block_slices");
    await page.locator("a.result").first().click();

    // The same hit again, from its own page, and then its address in a page that is loaded afresh.
    await solution.locator("summary").click();
    await solution.waitFor({ state: "detached" });
    await searchFor(page, "first_block_slices");
    await page.keyboard.press("Enter");
    await solution.waitFor();
    const address = page.url();
    await visit("timeline.html");
    await page.goto(address);
    await solution.waitFor();
  });

  inTab(
    "the arrow keys choose a hit, and Escape closes the search",
    {},
    async ({ page, visit }) => {
      await visit("timeline.html");
      await searchFor(page, "swapchain recreation");
      await page.keyboard.press("ArrowDown");
      assert.equal(await page.locator("a.result[aria-selected=true]").getAttribute("id"), "hit-1");
      await page.keyboard.press("Escape");
      await page.locator("dialog").waitFor({ state: "detached" });
    },
  );
}
