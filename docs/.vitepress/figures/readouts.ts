// The numbers under a figure, on the site and in its static picture.
import { type LayoutSettings, layOut } from "./layout-model.ts";
import type { Simulation } from "./timeline-model.ts";

export interface Readout {
  name: string;
  value: string;
  bad?: boolean;
}

const ms = (value?: number) => (value === undefined ? "unknown" : `${value.toFixed(1)} ms`);
const percent = (share: number) => `${Math.round(share * 100)}%`;
const bytes = (count: number) => `${count.toLocaleString("en-US")} bytes`;

export function timingReadouts(timing: { frameMs?: number; latencyMs?: number }): Readout[] {
  const { frameMs, latencyMs } = timing;
  return [
    { name: "Frame rate", value: frameMs ? `${(1000 / frameMs).toFixed(1)} fps` : "unknown" },
    { name: "Frame time", value: ms(frameMs) },
    { name: "Latency", value: ms(latencyMs) },
  ];
}

export function simulationReadouts(simulation: Simulation): Readout[] {
  const { refreshes, displayLatencyMs, hazardShare } = simulation;
  return [
    ...timingReadouts(simulation),
    ...(refreshes.length > 0 ? [{ name: "Input lag", value: ms(displayLatencyMs) }] : []),
    { name: "Racing writes", value: percent(hazardShare), bad: hazardShare > 0 },
  ];
}

/** For a figure about one thing: the frame's rate and time, and at most one other number. */
export const fewReadouts = (simulation: Simulation, other?: string) =>
  simulationReadouts(simulation).filter(({ name }, i) => i < 2 || name === other);

export function layoutReadouts(settings: LayoutSettings): Readout[] {
  const { stride, slices, bufferBytes, paddingBytes } = layOut(settings);
  const illegal = slices.filter(({ legal }) => !legal).length;
  return [
    { name: "Stride", value: bytes(stride) },
    { name: "Buffer", value: bytes(bufferBytes) },
    { name: "Padding", value: percent(paddingBytes / bufferBytes) },
    { name: "Illegal offsets", value: `${illegal} of ${slices.length}`, bad: illegal > 0 },
  ];
}
