import assert from "node:assert/strict";
import { test } from "node:test";
import { createMarkdownRenderer } from "vitepress";
import config from "../../.vitepress/config.ts";
import { excerptOf, markedPieces } from "../../.vitepress/search/excerpt.ts";
import { bookPassages } from "../../.vitepress/search/passages.ts";
import { createSearch } from "../../.vitepress/search/ranking.ts";
import { termOf, termsOf } from "../../.vitepress/search/terms.ts";
import { findBlocks } from "../../tools/blocks.ts";
import { Repository } from "../../tools/repository.ts";
import { QUERIES, validationMessage } from "../search-queries.ts";

const repository = new Repository();
const md = await createMarkdownRenderer(repository.absolute("docs"), config.markdown);
const passages = bookPassages(repository, md);
const search = await createSearch(passages);
const linksFor = (query, count) =>
  search(query)
    .slice(0, count)
    .map(({ passage }) => passage.link);

function isAnswer(link, answer) {
  const [page, anchor = "$"] = link.replace("chapters/", "").split("#");
  const [pageStart, anchorStart] = answer.split("#");
  return page.startsWith(pageStart) && anchor.startsWith(anchorStart);
}

test("87% of a new reader's queries have an answer in the first five hits", (t) => {
  const missed = QUERIES.filter(
    ([query, answers]) =>
      !linksFor(query, 5).some((link) => answers.split(" ").some((a) => isAnswer(link, a))),
  );
  for (const [query] of missed) t.diagnostic(`"${query}" finds ${linksFor(query, 5).join(" ")}`);
  assert.ok(missed.length <= 0.13 * QUERIES.length, `${missed.length} queries have none`);
});

test("the forms and spellings of a word are one term", () => {
  for (const forms of [
    ["recreate", "recreation", "Recreating"],
    ["minimised", "minimize", "minimizing"],
    ["colours", "color"],
    ["swapchain's", "swap-chains", "SwapChain"],
  ]) {
    assert.equal(new Set(forms.map(termOf)).size, 1, forms.join());
  }
});

test("a name is a term, and so is each of its parts", () => {
  assert.deepEqual(termsOf("VK_WHOLE_SIZE"), [termOf("vkwholesize"), "whole", "size"]);
  assert.deepEqual(termsOf("vkQueueSubmit2"), ["vkqueuesubmit2", "queue", "submit", "2"]);
});

test("a word that the book does not have hides no hit", () => {
  assert.deepEqual(linksFor("deletion queue xylophone", 3), linksFor("deletion queue", 3));
  for (const query of ["xylophone", "", " ", "the", "((*["]) assert.deepEqual(search(query), []);
});

test("a pasted message leads first to the row that lists its ID", () => {
  const page = repository.read("docs/troubleshooting.md");
  const ids = page.match(/(?<=(?:^\| |<br>)`)(VUID|SYNC|UNASSIGNED)-[\w-]+/gm);
  assert.ok(ids.length > 50);
  for (const id of ids) {
    assert.ok(search(validationMessage(id))[0].passage.title.split("\n").includes(id), id);
  }
});

test("no hit can show a line that only a deliberate mistake has", () => {
  const indexed = new Set(passages.flatMap(({ codeLines }) => codeLines));
  const blocks = repository.pages().flatMap((page) => findBlocks(repository.read(page)));
  const isMistake = ({ kind, argument }) => kind === "patch" && argument.startsWith("mistake_");
  const right = blocks
    .filter((block) => !isMistake(block))
    .map(({ body }) => body)
    .join("\n");
  const wrong = blocks
    .filter(isMistake)
    .flatMap(({ body }) => body.match(/(?<=^\+\s+)\S.*/gm) ?? [])
    .filter((line) => !right.includes(line));
  assert.ok(wrong.some((line) => line.includes("std::max")));
  assert.deepEqual(
    wrong.filter((line) => indexed.has(line)),
    [],
  );
});

test("an excerpt starts at the sentence that matches, and marks the word in any form", () => {
  const paragraphs = ["Nothing here. The program hangs. Then it stops."];
  const terms = new Set([termOf("hanging")]);
  const passage = { kind: "section", paragraphs, codeLines: ["hang();"] };
  const { text } = excerptOf({ passage, terms });
  assert.equal(text, "The program hangs. Then it stops.");
  const marks = markedPieces(text, terms).filter(({ marked }) => marked);
  assert.deepEqual(marks, [{ piece: "hangs", marked: true }]);
});

test("each passage has its own link", () => {
  assert.equal(new Set(passages.map(({ link }) => link)).size, passages.length);
});
