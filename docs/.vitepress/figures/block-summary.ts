// A block's size, and how far apart its copies must be on a GPU.
import { type BlockLayout, type Kind, roundUp } from "./block-model.ts";
import { GPUS } from "./layout-model.ts";
import type { Readout } from "./readouts.ts";

export const KIND_NAMES: Record<Kind, string> = {
  uniform: "uniform buffer",
  storage: "storage buffer",
  push: "push constants",
  reference: "buffer reference",
  record: "shader record",
};
const GUARANTEED_PUSH_BYTES = 128;
const bytes = (count: number) => `${count.toLocaleString("en")} bytes`;

interface Summary {
  readouts: Readout[];
  explanation: string;
  /** What a slice's offset must be a multiple of, if the block has a stride. */
  alignment?: number;
}

export function summarize(block: BlockLayout, gpu: string): Summary {
  const { kind, size, start } = block;
  const array = block.fields.find(({ name }) => name === block.runtimeArray);
  const value = array ? `${array.offset} + ${array.strides[0]} × n bytes` : bytes(size);
  const readouts = [{ name: "Size", value }];
  if (kind === "record") {
    return { readouts, explanation: "The shader binding table sets the stride between records." };
  }
  if (kind === "push") {
    const [offset, end] = [start - (start % 4), roundUp(size, 4)];
    readouts.push({ name: "Range", value: `${bytes(end - offset)} at offset ${offset}` });
    const limit = ` Check maxPushConstantsSize, which may be only ${GUARANTEED_PUSH_BYTES}.`;
    const explanation = "Push constants are not in a buffer, so they have no stride.";
    return { readouts, explanation: explanation + (end > GUARANTEED_PUSH_BYTES ? limit : "") };
  }

  const [alignment, limit] = {
    uniform: [GPUS[gpu].uniform, "this GPU's minUniformBufferOffsetAlignment"] as const,
    storage: [GPUS[gpu].storage, "this GPU's minStorageBufferOffsetAlignment"] as const,
    reference: [block.referenceAlignment, "the block's buffer_reference_align"] as const,
  }[kind];
  const rule = `stride is the size rounded up to a multiple of ${alignment}, ${limit}.`;
  if (array) return { readouts, explanation: `n is the length of ${array.name}. The ${rule}` };
  readouts.push({ name: "Stride between slices", value: bytes(roundUp(size, alignment)) });
  return { readouts, explanation: `The ${rule}`, alignment };
}
