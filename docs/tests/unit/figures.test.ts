import assert from "node:assert/strict";
import { test } from "node:test";
import sharp from "sharp";
import { sideBySide } from "../../.vitepress/figures/compare-model.ts";
import { drawTimeline } from "../../.vitepress/figures/draw-timeline.ts";
import { ALIGNMENTS, layOut, verdict } from "../../.vitepress/figures/layout-model.ts";
import { REFRESH_MS, simulate, STRATEGIES } from "../../.vitepress/figures/timeline-model.ts";
import { decodeText, parseTrace, traceView } from "../../.vitepress/figures/trace.ts";
import { changedWords, diffLines, fold } from "../../tools/line-diff.ts";
import { Repository } from "../../tools/repository.ts";
import { staticFigures, svgFile } from "../../tools/static-figures.ts";
import { makeTrace } from "../fixture.ts";

const run = (strategy, cpuMs, gpuMs, framesInFlight = 2, vsync = false) =>
  simulate({
    strategy,
    cpuMs: [cpuMs].flat(),
    gpuMs,
    framesInFlight,
    vsync,
    swapchainImages: 3,
    acquireBlocks: true,
  });
const near = (actual, expected) =>
  assert.ok(Math.abs(actual - expected) < 1e-6, `${actual} is not ${expected}`);

test("waiting for idle adds CPU and GPU time; frames in flight take the larger", () => {
  for (const [cpu, gpu] of [
    [8, 8],
    [3, 10],
    [10, 3],
  ]) {
    near(run("wait-idle", cpu, gpu).frameMs, cpu + gpu);
    near(run("wait-idle", cpu, gpu).latencyMs, cpu + gpu);
    near(run("per-frame", cpu, gpu, 1).frameMs, cpu + gpu);
    near(run("shared", cpu, gpu).frameMs, Math.max(cpu, gpu));
    near(run("per-frame", cpu, gpu).frameMs, Math.max(cpu, gpu));
  }
});

test("each frame in flight adds a GPU time of latency, but only when the GPU is the limit", () => {
  for (const count of [2, 3, 8]) {
    near(run("per-frame", 4, 8, count).latencyMs, count * 8);
    near(run("per-frame", 7.5, 8, count).latencyMs, count * 8);
    near(run("per-frame", 8, 4, count).latencyMs, 12);
    near(run("shared", 4, 8, count).latencyMs, 16);
  }
});

test("under an uneven load, a UBO per frame beats the second wait from three frames on", () => {
  near(run("per-frame", [2, 14], 8, 2).frameMs, 11);
  near(run("shared", [2, 14], 8, 3).frameMs, 11);
  near(run("per-frame", [2, 14], 8, 3).frameMs, 8);
});

test("the mistakes race when the GPU is slower, and hide when it is not", () => {
  for (const mistake of ["race", "early-write"]) {
    assert.equal(run(mistake, 5, 8).hazardShare, 1);
    assert.equal(run(mistake, 9, 8).hazardShare, 0);
  }
  assert.deepEqual(run("race", 5, 8).writes[50].hits, [49]);
  assert.deepEqual(run("early-write", 5, 8, 3).writes[50].hits, [47]);
});

test("vsync caps the frame rate, and fills the queue to the screen", () => {
  near(run("per-frame", 2, 2, 2, true).frameMs, REFRESH_MS);
  near(run("per-frame", 2, 2, 2, true).displayLatencyMs, 2 * REFRESH_MS);
  assert.ok(run("per-frame", 2, 25, 2, true).frameMs >= 25);
});

test("in every setting the tracks are in order, and only mistakes race", () => {
  for (const strategy of Object.keys(STRATEGIES)) {
    for (const cpu of [1, 8, [2, 30]]) {
      for (const [count, vsync] of [
        [1, false],
        [2, true],
        [3, false],
        [8, true],
      ]) {
        const { spans, writes } = run(strategy, cpu, 8, count, vsync);
        const gpu = spans.filter(({ kind }) => kind === "gpu");
        const cpuTrack = spans.filter(({ kind }) => kind === "work" || kind === "wait");
        for (const track of [gpu, cpuTrack, spans.filter(({ kind }) => kind === "screen")]) {
          assert.ok(track.every((span, i) => i === 0 || span.start >= track[i - 1].end - 1e-6));
        }
        assert.ok(gpu.every(({ start }, i) => start >= writes[i].time));
        assert.ok(
          ["race", "early-write"].includes(strategy) || writes.every((w) => !w.hits.length),
        );
      }
    }
  }
});

test("a wait ends when the frame that it names finishes", () => {
  for (const [strategy, count, behind] of [
    ["wait-idle", 2, 0],
    ["shared", 3, 1],
    ["per-frame", 3, 3],
  ]) {
    const { spans } = run(strategy, 5, 8, count);
    const draws = spans.filter(({ kind }) => kind === "gpu");
    const waits = spans.filter(({ kind }) => kind === "wait");
    assert.ok(waits.length > 100);
    for (const { frame, end, endedBy } of waits) {
      assert.equal(endedBy, frame - behind);
      near(end, draws[endedBy].end);
    }
  }
});

test("a trace gives its frame time, its latency and its caveats", () => {
  const trace = parseTrace(makeTrace(10, { gpu_clock: "estimated", dropped_frames: 7 }));
  near(trace.frameMs, 10);
  assert.equal(trace.latencyMs, undefined);
  near(parseTrace(makeTrace(10)).latencyMs, 14);
  assert.deepEqual(parseTrace(makeTrace(10)).remarks, []);
  assert.match(parseTrace(makeTrace(2).replace('"work"', '"Work"')).remarks[0], /left out: 1/);
  assert.match(trace.remarks.join(" "), /not calibrated.* 7 more frames/);
  assert.deepEqual(traceView(trace, 2, 3), { start: 20, durationMs: 30, renumber: false });
  near(parseTrace(makeTrace(1)).frameMs, 10);
});

test("a trace leaves out the same warm-up as the report", () => {
  const header = new Repository().read("common/timing/profiler.hpp");
  const warmUp = Number(/warm_up_frames = (\d+)/.exec(header)[1]);
  // Frame 0 starts 190 ms earlier, and its GPU work ends 190 ms later.
  const withSlowStart = (frames) =>
    parseTrace(
      makeTrace(frames)
        .replace('"ts":0,"dur":4000', '"ts":-190000,"dur":194000')
        .replace('"dur":8000', '"dur":198000'),
    );
  const [short, long] = [2 * warmUp - 1, 2 * warmUp].map(withSlowStart);
  near(short.frameMs, 20);
  near(short.latencyMs, 24);
  near(long.frameMs, 10);
  near(long.latencyMs, 14);
  assert.equal(long.countedFrames, warmUp);
  assert.match(long.remarks[0], /first 10 frames are not counted/);
});

test("a trace that Windows saved again reads the same", () => {
  const text = makeTrace(2, { device: "größe" });
  const utf16 = () => Buffer.from("\ufeff" + text, "utf16le");
  for (const bytes of [
    Buffer.from(text),
    Buffer.from("\ufeff" + text),
    utf16(),
    utf16().swap16(),
  ]) {
    assert.equal(decodeText(bytes), text);
  }
});

test("a wrong file is refused with its reason", () => {
  const good = makeTrace(2);
  for (const [text, reason] of [
    ["", /empty/],
    [good.slice(0, -9), /not JSON/],
    ["null", /no "traceEvents"/],
    ['{"format_version":1}', /not from --report/],
    ['{"traceEvents":[]}', /not one that a chapter/],
    [makeTrace(2, { format_version: 2 }), /version is 2/],
    [makeTrace(0), /no frames/],
    [good.replace('"dur":4000', '"dur":-1'), /event 2 has no usable/],
    [good.replace('"ts":0', '"ts":1e999'), /no usable/],
    [good.replace('"frame":0', '"frame":"x"'), /no frame number/],
  ]) {
    assert.throws(() => parseTrace(text), reason);
  }
});

test("a hostile or huge trace makes a small picture, with its text as text", async () => {
  const text = makeTrace(50_000).replaceAll('"wait","ts"', '"<script>","ts"');
  const trace = parseTrace(text.replace(/"ts":\d+/g, '"ts":5'));
  const svg = await svgFile("", drawTimeline(trace, traceView(trace, 0, 50_000), 700), []);
  assert.ok(svg.length < 500_000);
  assert.match(svg, /&lt;script&gt;/);
  assert.doesNotMatch(svg, /<script|NaN/);
});

test("every static figure is a file that an SVG reader accepts", async () => {
  for (const [file, svg] of await staticFigures(new Repository())) {
    await assert.doesNotReject(sharp(Buffer.from(svg)).metadata(), file);
  }
});

test("rounding up is always legal and never wastes a whole alignment", () => {
  for (const alignment of ALIGNMENTS) {
    for (let sizeBytes = 4; sizeBytes <= 1024; sizeBytes += 4) {
      const layout = layOut({ sizeBytes, alignment, frames: 2, objects: 2, rule: "round-up" });
      assert.equal(layout.firstIllegal, undefined);
      assert.ok(layout.stride >= sizeBytes && layout.stride < sizeBytes + alignment);
    }
  }
});

test("224 bytes: sizeof passes at 16, and max at 256, but neither at 64", () => {
  const legal = (rule, alignment, frames = 2) =>
    verdict({ sizeBytes: 224, alignment, frames, objects: 1, rule });
  assert.equal(legal("sizeof", 16), "Legal");
  assert.equal(legal("max", 256), "Legal");
  assert.equal(legal("max", 64), "Illegal: offset 224 is not a multiple of 64");
  assert.match(legal("sizeof", 64, 1), /one slice/);
});

test("the changed words are those of edited lines, not of new ones", () => {
  const diff = diffLines(
    ["submit(queue, NO_FENCE);", "}", "int sets = 1;"],
    ["// Something else.", "submit(queue, frame.fence);", "}", "int sets = count_frames();"],
  );
  assert.deepEqual(
    [...changedWords(diff)].map(([{ text }, ranges]) => ranges.map((r) => text.slice(...r)).join()),
    ["NO_FENCE", "frame.fence", "1", "count_frames()"],
  );
});

test("side by side pairs replaced lines, and folding loses none", () => {
  const texts = (rows) =>
    rows.map((row) => row.map((line) => line?.text ?? "_").join("")).join(" ");
  assert.equal(texts(sideBySide(diffLines([..."abcd"], [..."axde"]))), "aa bx c_ dd _e");
  const diff = diffLines([..."abcdefghijklmnop"], [..."abcdefghiXklmnop"]);
  assert.deepEqual(
    fold(diff).map(({ hidden, lines }) => [hidden, lines.length]),
    [
      [true, 6],
      [false, 11],
    ],
  );
});
