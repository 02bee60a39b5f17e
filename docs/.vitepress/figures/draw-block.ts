// Draws a block as a table: a row for each member, and in each column its bytes, to one scale.
import { type BlockLayouts, mismatch, PACKINGS } from "./block-model.ts";
import {
  box,
  CHARACTER_WIDTH,
  cross,
  drawing,
  FAINT,
  fitting,
  frameColour,
  label,
  legend,
  swatch,
} from "./drawing.ts";

const ROW_HEIGHT = 36;
const TOP = 24;

export function drawBlock(layouts: BlockLayouts, width: number) {
  const names = layouts["C++"].map(({ name }) => name);
  const longest = Math.max(...names.map(({ length }) => length));
  const letters = Math.min(longest, Math.floor(width / 4 / CHARACTER_WIDTH));
  const left = letters * CHARACTER_WIDTH + 10;
  const columnWidth = (width - left) / PACKINGS.length;
  const barWidth = columnWidth - 10;
  const ends = PACKINGS.flatMap((packing) => layouts[packing].map((f) => f.offset + f.size));
  const scale = barWidth / Math.max(...ends);

  const columns = PACKINGS.map((packing, column) => {
    const x = left + column * columnWidth;
    return [
      label(x, 13, packing, { "font-weight": 600 }),
      layouts[packing].map(({ offset, size, strides }, row) => {
        const y = TOP + row * ROW_HEIGHT;
        const wrong = mismatch(layouts, packing, row);
        const bytes = `${offset}–${offset + size - 1}`;
        const text =
          fitting(
            strides.slice(0, 1).map((n) => `${bytes}, stride ${n}`),
            barWidth - 12,
          ) ?? bytes;
        return [
          label(x, y + 12, text, { class: "bytes" }),
          !!wrong && cross(x + barWidth - 5, y + 8, { class: "mismatch" }),
          box(x, y + 17, barWidth, 10, FAINT),
          box(x + offset * scale, y + 17, size * scale, 10, { fill: frameColour(row) }, wrong),
        ];
      }),
    ];
  });
  const key = legend(
    [
      ["the member's bytes", swatch({ fill: frameColour(0) })],
      ["differs from C++", cross],
    ],
    TOP + names.length * ROW_HEIGHT,
    width,
  );
  const description = names
    .map(
      (name, i) => `${name} starts at ${PACKINGS.map((p) => `${layouts[p][i].offset} in ${p}`)}.`,
    )
    .join(" ");
  return drawing(width, key.bottom, description, [
    names.map((name, row) =>
      label(
        0,
        TOP + row * ROW_HEIGHT + 20,
        name.length > letters ? `…${name.slice(1 - letters)}` : name,
      ),
    ),
    columns,
    key.shapes,
  ]);
}
