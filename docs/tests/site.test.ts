import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { after, before, describe, test } from "node:test";
import sharp from "sharp";
import { mainFile, Repository } from "../tools/repository.ts";
import { partsOf } from "../tools/step.ts";
import { blockFigureTests } from "./block-figure.ts";
import { CLONE_URL, openSite, PATCH_PAGE, sample, SOURCE_PAGE } from "./browser.ts";
import { makeTrace } from "./fixture.ts";
import { testSearchBox } from "./search-box.ts";

const repository = new Repository();
const bookPages = repository.pages().filter((page) => page.startsWith("docs/"));
const htmlOf = (page) => page.replace(/^docs\/(.*)\.md$/, "$1.html");

describe("the built site", () => {
  let site, tab;
  before(async () => {
    site = await openSite();
    tab = await site.newTab();
  });
  after(() => site?.close());

  /** A test that also fails on any of the tab's problems. A new tab for each would be slow. */
  const inTab = (name, { viewport = { width: 1400, height: 900 }, colorScheme = "light" }, body) =>
    test(name, async () => {
      await tab.page.setViewportSize(viewport);
      await tab.page.emulateMedia({ colorScheme });
      try {
        await body(tab);
        assert.deepEqual(tab.problems, []);
      } finally {
        tab.problems.length = 0;
        await tab.page.evaluate(() => [localStorage, sessionStorage].forEach((s) => s.clear()));
      }
    });
  const readout = (page, name) => page.locator(`dt:text-is("${name}") + dd`).textContent();
  const press = async (page, ...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const phone = { viewport: { width: 320, height: 740 } };

  inTab("every page fits a phone, and every link and picture is there", phone, async (tab) => {
    const found = new Map();
    const loadedAfresh = sample(bookPages.map(htmlOf), 5, 0);
    await tab.visit("");
    for (const file of site.pages) {
      await (loadedAfresh.includes(file) ? tab.visit(file) : tab.turnTo(file));
      const facts = await tab.page.evaluate(() => ({
        overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
        scrolling: [...document.querySelectorAll(".vp-doc div > pre")].filter(
          (pre) => pre.scrollWidth > pre.clientWidth,
        ).length,
        torn: [...document.querySelectorAll("td code")]
          .flatMap((code) => [...code.childNodes].filter((node) => node instanceof Text))
          .flatMap((text) =>
            [...text.data.matchAll(/[a-z\d]+/gi)].filter(({ 0: word, index }) => {
              const range = new Range();
              range.setStart(text, index);
              range.setEnd(text, index + word.length);
              return range.getClientRects().length > 1;
            }),
          ),
        ids: [...document.querySelectorAll("[id]")].map(({ id }) => id),
        links: [...document.querySelectorAll("a[href]")].map(({ href }) => href),
        next: document.querySelector("a.pager-link.next")?.href,
        broken: [...document.images].filter((i) => i.complete && !i.naturalWidth).map((i) => i.src),
      }));
      if (facts.overflow > 0) tab.problems.push(`${file} is ${facts.overflow} px too wide`);
      tab.problems.push(...facts.torn.map((word) => `${file} breaks ${word} in a table`));
      if (facts.scrolling > 0) tab.problems.push(`${file}: ${facts.scrolling} listings scroll`);
      tab.problems.push(...facts.broken.map((source) => `${file} cannot show ${source}`));
      found.set(site.url + file, facts);
    }
    for (const [from, { links }] of found) {
      for (const { origin, pathname, hash, href } of links.map((link) => new URL(link))) {
        if (!site.url.startsWith(origin)) continue;
        if (site.leftOut.includes((origin + pathname).slice(site.url.length))) continue;
        const target = found.get(origin + pathname.replace(/\/$/, "/index.html"));
        if (!target || (hash && !target.ids.includes(decodeURIComponent(hash.slice(1))))) {
          tab.problems.push(`${from} has a dead link to ${href}`);
        }
      }
    }
    const tour = new Set([`${site.url}index.html`]);
    for (const page of tour) tour.add(found.get(page).next ?? page);
    assert.deepEqual(
      [...tour].sort(),
      bookPages.map((page) => site.url + htmlOf(page)).sort(),
      "the next links do not lead through the whole book",
    );
  });

  testSearchBox(inTab);

  inTab("search finds a VUID in prose, in a table and in a code block", {}, async (tab) => {
    const VUID = /VUID-\w+-\w+-\d{5}/;
    const places = {
      prose: (text) => text.replace(/^```[^]*?^```|^\|.*|<!--[^]*?-->/gm, ""),
      table: (text) => text.match(/^\|.*/gm)?.join("\n") ?? "",
      code: (text) => text.match(/^```[^]*?^```/gm)?.join("\n") ?? "",
    };
    for (const [place, textIn] of Object.entries(places)) {
      const file = bookPages.find((page) => VUID.test(textIn(repository.read(page))));
      assert.ok(file, `no page has a VUID in ${place}`);
      await tab.visit("timeline.html");
      await tab.page.keyboard.press("/");
      await tab.page
        .locator("#localsearch-input")
        .fill(VUID.exec(textIn(repository.read(file)))[0]);
      await tab.page
        .locator(`a.result[href*="${htmlOf(file)}"]`)
        .first()
        .waitFor();
    }
  });

  inTab(
    "the theme follows the system, and can be switched",
    { colorScheme: "dark" },
    async (tab) => {
      await tab.visit("");
      const red = () =>
        tab.page.evaluate(() => +getComputedStyle(document.body).backgroundColor.match(/\d+/)[0]);
      assert.ok((await red()) < 50);
      await tab.page.getByRole("switch").first().click();
      assert.ok((await red()) > 200);
    },
  );

  for (const [turn, colorScheme] of ["light", "dark"].entries()) {
    // One pass is at a phone's width, so that both layouts are looked at.
    const options = { colorScheme, ...(colorScheme === "dark" && phone) };
    inTab(`axe-core finds nothing in the ${colorScheme} theme`, options, async (tab) => {
      const path = createRequire(import.meta.url).resolve("axe-core/axe.min.js");
      for (const file of [...sample(bookPages, 14, 5 * turn).map(htmlOf), `${SOURCE_PAGE}.html`]) {
        await tab.visit(file);
        await tab.page.addScriptTag({ path });
        const found = await tab.page.evaluate(async () => {
          for (const details of document.querySelectorAll("details")) details.open = true;
          // Contrast is slow to judge, so drop the lines of code that bring no new pair of colours.
          const seen = new Set();
          for (const line of document.querySelectorAll(".vp-doc pre .line")) {
            const before = seen.size;
            for (const token of line.querySelectorAll("span[style]")) {
              if (!token.textContent.trim()) continue;
              const isWord = Boolean(token.closest(".word") ?? token.querySelector(".word"));
              seen.add([line.className, isWord, token.getAttribute("style")].join());
            }
            if (seen.size === before && line.previousElementSibling) line.remove();
          }
          const { violations } = await axe.run({ resultTypes: ["violations"] });
          return violations.map(({ id, nodes }) => `${id} in ${nodes.length}, as ${nodes[0].html}`);
        });
        tab.problems.push(...found.map((text) => `${file}: ${text}`));
      }
    });
  }

  inTab("a laptop shows 100 columns, and the outline too at 1,400 pixels", {}, async (tab) => {
    const { page } = tab;
    await tab.visit("chapters/01_wait_idle.html");
    assert.ok(await page.locator(".VPDocAsideOutline").isVisible(), "the outline is hidden");
    for (const width of [1280, 1366, 1400, 1440, 1600]) {
      await page.setViewportSize({ width, height: 720 });
      const heights = await page
        .locator(".language-cpp .line")
        .evaluateAll((lines) => lines.map((line) => line.offsetHeight));
      assert.ok(heights.length > 50, "the page has no listings");
      assert.ok(Math.max(...heights) < 1.5 * Math.min(...heights), `a line wraps at ${width}`);
    }
  });

  inTab("a step marks its changed words, and copies as the whole new code", {}, async (tab) => {
    const { page } = tab;
    await tab.visit("chapters/02_frames_in_flight.html");
    const parts = partsOf(repository.read(mainFile(repository.chapter("02"))));
    const listing = (name) => page.locator(`.listing-caption:has(:text-is("${name}")) + div`);
    // The listing of `submit` is folded, and that of `run` has removed lines.
    for (const name of ["Chapter::submit", "Chapter::run"]) {
      await listing(name).locator("button.copy").click();
      assert.equal(
        await page.evaluate(() => navigator.clipboard.readText()),
        parts
          .get(name)
          .map((line) => `${line.slice(4)}\n`)
          .join(""),
      );
    }
    const words = await listing("Chapter::submit").locator(".word").allTextContents();
    assert.deepEqual(words, ["VK_NULL_HANDLE", "frame.finished"]);
  });

  inTab("the front page's first screen switches between three loops", {}, async (tab) => {
    const { page } = tab;
    await tab.visit("");
    const state = async () => [
      await readout(page, "Frame rate"),
      await readout(page, "Racing writes"),
      await page.locator(".frames .current span").textContent(),
    ];
    await page.getByLabel("Waiting", { exact: true }).check();
    assert.deepEqual(await state(), ["71.4 fps", "0%", "A real frame: correct"]);
    await press(page, "ArrowRight");
    assert.deepEqual(await state(), ["125.0 fps", "100%", "A real frame: cracked"]);
    await press(page, "ArrowRight");
    assert.deepEqual(await state(), ["125.0 fps", "0%", "A real frame: correct"]);
    assert.ok(await page.locator("svg .wake").count(), "no arrow ends a wait");
    const { y, height } = await page.locator(".front").boundingBox();
    assert.ok(y + height < 900, "the figure ends below the first screen");
    await page.getByRole("link", { name: "Start with chapter 01" }).click();
    const command = await page
      .locator('[class*="01_wait_idle"] .language-sh')
      .first()
      .boundingBox();
    assert.ok(command.y < 600, "chapter 01 does not start with its command");
  });

  const laptop = { viewport: { width: 1280, height: 720 } };
  inTab(
    "the first screen leads to the table of copies, which fits a laptop",
    laptop,
    async (tab) => {
      await tab.visit("");
      const link = tab.page
        .locator(".vp-doc")
        .getByRole("link", { name: "how many copies" })
        .first();
      assert.ok((await link.boundingBox()).y < 600, "the link is below the first screen");
      await link.click();
      const hiddenPixels = await tab.page
        .locator("#the-table ~ table")
        .evaluate((table) => table.scrollWidth - table.clientWidth);
      assert.equal(hiddenPixels, 0);
    },
  );

  inTab("the first screen has one button, and says how to get the code", laptop, async (tab) => {
    await tab.visit("");
    const filled = await tab.page
      .locator(".vp-doc a")
      .evaluateAll((links) =>
        links
          .filter((link) => getComputedStyle(link).backgroundColor !== "rgba(0, 0, 0, 0)")
          .map((link) => link.textContent),
      );
    assert.deepEqual(filled, ["Start with chapter 01"]);
    assert.ok((await tab.page.getByText(`git clone ${CLONE_URL}`).boundingBox()).y < 600);
  });

  /** Whether Tab leads to something in the page's text that is in the window or below it. */
  const tabGoesOn = async (page) => {
    const top = await page.evaluate(() => scrollY);
    await press(page, "Tab");
    const focused = page.locator(".vp-doc :focus");
    return (await focused.count()) === 1 && (await page.evaluate(() => scrollY)) >= top;
  };

  inTab("Back returns to an opened solution, and Tab goes on from there", {}, async (tab) => {
    const { page } = tab;
    await tab.visit("chapters/05_dynamic_offsets.html");
    const solution = page.locator("details:has(.listing-caption a)").last();
    const link = solution.locator(".listing-caption a").first();
    await solution.locator("summary").click();
    const ways = {
      "a link": () => link.evaluate((a) => Object.assign(a, { href: "../setup.html" }).click()),
      "a link within the page": () => page.locator(".outline-link").first().click(),
      "the sidebar": () => page.locator(".VPSidebar a").first().click(),
      "a new document": () => tab.visit("setup.html"),
    };
    for (const [way, leave] of Object.entries(ways)) {
      await link.focus();
      await link.evaluate((a) => a.scrollIntoView({ block: "center" }));
      const { y } = await link.boundingBox();
      await leave();
      await page.waitForFunction(() => scrollY < 1000);
      await page.goBack();
      await page.locator("details[open]").waitFor();
      await page.locator(".vp-doc :focus").waitFor();
      assert.equal(await page.locator("details[open]").count(), 1, way);
      assert.ok(Math.abs((await link.boundingBox()).y - y) < 2, `${way} loses the place`);
      assert.ok(await tabGoesOn(page), `after ${way}, Tab starts again`);
    }
  });

  inTab("Tab goes on from a search hit, on another page and on the same", {}, async (tab) => {
    const { page } = tab;
    await tab.visit("timeline.html");
    for (const [query, id] of [
      ["Stages, accesses and barriers", "stages-accesses-and-barriers"],
      ["From a render pass to dynamic rendering", "from-a-render-pass-to-dynamic-rendering"],
    ]) {
      await press(page, "/");
      await page.locator("#localsearch-input").fill(query);
      await page.locator(`a.result[href$="#${id}"]`).click();
      await page.locator(`#${id}:focus`).waitFor();
      assert.ok(await tabGoesOn(page));
    }
  });

  inTab("a source file has the page's width, and Markdown is rendered", laptop, async (tab) => {
    const { page } = tab;
    await tab.visit(`${SOURCE_PAGE}.html#L20`);
    const source = repository.read(SOURCE_PAGE.replace("source/", "")).split("\n");
    assert.equal((await page.locator(".line:target").textContent()).trimEnd(), source[19]);
    const isOneLine = await page.locator("#L1").evaluate((line) => {
      const height = line.offsetHeight;
      line.textContent = "x".repeat(100);
      return line.offsetHeight === height && line.closest("pre").clientWidth > 800;
    });
    assert.ok(isOneLine, "100 columns do not fit");

    await tab.visit(`${PATCH_PAGE}.html`);
    const patch = repository.read(PATCH_PAGE.replace("source/", "")).replace(/ +$/gm, "");
    assert.equal((await page.locator(".numbered").textContent()).trim(), patch.trim());

    await tab.visit("drivers.html");
    await page.getByRole("link", { name: "CONTRIBUTING.md explains" }).click();
    await page.locator("h2#best-practices:focus").waitFor();
  });

  inTab("a table has a shadow on the side that hides columns", phone, async ({ page, visit }) => {
    await visit("how-many-copies.html");
    const table = page.locator("#the-table ~ table").first();
    const shadedSides = async () => {
      const picture = sharp(await table.screenshot()).greyscale();
      const { data, info } = await picture.raw().toBuffer({ resolveWithObject: true });
      const row = data.subarray(2 * info.width, 3 * info.width);
      return [row.at(1), row.at(-2)].map((grey) => grey < 230);
    };
    assert.deepEqual(await shadedSides(), [false, true]);
    await table.evaluate((table) => (table.scrollLeft = table.scrollWidth));
    assert.deepEqual(await shadedSides(), [true, false]);
  });

  inTab("a mark stands between the hunks of a patch", {}, async ({ page, visit }) => {
    await visit("chapters/05_dynamic_offsets.html");
    const firstLines = await page
      .locator("div:has(> .marked) + div > .marked .line:first-child")
      .allTextContents();
    assert.deepEqual(new Set(firstLines), new Set(["⋯\n"]));
  });

  inTab("a chapter's figures have a prompt, and two controls at most", {}, async (tab) => {
    let count = 0;
    await tab.visit("");
    for (const file of bookPages.filter((page) => page.includes("/chapters/"))) {
      if (!repository.read(file).includes("/figure-")) continue;
      await tab.turnTo(htmlOf(file));
      for (const figure of await tab.page.locator(".figure").all()) {
        const controls = await figure.locator("input, select, textarea, button").count();
        assert.ok(controls === 1 || controls === 2, `${file} has a figure with ${controls}`);
        assert.equal(await figure.locator("figcaption b").count(), 1);
        count++;
      }
    }
    assert.ok(count > 10, `only ${count} figures were found`);
  });

  inTab("the step-through reaches the race", {}, async ({ page, visit }) => {
    await visit("timeline.html");
    await page.getByLabel("Loop", { exact: true }).selectOption("race");
    await page.getByRole("button", { name: "Step", exact: true }).focus();
    await press(page, ...Array(14).fill("Enter"));
    assert.match(await page.locator(".loop [aria-current]").textContent(), /^uniform_buffer.write/);
    assert.match(await page.locator(".loop .note").textContent(), /^The race: frame 0/);
    assert.equal(await page.locator(".loop .hazard").count(), 2);
  });

  blockFigureTests(inTab, () => site);

  inTab("compare follows its address, and its address follows the keyboard", {}, async (tab) => {
    const { page } = tab;
    const shown = (cells) =>
      page.locator(".file-diff").first().locator(`${cells} .text`).allTextContents();
    const source = (number) =>
      repository
        .read(mainFile(repository.chapter(number)))
        .trimEnd()
        .split("\n");

    await tab.visit("compare.html?from=01&to=05&view=unified");
    await page.getByText("01_wait_idle/main.cpp → chapters/05").waitFor();
    await page.getByLabel("Whole files").check();
    assert.deepEqual(await shown(".cell:not(.added)"), source("01"));
    assert.deepEqual(await shown(".cell:not(.removed)"), source("05"));

    await page.getByLabel("From", { exact: true }).focus();
    await press(page, "Tab", "ArrowDown", "Tab", "ArrowUp");
    assert.equal(page.url(), `${site.url}compare.html?from=01&to=06&view=split`);
    assert.deepEqual(await shown(".cell:first-child"), source("01"));
    assert.deepEqual(await shown(".cell:last-child"), source("06"));
    assert.ok(await page.locator('.file-diff[aria-label$=".vert"] .added .word').count());

    await tab.visit("compare.html?from=03&to=<b>");
    assert.match(await page.getByRole("alert").textContent(), /to=<b>, which is not one of 01/);
    assert.equal(
      await page.locator(".compare [role=status]").textContent(),
      "0 lines added, 0 removed",
    );
    await page.locator(".fold").first().press("Enter");
    assert.deepEqual(await shown(".cell:last-child"), source("03"));
  });

  inTab("compare keeps its address, and names a chapter's real start", {}, async (tab) => {
    const { page } = tab;
    await tab.visit("compare.html?from=09&to=10&view=split");
    await page.getByText("09_timeline/main.cpp →").waitFor();
    await page.locator(".VPNavBarMenuLink", { hasText: "Compare" }).click();
    assert.match(page.url(), /from=09&to=10/);
    await page.getByText("Chapter 10 builds on chapter 05, not on").waitFor();
    await page.getByRole("button", { name: "Compare 05 with 10" }).click();
    assert.equal(await page.locator(".compare code").textContent(), "./run diff 05 10");
    assert.equal(await page.getByText("builds on chapter 05, not on").count(), 0);
    await page.locator(".VPNavBarMenuLink", { hasText: "Timeline" }).click();
    await page.locator(".compare").waitFor({ state: "detached" });
    await page.goBack();
    await page.getByText("./run diff 05 10").waitFor();
  });

  inTab("the timeline responds to the keyboard", {}, async ({ page, visit }) => {
    await visit("timeline.html");
    assert.equal(await readout(page, "Frame rate"), "125.0 fps");
    await page.getByLabel("Strategy").focus();
    await press(page, "Home");
    assert.equal(await readout(page, "Frame rate"), "71.4 fps");

    await press(page, "ArrowDown", "ArrowDown", "Tab", "ArrowRight", "Tab", "Home", "Tab", "End");
    assert.equal(await readout(page, "Frame time"), "30.0 ms");
    assert.equal(await readout(page, "Latency"), "90.0 ms");
    assert.equal(await page.locator("svg .hazard").count(), 0);

    await page.getByLabel("Strategy").press("ArrowDown");
    assert.equal(await readout(page, "Racing writes"), "100%");
    assert.ok(await page.locator("svg .hazard").count());

    await page.getByLabel("GPU time").focus();
    await press(page, "Home", "Tab", "Tab", "Space");
    assert.equal(await readout(page, "Frame rate"), "60.0 fps");
    assert.ok(await page.locator("svg .refresh").count());
  });

  // Release 1.0.0 wrote the file. It must keep opening, so never make it again.
  inTab("the timeline opens a stored trace of version 1", {}, async ({ page, visit }) => {
    await visit("timeline.html");
    const chooser = page.waitForEvent("filechooser");
    await page.getByRole("button", { name: "Open or drop" }).press("Enter");
    await (await chooser).setFiles(repository.absolute("docs/tests/trace-1.json"));
    assert.equal(await page.locator(".about b").textContent(), "03_per_frame_sets");
    assert.equal(await readout(page, "Latency"), "30.6 ms");
    await page.getByLabel("Position").press("Home");
    assert.equal(
      await page.locator("svg .gpu title").first().textContent(),
      "Frame 0: draw, 30.39 ms",
    );
  });

  inTab("the timeline draws a trace, and refuses a wrong file", {}, async ({ page, visit }) => {
    await visit("timeline.html");
    const markup = "<img src=x onerror=alert(1)>";
    const dataTransfer = await page.evaluateHandle(
      (text) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([text], "trace.json"));
        return transfer;
      },
      makeTrace(100, { program: markup }),
    );
    await page.locator(".timeline").dispatchEvent("drop", { dataTransfer });
    assert.equal(await page.locator(".about b").textContent(), markup);
    assert.equal(await readout(page, "Frame rate"), "100.0 fps");
    assert.equal(await readout(page, "Latency"), "14.0 ms");
    await page.getByLabel("Position").press("Home");
    assert.equal(
      await page.locator("svg .gpu title").first().textContent(),
      "Frame 0: draw, 8.00 ms",
    );

    const chooser = page.waitForEvent("filechooser");
    await page.getByRole("button", { name: "Open or drop" }).press("Enter");
    await (
      await chooser
    ).setFiles({ name: markup, mimeType: "text/plain", buffer: Buffer.from("{") });
    assert.equal(
      await page.getByRole("alert").textContent(),
      `${markup} cannot be drawn: it is not JSON, or its end is missing.`,
    );
    assert.equal(await page.locator(".figure img").count(), 0);

    await page.locator(".timeline").evaluate((figure) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(65 * 2 ** 20)], "huge.json"));
      figure.dispatchEvent(new DragEvent("drop", { dataTransfer }));
    });
    await page.getByText("huge.json cannot be drawn: it is over 64 MB").waitFor();
    await page.getByRole("button", { name: "Back to the model" }).press("Enter");
    assert.equal(await readout(page, "Frame rate"), "125.0 fps");
  });

  inTab("the buffer layout responds to the keyboard", {}, async ({ page, visit }) => {
    await visit("buffer-layout.html");
    const offsets = async () => (await page.locator(".layout .offset").allTextContents()).join(" ");
    assert.equal(await offsets(), "0 256");

    await page.getByLabel("Frames in flight", { exact: true }).focus();
    await press(page, "ArrowRight", "Tab", "Tab", "ArrowDown");
    assert.equal(await offsets(), "0 224 448");
    assert.equal(await readout(page, "Illegal offsets"), "1 of 3");
    assert.equal(await page.locator("svg .illegal").count(), 1);

    await page.getByLabel("GPU", { exact: true }).press("l");
    assert.equal(await page.getByLabel("Alignment", { exact: true }).inputValue(), "16");
    assert.equal(await readout(page, "Illegal offsets"), "0 of 3");

    await page.getByLabel("Objects", { exact: true }).press("End");
    assert.equal(await readout(page, "Buffer"), "84,000 bytes");
    assert.match(await offsets(), / 83776$/);
  });
});
