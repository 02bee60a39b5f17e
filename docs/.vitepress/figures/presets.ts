// The figures that pages can show. The picture images/figure-timeline-race.svg is drawn from the
// timeline preset "race", and on the site the live figure takes its place, with the same settings.
import type { LayoutSettings } from "./layout-model.ts";
import type { TimelineSettings } from "./timeline-model.ts";

/** In a chapter, a figure has only the controls that its prompt is about. */
interface Lesson<Control> {
  controls: Control[];
  prompt: string;
}

export type TimelineControl = "frames" | "cpu" | "gpu" | "uneven" | "images";
/** `readout` names the number to show after the frame rate and the frame time. */
type TimelinePreset = TimelineSettings & Lesson<TimelineControl> & { readout?: string };
const display = { vsync: false, swapchainImages: 3, acquireBlocks: true };
const balanced = { ...display, cpuMs: [8], gpuMs: 8, framesInFlight: 2 };
const fastWithVsync = { ...balanced, cpuMs: [4], gpuMs: 4, vsync: true };
const uneven = { ...balanced, cpuMs: [2, 14], framesInFlight: 3 };

export const TIMELINE_PRESETS: Record<string, TimelinePreset> = {
  "wait-idle": {
    ...balanced,
    strategy: "wait-idle",
    controls: ["cpu"],
    prompt: "Change the CPU time. The frame time is always the CPU time plus the GPU time.",
  },
  shared: {
    ...balanced,
    strategy: "shared",
    cpuMs: [5],
    controls: ["cpu"],
    prompt:
      "Raise the CPU time. The frame time grows only when the CPU needs more than the GPU's 8 ms.",
  },
  race: {
    ...balanced,
    strategy: "race",
    cpuMs: [5],
    controls: ["gpu"],
    readout: "Racing writes",
    prompt: "Lower the GPU time until the red crosses disappear. The code still has the bug.",
  },
  "per-frame": {
    ...balanced,
    strategy: "per-frame",
    cpuMs: [6],
    controls: ["gpu"],
    prompt: "Raise the GPU time, and see which frame's fence the CPU waits for.",
  },
  latency: {
    ...balanced,
    strategy: "per-frame",
    cpuMs: [4],
    framesInFlight: 4,
    controls: ["frames"],
    readout: "Latency",
    prompt: "Lower the number of frames in flight until the frame rate falls.",
  },
  "early-write": {
    ...balanced,
    strategy: "early-write",
    cpuMs: [5],
    controls: ["frames"],
    readout: "Racing writes",
    prompt:
      "Raise the number of frames in flight. Each has its own buffer, and the writes still race.",
  },
  "uneven-shared": {
    ...uneven,
    strategy: "shared",
    controls: ["uneven"],
    prompt: "Lower the variation in CPU time to 0%, and the GPU is never idle.",
  },
  "uneven-per-frame": {
    ...uneven,
    strategy: "per-frame",
    controls: ["frames"],
    prompt: "Set two frames in flight, and the GPU is idle for as long as in chapter 02.",
  },
  vsync: {
    ...fastWithVsync,
    strategy: "per-frame",
    controls: ["frames", "images"],
    readout: "Input lag",
    prompt: "Change each number. Only the number of swapchain images changes the input lag.",
  },
  "vsync-early-acquire": {
    ...fastWithVsync,
    strategy: "per-frame",
    acquireBlocks: false,
    controls: ["frames", "images"],
    readout: "Input lag",
    prompt: "Change each number. Now both change the input lag.",
  },
};

/** The front page's three loops, under one load. */
export const FRONT_LOAD = { ...balanced, cpuMs: [6] };
export const FRONT_CHOICES = [
  {
    strategy: "wait-idle",
    name: "Waiting",
    picture: "correct",
    outcome: "Correct, but slow: only one processor works at a time.",
  },
  {
    strategy: "race",
    name: "Racing",
    picture: "cracked",
    outcome: "Fast, but the CPU overwrites a buffer while the GPU reads it.",
  },
  {
    strategy: "per-frame",
    name: "Frames in flight",
    picture: "correct",
    outcome: "Fast and correct: two frames at once, each with its own buffer.",
  },
] as const;

export type LayoutControl = "gpu" | "alignment" | "size" | "frames" | "objects";
const landscape = { sizeBytes: 224, alignment: 64, frames: 2, objects: 1 };

export const LAYOUT_PRESETS: Record<string, LayoutSettings & Lesson<LayoutControl>> = {
  aligned: {
    ...landscape,
    rule: "round-up",
    controls: ["size"],
    prompt: "Raise the struct's size above 256 bytes. The stride grows to the next multiple of 64.",
  },
  unaligned: {
    ...landscape,
    rule: "sizeof",
    controls: ["gpu"],
    prompt: "Find a GPU on which offset 224 is legal.",
  },
  max: {
    ...landscape,
    rule: "max",
    controls: ["alignment"],
    prompt: "Try each alignment. Only two of them make the second offset illegal.",
  },
  objects: {
    sizeBytes: 64,
    alignment: 256,
    frames: 2,
    objects: 4,
    rule: "round-up",
    controls: ["objects"],
    prompt: "Add objects, and see how the offsets of frames[1] change.",
  },
};

export interface LoopPreset {
  name: string;
  /** A chapter's number, or a mistake. */
  program: string;
  /** How many frames to step through. */
  frames: number;
  prompt: string;
}

export const LOOP_PRESETS: Record<string, LoopPreset> = {
  "wait-idle": {
    name: "01: wait until idle",
    program: "01",
    frames: 2,
    prompt: "Press Step until the CPU is blocked. What must happen before the wait returns?",
  },
  shared: {
    name: "02: one UBO, two waits",
    program: "02",
    frames: 3,
    prompt: "Press Step until you are in frame 1. Which of the two waits blocks the CPU?",
  },
  race: {
    name: "Mistake: one UBO, no second wait",
    program: "mistake_shared_ubo",
    frames: 3,
    prompt: "Press Step until frame 1 writes its uniforms. Which frame is reading the buffer?",
  },
  "per-frame": {
    name: "03: a UBO per Frame",
    program: "03",
    frames: 3,
    prompt: "Press Step until the queue holds two frames. In which line is the CPU blocked next?",
  },
};

export const BLOCK_PRESETS: Record<string, { glsl: string; prompt: string }> = {
  light: {
    glsl: `uniform Light {
    float range;
    vec3 color;
    float weights[3];
    mat3 rotation;
} light;`,
    prompt: "Edit the block until each member has the same bytes in std140 and in C++.",
  },
  shader: {
    glsl: `#version 450
#define LIGHTS 4

struct Light {
    vec3 position;
    float range;
};

layout(set = 0, binding = 0)
uniform Scene {
    mat4 view_proj;
    Light lights[LIGHTS];
    float exposure;
    vec3 fog;
} scene;

layout(push_constant)
uniform Draw {
    float weights[4];
} draw;`,
    prompt: "Paste your own shader over this one, and choose your GPU.",
  },
};

export const COMPARE_PRESET = { from: "02", to: "03" };
