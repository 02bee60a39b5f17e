// Reads a file that --trace wrote. It comes from the reader's disk, so nothing in it is trusted.
import { mean, type Span, type Timeline } from "./timeline.ts";

export const MAX_TRACE_BYTES = 64 * 1024 * 1024;
const MAX_MICROSECONDS = Number.MAX_SAFE_INTEGER / 2;
const MAX_TEXT = 120;
/** As `Profiler::warm_up_frames` in common/timing/profiler.hpp. */
const WARM_UP_FRAMES = 10;

export interface Trace extends Timeline {
  program: string;
  device: string;
  /** What the reader should know before believing the picture. */
  remarks: string[];
  /** When each frame's first CPU span starts, in order. */
  frameStarts: number[];
  /** How many frames the two means cover. */
  countedFrames: number;
  frameMs?: number;
  latencyMs?: number;
}

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null;
const isTime = (value: unknown): value is number =>
  typeof value === "number" && Math.abs(value) < MAX_MICROSECONDS;
const text = (value: unknown, fallback: string) =>
  typeof value === "string" ? value.slice(0, MAX_TEXT) : fallback;

function readSpans(events: unknown[]): Span[] {
  const spans: Span[] = [];
  events.forEach((event, index) => {
    if (!isObject(event) || event.ph !== "X") return;
    const { cat: kind, ts, dur, args } = event;
    if (kind !== "work" && kind !== "wait" && kind !== "gpu") return;
    const frame = isObject(args) ? args.frame : undefined;
    if (!isTime(ts) || !isTime(dur) || dur < 0) {
      throw new Error(`its event ${index} has no usable "ts" and "dur"`);
    }
    if (typeof frame !== "number" || !Number.isSafeInteger(frame) || frame < 0) {
      throw new Error(`its event ${index} has no frame number`);
    }
    const name = text(event.name, kind);
    spans.push({ kind, name, frame, start: ts / 1000, end: (ts + dur) / 1000 });
  });
  return spans.sort((a, b) => a.start - b.start);
}

function frameStartsOf(spans: Span[]): number[] {
  const starts = new Map<number, number>();
  for (const { kind, frame, start } of spans) {
    if (kind !== "gpu" && !starts.has(frame)) starts.set(frame, start);
  }
  return [...starts.values()];
}

/** The means as the program's report has them: a long enough run leaves out its warm-up. */
function meansOf(spans: Span[]) {
  const frameCount = spans.reduce((count, { frame }) => Math.max(count, frame + 1), 0);
  const firstCounted = frameCount >= 2 * WARM_UP_FRAMES ? WARM_UP_FRAMES : 0;
  const counted = spans.filter(({ frame }) => frame >= firstCounted);
  const cpu = counted.filter(({ kind }) => kind !== "gpu");
  const countedFrames = new Set(cpu.map(({ frame }) => frame)).size;
  const elapsedMs = cpu.reduce((most, { end }) => Math.max(most, end - cpu[0].start), 0);

  // The latency starts with the frame's last update or, if it has none, after its acquire.
  const starts = new Map<number, number>();
  for (const { name, frame, start, end } of cpu) {
    if (name === "update") starts.set(frame, start);
    if (name === "acquire" && !starts.has(frame)) starts.set(frame, end);
  }
  const latencies = counted
    .filter(({ kind, frame }) => kind === "gpu" && starts.has(frame))
    .map(({ frame, end }) => end - starts.get(frame)!);
  return {
    hasWarmUp: counted.length < spans.length,
    countedFrames,
    frameMs: elapsedMs > 0 ? elapsedMs / countedFrames : undefined,
    latencyMs: latencies.length > 0 ? mean(latencies) : undefined,
  };
}

/** Chapters write UTF-8, but a copy made with Windows PowerShell's ">" is UTF-16, and says so. */
export function decodeText(bytes: Uint8Array): string {
  const mark = (bytes[0] << 8) | bytes[1];
  const encoding = mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding).decode(bytes);
}

/** Throws an Error whose message completes "This file cannot be drawn: ". */
export function parseTrace(json: string): Trace {
  let file: unknown;
  try {
    file = JSON.parse(json);
  } catch {
    throw new Error(json.trim() === "" ? "it is empty" : "it is not JSON, or its end is missing");
  }
  if (!isObject(file) || !Array.isArray(file.traceEvents)) {
    throw new Error('it has no "traceEvents". Choose a file from --trace, not from --report');
  }
  const about = isObject(file.otherData) ? file.otherData : {};
  if (typeof about.format_version !== "number") {
    throw new Error("it is a trace, but not one that a chapter's --trace wrote");
  }
  if (about.format_version !== 1) {
    throw new Error(`its format version is ${about.format_version}, and this page reads version 1`);
  }

  const spans = readSpans(file.traceEvents);
  const frameStarts = frameStartsOf(spans);
  if (frameStarts.length === 0) throw new Error("it holds no frames");
  const { hasWarmUp, countedFrames, frameMs, latencyMs } = meansOf(spans);

  const remarks = [];
  if (hasWarmUp) {
    remarks.push(`As in the program's report, the first ${WARM_UP_FRAMES} frames are not counted.`);
  }
  if (latencyMs === undefined)
    remarks.push("The trace has no GPU times, so the latency is unknown.");
  const foreign =
    file.traceEvents.filter((event) => isObject(event) && event.ph !== "M").length - spans.length;
  if (foreign > 0) remarks.push(`Events of unknown kinds are left out: ${foreign}.`);
  const estimated = about.gpu_clock === "estimated";
  if (estimated) {
    remarks.push(
      "The GPU's clock was not calibrated against the CPU's. So the GPU track may be shifted in time, and the latency is unknown.",
    );
  }
  if (typeof about.dropped_frames === "number" && about.dropped_frames > 0) {
    remarks.push(`The program drew ${about.dropped_frames} more frames than the trace holds.`);
  }
  return {
    spans,
    writes: [],
    refreshes: [],
    program: text(about.program, "an unnamed program"),
    device: text(about.device, "an unnamed device"),
    remarks,
    frameStarts,
    countedFrames,
    frameMs,
    latencyMs: estimated ? undefined : latencyMs,
  };
}

/** The stretch of time that `count` frames take, from the frame at position `first`. */
export function traceView({ frameStarts, spans }: Trace, first: number, count: number) {
  const start = frameStarts[first];
  const end = frameStarts[first + count] ?? spans.reduce((end, s) => Math.max(end, s.end), start);
  return { start, durationMs: Math.max(end - start, 0.001), renumber: false };
}
