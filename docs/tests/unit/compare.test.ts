import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { parsePatch } from "diff";
import { compareFiles } from "../../.vitepress/figures/compare-model.ts";
import { splitLines } from "../../tools/line-diff.ts";
import { pairFiles } from "../../tools/pair-files.ts";
import { Repository } from "../../tools/repository.ts";

const repository = new Repository();
const chapters = repository.chapters();

function onThePage(from, to) {
  const linesOf = (file) => splitLines(repository.read(file));
  return compareFiles(repository.files(from), repository.files(to), linesOf)
    .filter(({ added, removed }) => added + removed > 0)
    .map(({ paths: { before = "/dev/null", after = "/dev/null" }, added, removed }) =>
      [before, after, added, removed].join(" "),
    );
}

function inTheTerminal(...names) {
  const options = { cwd: repository.root, encoding: "utf8" };
  return parsePatch(execFileSync("bash", ["run", "diff", ...names], options))
    .filter(({ hunks }) => hunks.length > 0)
    .map(({ oldFileName, newFileName, hunks }) => {
      const count = (sign) =>
        hunks.flatMap(({ lines }) => lines.filter((l) => l[0] === sign)).length;
      return [oldFileName, newFileName, count("+"), count("-")].join(" ");
    });
}

test("./run diff NN starts from the same chapter as the book, with the same files and counts", () => {
  for (const chapter of chapters.slice(1)) {
    assert.deepEqual(inTheTerminal(chapter), onThePage(repository.chapterBefore(chapter), chapter));
  }
});

test("./run diff NN MM has the files and counts of the Compare page", () => {
  const pairs = chapters.flatMap((from) => chapters.map((to) => [from, to]));
  const step = process.env.FIF_FULL_TESTS ? 4 : 22;
  for (const pair of pairs.filter((_, i) => i % step === 2)) {
    assert.deepEqual(inTheTerminal(...pair), onThePage(...pair), pair.join(" "));
  }
});

test("a shader is paired with its namesake, its relative, or another of its stage", () => {
  assert.deepEqual(
    pairFiles(
      ["s/land.vert", "s/land.frag", "s/sky.vert", "s/gone.glsl"],
      ["s/blur.vert", "s/land_lit.vert", "own/sky.vert", "s/cube.frag"],
    ),
    [
      { before: undefined, after: "s/blur.vert" },
      { before: "s/land.vert", after: "s/land_lit.vert" },
      { before: "s/sky.vert", after: "own/sky.vert" },
      { before: "s/land.frag", after: "s/cube.frag" },
      { before: "s/gone.glsl" },
    ],
  );
});
