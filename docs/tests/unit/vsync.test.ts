// Chapter 03's section "With vsync" against the timeline's model, which its numbers come from.
import assert from "node:assert/strict";
import { test } from "node:test";
import { TIMELINE_PRESETS } from "../../.vitepress/figures/presets.ts";
import { REFRESH_MS, simulate } from "../../.vitepress/figures/timeline-model.ts";
import { Repository } from "../../tools/repository.ts";

const page = new Repository().read("docs/chapters/03_per_frame_sets.md");
const section = /^## With vsync$[^]*?^## /m.exec(page)[0];
const TABLE_ROW = /^\| (\d) \| (\d) \| (.*) \| (.*) \|$/gm;

const { vsync: blocking, "vsync-early-acquire": early } = TIMELINE_PRESETS;
const ms = (value) => `${value.toFixed(1)} ms`;
const rate = (settings) => (1000 / simulate(settings).frameMs).toFixed(1);
const latency = (settings) => simulate(settings).displayLatencyMs;

test("the table's latencies are the model's, and every row has the display's rate", () => {
  const rows = [...section.matchAll(TABLE_ROW)];
  assert.equal(rows.length, 5);
  for (const [row, images, frames, ...latencies] of rows) {
    const counts = { swapchainImages: +images, framesInFlight: +frames };
    const cases = [blocking, early].map((preset) => ({ ...preset, ...counts }));
    assert.deepEqual(latencies, cases.map(latency).map(ms), row);
    assert.deepEqual(cases.map(rate), ["60.0", "60.0"], row);
  }
});

test("the prose has no time or rate but the model's", () => {
  const numbers = section.replace(TABLE_ROW, "").match(/[\d.]+ (ms|Hz|frames a second)( of .PU)?/g);
  assert.deepEqual(
    new Set(numbers),
    new Set([
      `${Number(rate(blocking))} frames a second`,
      `${Math.round(1000 / REFRESH_MS)} Hz`,
      ms(REFRESH_MS),
      `${blocking.cpuMs} ms of CPU`,
      `${blocking.gpuMs} ms of GPU`,
    ]),
  );
});

test("chapters 01 to 03 have the same rate, until a frame's work exceeds a refresh period", () => {
  for (const preset of [blocking, early]) {
    const rates = (load) =>
      ["wait-idle", "shared", "per-frame"].map((strategy) =>
        rate({ ...preset, ...load, strategy }),
      );
    assert.deepEqual(rates({}), ["60.0", "60.0", "60.0"]);
    assert.deepEqual(rates({ cpuMs: [10], gpuMs: 10 }), ["50.0", "60.0", "60.0"]);
  }
});

test("the loop blocks in the acquire, or else in the wait for the fence", () => {
  const waits = (preset) => {
    const { spans, settledAt } = simulate(preset);
    const settled = spans.filter(({ kind, start }) => kind === "wait" && start >= settledAt);
    return [...new Set(settled.map(({ name }) => name))];
  };
  assert.deepEqual(waits(blocking), ["acquire blocks"]);
  assert.deepEqual(waits(early), ["wait for the fence"]);
});

test("an image adds a refresh period; a frame in flight does so only if the acquire returns at once", () => {
  for (let swapchainImages = 2; swapchainImages < 5; swapchainImages++) {
    for (let framesInFlight = 1; framesInFlight < 8; framesInFlight++) {
      const added = (preset, count) => {
        const settings = { ...preset, swapchainImages, framesInFlight };
        const more = latency({ ...settings, [count]: settings[count] + 1 });
        return ms(more - latency(settings) + 1e-6); // So that no rounding error gives "-0.0".
      };
      assert.equal(added(blocking, "swapchainImages"), ms(REFRESH_MS));
      assert.equal(added(early, "swapchainImages"), ms(REFRESH_MS));
      assert.equal(added(blocking, "framesInFlight"), ms(0));
      assert.equal(added(early, "framesInFlight"), ms(REFRESH_MS));
    }
  }
});
