// Gives the step-through each preset's frame loop, read while the site is built.
import { frameLoop } from "../../tools/frame-loop.ts";
import { Repository } from "../../tools/repository.ts";
import { LOOP_PRESETS } from "./presets.ts";

export declare const data: Record<string, string[]>;

export default {
  // No `watch`: for files outside docs/, its search walks all of build/, and follows links there.
  load: () =>
    Object.fromEntries(
      Object.entries(LOOP_PRESETS).map(([name, { program }]) => [
        name,
        frameLoop(new Repository(), program),
      ]),
    ),
};
