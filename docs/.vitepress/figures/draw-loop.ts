// Draws one moment of the frame loop: a row for the CPU, the queue, and each kind of object.
import {
  box,
  CENTRED,
  DANGER,
  drawing,
  FAINT,
  frameColour,
  label,
  MUTED,
  ON_FILL,
} from "./drawing.ts";
import type { Moment } from "./loop-model.ts";

/** Each row's title, how many cells it has room for at least, and what it says with none. */
const ROWS: Record<keyof Moment["rows"], [title: string, room: number, empty?: string]> = {
  cpu: ["CPU", 1],
  queue: ["GPU queue", 4, "empty: the GPU is idle"],
  fences: ["Fences", 2, "none in this chapter"],
  acquired: ["image_acquired semaphores", 2],
  rendered: ["render_finished semaphores", 3],
  uniforms: ["Uniform memory", 2],
};
const ROW_HEIGHT = 56;
const CELL_HEIGHT = 33;

export function drawLoop({ rows }: Moment, width: number) {
  const list = Object.entries(ROWS).map(([key, [title, room, empty = ""]]) => {
    const cells = rows[key as keyof typeof ROWS];
    return { key, title, empty, cells, cellWidth: width / Math.max(room, cells.length) };
  });
  const description = list
    .map(({ title, cells, empty }) => {
      return `${title}: ${cells.map(({ name, value }) => `${name} ${value}`).join("; ") || empty}.`;
    })
    .join(" ");

  const shapes = list.map(({ key, title, empty, cells, cellWidth }, row) => {
    const top = row * ROW_HEIGHT + 18;
    return [
      label(2, top - 6, title, { "font-weight": 600 }),
      cells.length === 0 && label(2, top + 20, empty, MUTED),
      cells.map(({ name, value, frameIndex, bad }, i) => {
        const ink = { ...CENTRED, ...(frameIndex !== undefined && { fill: ON_FILL }) };
        const centre = (i + 0.5) * cellWidth;
        return [
          box(i * cellWidth + 2, top, cellWidth - 4, CELL_HEIGHT, {
            ...(frameIndex === undefined ? FAINT : { fill: frameColour(frameIndex) }),
            ...(bad && { stroke: DANGER, "stroke-width": 3, class: "hazard" }),
          }),
          label(centre, top + 14, name, ink),
          label(centre, top + 28, value, { ...ink, "font-weight": 600, class: key }),
        ];
      }),
    ];
  });
  return drawing(width, list.length * ROW_HEIGHT, description, shapes);
}
