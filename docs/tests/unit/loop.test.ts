// The step-through, on the chapters' real loops.
import assert from "node:assert/strict";
import { test } from "node:test";
import { stepThrough } from "../../.vitepress/figures/loop-model.ts";
import { frameLoop } from "../../tools/frame-loop.ts";
import { Repository } from "../../tools/repository.ts";

const PROGRAMS = ["01", "02", "03", "mistake_shared_ubo"];
function steps(program) {
  const lines = frameLoop(new Repository(), program);
  return stepThrough(lines, 8).map((moment) => ({ ...moment, text: lines[moment.line].trim() }));
}
const draws = ({ rows }) => rows.queue.filter(({ name }) => name.startsWith("draw"));
const signalled = (cells) => cells.filter(({ value }) => value === "signalled").length;

test("each loop blocks in its own wait, and only the mistake races", () => {
  const facts = PROGRAMS.map(steps).map((moments) => [
    [...new Set(moments.filter(({ rows }) => rows.cpu[0].value === "blocked").map((m) => m.text))]
      .map((text) => text.slice(0, 15))
      .join(),
    Math.max(...moments.map((moment) => draws(moment).length)),
    moments.some(({ rows }) => rows.uniforms.some(({ bad }) => bad)),
  ]);
  assert.deepEqual(facts, [
    ["wait_for_gpu();", 1, false],
    ["wait_for(frames", 1, false],
    ["wait_for(frame)", 2, false],
    ["wait_for(frame)", 2, true],
  ]);
});

test("no semaphore is signalled twice, and a fence is unsignalled only while its frame is queued", () => {
  for (const program of PROGRAMS) {
    steps(program).forEach((moment, i, moments) => {
      const { rows, text, note } = moment;
      const before = moments[i - 1]?.rows;
      if (text.includes("acquire(")) {
        assert.equal(signalled(rows.acquired), signalled(before.acquired) + 1);
      }
      if (note.startsWith("The GPU completes")) {
        assert.equal(signalled(rows.rendered), signalled(before.rendered) + 1);
      }
      if (program !== "01") assert.equal(signalled(rows.fences), 2 - draws(moment).length);
    });
  }
});

test("a fence's wait returns before the present has consumed its semaphore", () => {
  const { rows } = steps("03").find(({ note }) => note.endsWith("The wait returns."));
  assert.equal(rows.queue[0].name, "present 0");
  assert.equal(signalled(rows.rendered), 1);
});

test("a line that the model does not know is refused, not skipped", () => {
  assert.throws(() => stepThrough(["vkDeviceWaitIdle(device);"], 1), /does not know.*WaitIdle/);
});
