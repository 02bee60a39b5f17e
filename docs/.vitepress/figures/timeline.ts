// What a timeline holds, whether it was simulated or read from a trace. Times are in milliseconds.

export interface Span {
  /** Work and waits are the CPU's. With vsync, "screen" is the time for which a frame is shown. */
  kind: "work" | "wait" | "gpu" | "screen";
  name: string;
  frame: number;
  start: number;
  end: number;
  /** For a wait, the frame whose completion ended it. */
  endedBy?: number;
}

export interface Write {
  frame: number;
  time: number;
  /** The earlier frames that were still in flight, and read the same memory. */
  hits: number[];
}

export interface Timeline {
  spans: Span[];
  writes: Write[];
  /** The display's refreshes, with vsync. */
  refreshes: number[];
  /** How many `Frame` structs there are, each with a fence. A trace does not record this. */
  framesInFlight?: number;
}

export const mean = (values: number[]) => values.reduce((sum, v) => sum + v, 0) / values.length;
