// The presets are read when the site is built, so a page needs no parser until its text changes.
import { type Reading, readShader } from "./glsl-block.ts";
import { BLOCK_PRESETS } from "./presets.ts";

declare const data: Record<string, Reading>;
export { data };

export default {
  load: () =>
    Object.fromEntries(
      Object.entries(BLOCK_PRESETS).map(([name, { glsl }]) => [name, readShader(glsl)]),
    ),
};
