import assert from "node:assert/strict";
import { test } from "node:test";
import { sidebar } from "../../.vitepress/sidebar.ts";
import { Repository } from "../../tools/repository.ts";
import { makeRepository } from "../fixture.ts";

/** The titles in each part of the sidebar, for a book with pages of these chapters. */
function partsWith(t, ...numbers) {
  const pages = numbers.map((number) => [`docs/chapters/${number}_some.md`, `# ${number}\n`]);
  const parts = sidebar(makeRepository(t, Object.fromEntries(pages)));
  return Object.fromEntries(parts.map(({ text, items }) => [text, items.map(({ text }) => text)]));
}

test("a chapter's number picks its part of the sidebar, and a reader's own chapter has one", (t) => {
  const parts = partsWith(t, 13, 14, 15, 16, 20);
  assert.deepEqual(parts["Write your own program"], ["13"]);
  assert.deepEqual(parts["Render targets"], ["14", "15"]);
  assert.deepEqual(parts["More chapters"], ["16", "20"]);
});

test("the sidebar has no part for added chapters until there is one", (t) => {
  assert.equal(partsWith(t, 15)["More chapters"], undefined);
});

test("each part of the course has the same name in the sidebar and on the front page", () => {
  const repository = new Repository();
  const frontPage = repository.read("docs/index.md");
  const parts = sidebar(repository)
    .filter(({ items }) =>
      items.some(({ link }) => link.startsWith("/chapters/") && frontPage.includes(link.slice(1))),
    )
    .map(({ text }) => text);
  assert.deepEqual(parts, frontPage.match(/(?<=^## ).+/gm).slice(1, -2));
});

test("every page of the book is in the sidebar", () => {
  const repository = new Repository();
  const links = sidebar(repository).flatMap(({ items }) => items.map(({ link }) => link));
  const missing = repository
    .list("docs")
    .filter((name) => name.endsWith(".md") && name !== "index.md")
    .filter((name) => !links.includes(`/${name.replace(/\.md$/, "")}`));
  assert.deepEqual(missing, []);
});
