// Reads a shader in a worker whenever its text changes. The parser is large, so it is loaded at the
// first change. Some texts would keep it busy for hours, so it is stopped after a time limit.
import { onUnmounted, type Ref, ref, shallowRef, watch } from "vue";
import type { Reading } from "./glsl-block.ts";

/** For one line or declaration, so a long file on a slow device is still read. */
const TIME_LIMIT_MS = 5000;

export function useReading(source: Ref<string>, first: Reading) {
  const reading = shallowRef(first);
  const busy = ref(false);
  let worker: Worker | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;

  function stop() {
    clearTimeout(timer);
    worker?.terminate();
    worker = undefined;
  }

  function read() {
    const text = source.value;
    let line = 1;
    const finish = (result: Reading) => {
      clearTimeout(timer);
      if (text !== source.value) return read();
      reading.value = result;
      busy.value = false;
    };
    const giveUp = (reason: string) => {
      stop();
      finish({ blocks: [], notes: [], problem: { line, text: reason } });
    };
    const slow = "This takes too long to read. Shorten it, or remove its nested macros.";

    busy.value = true;
    worker ??= new Worker(new URL("./glsl-worker.ts", import.meta.url), { type: "module" });
    worker.onerror = ({ message }) =>
      giveUp(
        message
          ? `The figure failed near this line (${message}). Paste only the blocks.`
          : "The GLSL parser could not be loaded. Check your connection, and edit the text again.",
      );
    worker.onmessage = ({ data }: MessageEvent<Reading | number>) => {
      if (typeof data !== "number") return finish(data);
      line = data;
      clearTimeout(timer);
      timer = setTimeout(giveUp, TIME_LIMIT_MS, slow);
    };
    worker.postMessage(text);
  }

  watch(source, () => busy.value || read());
  onUnmounted(stop);
  return { reading, busy };
}
