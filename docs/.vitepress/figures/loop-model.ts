// Runs the lines of a chapter's real frame loop against a model of Vulkan. The GPU is as slow as it
// may be: it finishes nothing until the CPU waits, which is what a correct loop must allow for.

export interface Cell {
  name: string;
  value: string;
  /** The frame index whose colour it takes. It has none while it is unsignalled, or empty. */
  frameIndex?: number;
  bad?: boolean;
}

export interface Moment {
  /** The line that has just run, or in which the CPU is blocked. */
  line: number;
  note: string;
  /** The CPU is blocked, or has raced. */
  notable: boolean;
  rows: Record<"cpu" | "queue" | "fences" | "acquired" | "rendered" | "uniforms", Cell[]>;
}

const OPERATIONS = {
  nothing:
    /^(void run\(\) \{|size_t frame_index = 0;|while \(app\.next_frame\(\)\) \{|if \(!image\) continue;|\})$/,
  choose: /^Frame& frame = (only_frame|frames\[frame_index\]);$/,
  waitOwn: /^wait_for\(frame\);$/,
  waitPrevious:
    /^wait_for\(frames\[\(frame_index \+ frames\.size\(\) - 1\) % frames\.size\(\)\]\);$/,
  waitIdle: /^wait_for_gpu\(\);$/,
  acquire: /= swapchain\.acquire\(frame\.image_acquired\);$/,
  update: /= scene\.update\(/,
  record: /^record\(frame, \*image\);$/,
  write: /^(frame\.)?uniform_buffer\.write\(0, uniforms\);$/,
  submit: /^submit\(frame, \*image\);$/,
  present: /^swapchain\.present\(\*image\);$/,
  advance: /^frame_index = \(frame_index \+ 1\) % frames\.size\(\);$/,
};
type Operation = keyof typeof OPERATIONS;

function operationOf(line: string): Operation {
  const found = Object.entries(OPERATIONS).find(([, pattern]) => pattern.test(line.trim()));
  if (!found) throw new Error(`loop-model.ts does not know what this line does: ${line.trim()}`);
  return found[0] as Operation;
}

/** The order in which acquire returns images. Any would be legal. */
const IMAGE_ORDER = [1, 2, 0];
const imageOf = (frame: number) => IMAGE_ORDER[frame % IMAGE_ORDER.length];

export function stepThrough(lines: string[], frames: number): Moment[] {
  const operations = lines.map(operationOf);
  const hasFences = operations.includes("waitOwn");
  const framesInFlight = operations.includes("advance") ? 2 : 1;
  const copies = lines.some((line) => line.includes("frame.uniform_buffer")) ? framesInFlight : 1;

  // For each object, the frame for which it was signalled or written.
  type Sync = (number | undefined)[];
  const queue: { kind: "draw" | "present"; frame: number; raced?: boolean }[] = [];
  const acquired: Sync = Array(framesInFlight).fill(undefined);
  const rendered: Sync = Array(IMAGE_ORDER.length).fill(undefined);
  const written: Sync = Array(copies).fill(undefined);
  const draws = () => queue.filter(({ kind }) => kind === "draw");
  const pendingIn = (index: number) =>
    draws().find((draw) => draw.frame % framesInFlight === index);

  const nameOf = (index: number) => (framesInFlight > 1 ? `frames[${index}]` : "only_frame");
  const moments: Moment[] = [];
  let [frame, line] = [0, 0];

  function show(note: string, cpu: "running" | "blocked" | "racing" = "running") {
    // A submit consumes its semaphore as soon as the queue reaches it.
    if (queue[0]?.kind === "draw") acquired[queue[0].frame % framesInFlight] = undefined;
    const signal = (name: string, by?: number): Cell =>
      by === undefined
        ? { name, value: "unsignalled" }
        : { name, value: "signalled", frameIndex: by % framesInFlight };
    const slice = (holds: number | undefined, i: number): Cell => {
      const reader = draws().find((draw) => draw.frame % copies === i);
      return {
        name: holds === undefined ? "not written" : `frame ${holds}'s data`,
        value: reader ? `read by frame ${reader.frame}` : "not in use",
        frameIndex: holds === undefined ? undefined : holds % framesInFlight,
        bad: reader?.raced,
      };
    };
    const index = frame % framesInFlight;
    const rows = {
      cpu: [
        {
          name: `frame ${frame}, using ${nameOf(index)}`,
          value: cpu === "blocked" ? "blocked" : "running",
          frameIndex: cpu === "blocked" ? undefined : index,
        },
      ],
      queue: queue.map(({ kind, frame, raced }, i) => ({
        name: `${kind} ${frame}`,
        value: i === 0 && kind === "draw" ? "running" : "queued",
        frameIndex: frame % framesInFlight,
        bad: raced,
      })),
      fences: hasFences
        ? acquired.map((_, i) => signal(nameOf(i), pendingIn(i) ? undefined : i))
        : [],
      acquired: acquired.map((by, i) => signal(nameOf(i), by)),
      rendered: rendered.map((by, i) => signal(`image ${i}`, by)),
      uniforms: written.map(slice),
    };
    moments.push({ line, note, notable: cpu !== "running", rows });
  }

  /** Runs what is first in the queue, and says what happened. */
  function runQueue(): string {
    const { kind, frame } = queue.shift()!;
    rendered[imageOf(frame)] = kind === "draw" ? frame : undefined;
    const semaphore = `image ${imageOf(frame)}'s render_finished`;
    if (kind === "present")
      return `The present of frame ${frame} waits on ${semaphore}, which unsignals it.`;
    const fence = hasFences ? ` and the fence of ${nameOf(frame % framesInFlight)}` : "";
    return `The GPU completes frame ${frame}, and signals ${semaphore}${fence}.`;
  }

  function waitFor(index: number) {
    const draw = pendingIn(index);
    const fence = `The fence of ${nameOf(index)}`;
    if (!draw) return show(`${fence} is already signalled, so the wait returns at once.`);
    show(
      `${fence} is unsignalled until frame ${draw.frame} completes, so the CPU is blocked.`,
      "blocked",
    );
    while (queue[0] !== draw) show(runQueue(), "blocked");
    show(`${runQueue()} The wait returns.`);
    show(`${runQueue()} The fence was signalled before this.`);
  }

  const run: Record<Operation, () => void> = {
    nothing() {},
    choose: () => show(`Frame ${frame} uses ${nameOf(frame % framesInFlight)}.`),
    waitOwn: () => waitFor(frame % framesInFlight),
    waitPrevious: () => waitFor((frame + framesInFlight - 1) % framesInFlight),
    waitIdle() {
      show("The queue still has work, so vkQueueWaitIdle blocks the CPU.", "blocked");
      while (queue.length > 1) show(runQueue(), "blocked");
      show(`${runQueue()} The queue is empty, and the wait returns.`);
    },
    acquire() {
      acquired[frame % framesInFlight] = frame;
      const when = "Here the image is already free, so image_acquired is signalled at once.";
      show(`The acquire returns image ${imageOf(frame)}. ${when}`);
    },
    update: () =>
      show("The new matrices are stored in a local variable, which the GPU does not read."),
    record: () =>
      show("The commands refer to the uniform buffer. Recording does not read its contents."),
    write() {
      const readers = draws().filter((draw) => draw.frame % copies === frame % copies);
      written[frame % copies] = frame;
      for (const reader of readers) reader.raced = true;
      if (readers.length === 0)
        return show("No frame in flight reads these bytes, so the write is safe.");
      show(
        `The race: frame ${readers[0].frame} is still being drawn, and the CPU overwrites its matrices.`,
        "racing",
      );
    },
    submit() {
      const first = queue.push({ kind: "draw", frame }) === 1;
      const reset = hasFences ? "The fence is reset, and the frame" : "The frame";
      const next = first
        ? "The GPU waits on image_acquired, which unsignals it, and starts."
        : "Earlier work is still in the queue.";
      show(`${reset} is submitted. ${next}`);
    },
    present() {
      queue.push({ kind: "present", frame });
      show(`The present is queued. It will wait on image ${imageOf(frame)}'s render_finished.`);
    },
    advance: () => show(`The next frame will use ${nameOf((frame + 1) % framesInFlight)}.`),
  };
  for (; frame < frames; frame++) {
    for (line = 0; line < lines.length; line++) run[operations[line]]();
  }
  return moments;
}
