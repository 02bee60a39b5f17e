// Draws the CPU and GPU tracks of a simulation or of a trace, and with vsync the screen's.
import {
  arrow,
  box,
  CENTRED,
  cross,
  DANGER,
  dot,
  drawing,
  FAINT,
  fitting,
  frameColour,
  label,
  legend,
  type LegendItem,
  MUTED,
  ON_FILL,
  pointer,
  rule,
  swatch,
} from "./drawing.ts";
import type { Span, Timeline } from "./timeline.ts";

export interface View {
  start: number;
  durationMs: number;
  /** Count the frames in view from 0. */
  renumber: boolean;
  /** The tracks alone, with no axis or legend. */
  bare?: boolean;
  /** For a reader who has not met the frame index yet. The colours still follow it. */
  hideFrameIndex?: boolean;
}

const TRACK_HEIGHT = 38;
const CPU_TOP = 14;
const GPU_TOP = 78;
const SCREEN_TOP = 128;
const TOPS = { work: CPU_TOP, wait: CPU_TOP, gpu: GPU_TOP, screen: SCREEN_TOP };
/** A trace may hold any number of spans at one instant. */
const MAX_SPANS = 1000;
const REFRESH_LINE = { "stroke-dasharray": "3 3", "stroke-opacity": 0.7 };

/** Round numbers from 0 to `duration`, at most `most` + 1 of them. */
function ticks(duration: number, most: number): number[] {
  const decade = 10 ** Math.floor(Math.log10(duration / most));
  const step = decade * [1, 2, 5, 10].find((factor) => decade * factor >= duration / most)!;
  const length = Math.floor(duration / step) + 1;
  return Array.from({ length }, (_, i) => Number((i * step).toPrecision(6)));
}

export function drawTimeline(timeline: Timeline, view: View, width: number) {
  const end = view.start + view.durationMs;
  const hasScreen = timeline.refreshes.length > 0;
  const [origin, right] = [hasScreen ? 52 : 36, width - 6];
  const axis = (hasScreen ? SCREEN_TOP : GPU_TOP) + TRACK_HEIGHT + 8;
  const x = (time: number) =>
    origin + (right - origin) * Math.min(1, Math.max(0, (time - view.start) / view.durationMs));
  const inView = (time: number) => time > view.start && time <= end;

  const spans = timeline.spans
    .filter((span) => x(span.end) - x(span.start) > 0.05)
    .slice(0, MAX_SPANS);
  const writes = timeline.writes.filter(({ time }) => inView(time));
  const refreshes = timeline.refreshes.filter(inView);
  const hit = new Set(timeline.writes.flatMap(({ hits }) => hits));
  const offset = view.renumber ? Math.min(...spans.map(({ frame }) => frame)) : 0;
  const { framesInFlight } = timeline;
  const finishes = framesInFlight
    ? spans.filter(({ kind, end }) => kind === "gpu" && inView(end))
    : [];
  const ended = spans.filter(({ endedBy, end }) => endedBy !== undefined && inView(end));

  function drawSpan({ kind, name, frame, start, end, endedBy }: Span) {
    const top = TOPS[kind];
    const [left, w] = [x(start), x(end) - x(start)];
    const number = frame - offset;
    const index = framesInFlight && number % framesInFlight;
    const hasIndex = index !== undefined && kind !== "screen" && !view.hideFrameIndex;
    const named = (word: string, n?: number) => (n === undefined ? [] : [`${word} ${n}`]);
    const awaited = endedBy === undefined ? undefined : endedBy - offset;
    const texts = (
      kind === "wait"
        ? [
            [name, "wait"],
            [...named("for frame", awaited), ...named("for", awaited)],
          ]
        : [[`frame ${number}`, `${number}`], hasIndex ? [`frames[${index}]`, `[${index}]`] : []]
    ).flatMap((choices) => fitting(choices, w) ?? []);
    const paint = {
      class: kind,
      ...(kind === "wait" ? FAINT : { fill: frameColour(index ?? number) }),
      ...(kind === "gpu" && hit.has(frame) && { stroke: DANGER, "stroke-width": 2 }),
    };
    const tip = `Frame ${number}: ${name}, ${(end - start).toFixed(2)} ms`;
    const ink = { ...CENTRED, ...(kind === "wait" ? MUTED : { fill: ON_FILL }) };
    return [
      box(left + 0.5, top, w - 1, TRACK_HEIGHT, paint, tip),
      texts.map((text, i) =>
        label(left + w / 2, top + 30 + 14 * i - 7 * texts.length, text, {
          ...ink,
          "pointer-events": "none",
        }),
      ),
    ];
  }

  const colouredBy = framesInFlight ? "frame index" : "frame";
  const work = view.hideFrameIndex ? "a frame's work" : `work, coloured by ${colouredBy}`;
  const items: LegendItem[] = [
    [work, swatch({ fill: frameColour(0) })],
    ["CPU waits", swatch(FAINT)],
  ];
  if (writes.length > 0) items.push(["uniform write", (x, y) => pointer(x, y + 4)]);
  if (framesInFlight) items.push(["fence signals", dot]);
  if (ended.length > 0) items.push(["wait ends", (x, y) => arrow(x, y + 7, y - 7)]);
  if (hit.size > 0) items.push(["write races with the GPU", cross]);
  if (refreshes.length > 0)
    items.push(["display refresh", (x, y) => rule(x, y - 7, y + 8, REFRESH_LINE)]);
  const key = legend(items, axis + 24, width);

  const description = `CPU and GPU tracks over ${view.durationMs.toFixed(1)} milliseconds`;
  return drawing(width, view.bare ? axis : key.bottom, description, [
    label(0, CPU_TOP + 23, "CPU", { "font-weight": 600 }),
    label(0, GPU_TOP + 23, "GPU", { "font-weight": 600 }),
    hasScreen && label(0, SCREEN_TOP + 23, "Screen", { "font-weight": 600 }),
    !view.bare &&
      ticks(view.durationMs, Math.max(2, width / 64)).map((ms) => {
        const at = x(view.start + ms);
        return [
          rule(at, CPU_TOP, axis, { "stroke-opacity": 0.12 }),
          label(at, axis + 13, ms === 0 ? "0 ms" : `${ms}`, {
            ...MUTED,
            "text-anchor": at > right - 12 ? "end" : "middle",
          }),
        ];
      }),
    spans.map(drawSpan),
    finishes.map(({ end }) => dot(x(end), GPU_TOP - 2, { class: "signal" })),
    ended.map(({ end }) => arrow(x(end), GPU_TOP, CPU_TOP + TRACK_HEIGHT + 1, { class: "wake" })),
    refreshes.map((time) =>
      rule(x(time), GPU_TOP - 8, axis, { ...REFRESH_LINE, class: "refresh" }),
    ),
    writes.map(({ time, hits }) =>
      hits.length === 0
        ? pointer(x(time), CPU_TOP - 1, { class: "write" })
        : [
            pointer(x(time), CPU_TOP - 1, { class: "write", fill: DANGER }),
            rule(x(time), CPU_TOP, GPU_TOP, { stroke: DANGER, "stroke-width": 1.5 }),
            cross(x(time), GPU_TOP - 9, { class: "hazard" }),
          ],
    ),
    !view.bare && key.shapes,
  ]);
}
