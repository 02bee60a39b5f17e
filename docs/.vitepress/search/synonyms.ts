// Words that readers use for one thing, and plurals that the stemmer does not know. A query's word
// also finds the other words of its group.
import { termOf, wordsOf } from "./terms.ts";

const GROUPS = [
  "hang, freeze, frozen, deadlock, stuck",
  "crash, segfault, access violation",
  "flicker, blink, flash",
  "jitter, stutter, judder, shake, wobble, choppy",
  "glitch, artifact, artefact, corrupt, garbage, garbled",
  "black, blank",
  "wrong, incorrect",
  "lag, latency, delay",
  "stall, block, wait",
  "fast, faster, speed, performance",
  "slow, slower, performance",
  "fps, frame rate",
  "destroy, delete, deletion, destruction, free, cleanup",
  "exit, quit, shutdown, close",
  "recreate, rebuild",
  "align, unaligned, misaligned",
  "sync, synchronization",
  "picture, screen",
  "matrix, matrices, transform",
  "vertex, vertices",
  "index, indices",
  "ubo, uniform buffer",
  "ssbo, storage buffer",
  "vram, device-local",
  "gui, ui, hud, imgui",
  "mac, macos",
].map((group) => group.split(", "));

/** For each synonym of `term`, the terms of its words. */
export const synonymsOf = (term: string): string[][] =>
  GROUPS.filter((group) => group.some((entry) => termOf(entry) === term))
    .flat()
    .filter((entry) => termOf(entry) !== term)
    .map((entry) => wordsOf(entry).map(({ whole }) => whole));
