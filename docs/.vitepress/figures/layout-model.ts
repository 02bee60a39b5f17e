// Where the slices of a uniform buffer lie, for a stride that is right and for two that may not be.

export const STRIDE_RULES = {
  "round-up": {
    formula: "round up",
    stride: (size: number, alignment: number) => Math.ceil(size / alignment) * alignment,
  },
  sizeof: { formula: "sizeof", stride: (size: number) => size },
  max: { formula: "max(size, alignment)", stride: Math.max },
};
export type StrideRule = keyof typeof STRIDE_RULES;

/**
 * minUniformBufferOffsetAlignment and minStorageBufferOffsetAlignment, from the device reports in
 * KhronosGroup/Vulkan-Profiles.
 */
export const GPUS: Record<string, { uniform: number; storage: number }> = {
  "NVIDIA GTX 1060": { uniform: 256, storage: 16 },
  "NVIDIA RTX": { uniform: 64, storage: 16 },
  "AMD on Windows": { uniform: 16, storage: 4 },
  "AMD on RADV": { uniform: 4, storage: 4 },
  "Intel on Mesa": { uniform: 64, storage: 4 },
  "Apple silicon, MoltenVK": { uniform: 16, storage: 16 },
  lavapipe: { uniform: 16, storage: 16 },
  "The largest that Vulkan allows": { uniform: 256, storage: 256 },
};
export const ALIGNMENTS = [1, 2, 4, 8, 16, 32, 64, 128, 256];

export interface LayoutSettings {
  sizeBytes: number;
  alignment: number;
  frames: number;
  objects: number;
  rule: StrideRule;
}

export interface Slice {
  frame: number;
  object: number;
  offset: number;
  legal: boolean;
}

export function layOut({ sizeBytes, alignment, frames, objects, rule }: LayoutSettings) {
  const stride = STRIDE_RULES[rule].stride(sizeBytes, alignment);
  const slices = Array.from({ length: frames * objects }, (_, index): Slice => ({
    frame: Math.floor(index / objects),
    object: index % objects,
    offset: index * stride,
    legal: (index * stride) % alignment === 0,
  }));
  return {
    stride,
    slices,
    bufferBytes: slices.length * stride,
    paddingBytes: slices.length * (stride - sizeBytes),
    firstIllegal: slices.find(({ legal }) => !legal),
  };
}

export function verdict(settings: LayoutSettings): string {
  const { stride, firstIllegal } = layOut(settings);
  if (firstIllegal) {
    return `Illegal: offset ${firstIllegal.offset} is not a multiple of ${settings.alignment}`;
  }
  return stride % settings.alignment === 0 ? "Legal" : "Legal only because there is just one slice";
}
