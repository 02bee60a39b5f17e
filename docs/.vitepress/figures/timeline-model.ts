// A model of the chapters' frame loops: one CPU thread, one queue, and nothing else that takes time.
import { mean, type Span, type Timeline, type Write } from "./timeline.ts";

export const STRATEGIES = {
  "wait-idle": "01: wait until idle",
  shared: "02: one UBO, two waits",
  "per-frame": "03 and later: a UBO per Frame",
  race: "Mistake: one UBO, no second wait",
  "early-write": "Mistake: write before the wait",
};

export interface TimelineSettings {
  strategy: keyof typeof STRATEGIES;
  /** The CPU time of each frame. The list repeats, as with --cpu-load. */
  cpuMs: number[];
  gpuMs: number;
  framesInFlight: number;
  /** The FIFO present mode, at 60 Hz. The next two settings matter only with it. */
  vsync: boolean;
  swapchainImages: number;
  /** Otherwise the acquire returns at once, and the GPU waits for the acquire's semaphore. */
  acquireBlocks: boolean;
}

export interface Simulation extends Timeline {
  frameMs: number;
  /** From the start of a frame's update to the end of its GPU work, and to its refresh. */
  latencyMs: number;
  displayLatencyMs: number;
  /** The share of writes that race with a frame in flight, from 0 to 1. */
  hazardShare: number;
  /** When the measured frames start. By then the queues are as full as they will get. */
  settledAt: number;
}

export const REFRESH_MS = 1000 / 60;
const WARM_UP_FRAMES = 600;
const MEASURED_FRAMES = 240;
const EPSILON = 1e-6;

export function simulate(settings: TimelineSettings): Simulation {
  const { strategy, cpuMs, gpuMs, framesInFlight, vsync, swapchainImages, acquireBlocks } =
    settings;
  const copies = strategy === "per-frame" || strategy === "early-write" ? framesInFlight : 1;
  const spans: Span[] = [];
  const writes: Write[] = [];
  const started: number[] = [];
  const drawn: number[] = [];
  const shown: number[] = [];
  let now = 0;

  for (let frame = 0; frame < WARM_UP_FRAMES + MEASURED_FRAMES; frame++) {
    const waitUntil = (name: string, time = 0, endedBy?: number) => {
      if (time <= now + EPSILON) return;
      spans.push({ kind: "wait", name, frame, start: now, end: time, endedBy });
      now = time;
    };
    const waitFor = (name: string, other: number) => waitUntil(name, drawn[other], other);
    const work = () => {
      started.push(now);
      const end = now + cpuMs[frame % cpuMs.length];
      spans.push({ kind: "work", name: "update and record", frame, start: now, end });
      now = end;
    };
    const write = () => {
      const hits = [];
      for (let other = frame - copies; drawn[other] > now + EPSILON; other -= copies) {
        hits.push(other);
      }
      writes.push({ frame, time: now, hits });
    };

    if (strategy === "early-write") {
      work();
      write();
    }
    waitFor("wait for the fence", frame - framesInFlight);
    // An image is free again once the one after it has reached the screen.
    const imageFree = vsync ? (shown[frame - swapchainImages + 1] ?? 0) : 0;
    if (acquireBlocks) waitUntil("acquire blocks", imageFree);
    if (strategy !== "early-write") {
      work();
      if (strategy === "shared") waitFor("wait for the previous frame", frame - 1);
      write();
    }

    const start = Math.max(now, drawn[frame - 1] ?? 0, imageFree);
    drawn.push(start + gpuMs);
    spans.push({ kind: "gpu", name: "draw", frame, start, end: drawn[frame] });
    const ready = Math.max(drawn[frame], (shown[frame - 1] ?? 0) + REFRESH_MS);
    shown.push(vsync ? Math.ceil(ready / REFRESH_MS - EPSILON) * REFRESH_MS : drawn[frame]);
    if (strategy === "wait-idle") waitFor("wait until idle", frame);
  }

  for (let frame = 0; vsync && frame + 1 < shown.length; frame++) {
    spans.push({
      kind: "screen",
      name: "shown",
      frame,
      start: shown[frame],
      end: shown[frame + 1],
    });
  }

  const sinceStart = (times: number[]) =>
    mean(times.map((time, frame) => time - started[frame]).slice(WARM_UP_FRAMES));
  const refreshCount = vsync ? Math.ceil(now / REFRESH_MS) : 0;
  return {
    spans,
    writes,
    refreshes: Array.from({ length: refreshCount }, (_, i) => i * REFRESH_MS),
    framesInFlight: strategy === "wait-idle" ? undefined : framesInFlight,
    frameMs: (drawn.at(-1)! - drawn[WARM_UP_FRAMES - 1]) / MEASURED_FRAMES,
    latencyMs: sinceStart(drawn),
    displayLatencyMs: sinceStart(shown),
    hazardShare: mean(writes.slice(WARM_UP_FRAMES).map(({ hits }) => (hits.length > 0 ? 1 : 0))),
    settledAt: started[WARM_UP_FRAMES],
  };
}

/** What to draw of a simulation. The scale ignores the strategy, so that strategies compare. */
export function simulationView(settings: TimelineSettings, simulation: Simulation) {
  const serialMs = mean(settings.cpuMs) + settings.gpuMs;
  const durationMs = Math.max(
    3 * serialMs,
    (settings.framesInFlight + 2) * settings.gpuMs,
    settings.vsync ? 5 * REFRESH_MS : 0,
  );
  return { start: simulation.settledAt, durationMs, renumber: true };
}
