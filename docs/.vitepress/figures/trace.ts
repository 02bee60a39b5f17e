// Reads a file that --trace wrote. It comes from the reader's disk, so nothing in it is trusted.
import { mean, type Span, type Timeline } from "./timeline.ts";

export const MAX_TRACE_BYTES = 64 * 1024 * 1024;
const MAX_MICROSECONDS = Number.MAX_SAFE_INTEGER / 2;
const MAX_TEXT = 120;

export interface Trace extends Timeline {
  program: string;
  device: string;
  /** What the reader should know before believing the picture. */
  remarks: string[];
  /** When each frame's first CPU span starts, in order. */
  frameStarts: number[];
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

/** When each frame's first span of that sort starts. */
function firstStarts(spans: Span[], wanted: (span: Span) => boolean): Map<number, number> {
  const starts = new Map<number, number>();
  for (const span of spans) {
    if (wanted(span) && !starts.has(span.frame)) starts.set(span.frame, span.start);
  }
  return starts;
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
  const frameStarts = [...firstStarts(spans, ({ kind }) => kind !== "gpu").values()];
  if (frameStarts.length === 0) throw new Error("it holds no frames");
  const updates = firstStarts(spans, ({ name }) => name === "update");
  const latencies = spans
    .filter(({ kind, frame }) => kind === "gpu" && updates.has(frame))
    .map(({ frame, end }) => end - updates.get(frame)!);
  const elapsedMs = frameStarts.at(-1)! - frameStarts[0];

  const remarks = [];
  if (latencies.length === 0)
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
    frameMs: elapsedMs > 0 ? elapsedMs / (frameStarts.length - 1) : undefined,
    latencyMs: latencies.length > 0 && !estimated ? mean(latencies) : undefined,
  };
}

/** The stretch of time that `count` frames take, from the frame at position `first`. */
export function traceView({ frameStarts, spans }: Trace, first: number, count: number) {
  const start = frameStarts[first];
  const end = frameStarts[first + count] ?? spans.reduce((end, s) => Math.max(end, s.end), start);
  return { start, durationMs: Math.max(end - start, 0.001), renumber: false };
}
