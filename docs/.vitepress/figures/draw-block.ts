// Draws a block as a table: a row for each member, and in each column its bytes, to one scale.
import { type BlockLayout, type Field, mismatch } from "./block-model.ts";
import {
  box,
  CHARACTER_WIDTH,
  cross,
  drawing,
  FAINT,
  frameColour,
  label,
  legend,
  type LegendItem,
  MUTED,
  swatch,
} from "./drawing.ts";

const LINE_HEIGHT = 15;
const MIN_COLUMN_WIDTH = 150;

/** Breaks a text into lines of that width: after a space or a dot if it can, or else anywhere. */
function wrap(text: string, width: number): string[] {
  const most = Math.floor(width / CHARACTER_WIDTH);
  return text.match(new RegExp(`.{1,${most}}$|.{0,${most - 1}}[ .–]|.{${most}}`, "g")) ?? [];
}

/** With `compare`, a std140 block also shows where its members would be in std430. */
export function drawBlock(block: BlockLayout, width: number, compare = false) {
  const columns: [string, Field[]][] = [
    [block.packing, block.fields],
    ["C++", block.cpp],
  ];
  if (compare && block.std430) columns.splice(1, 0, ["std430", block.std430]);

  // A name is beside its row if there is room, and above it if not.
  const nameWidth = Math.max(...block.fields.map(({ name }) => name.length)) * CHARACTER_WIDTH + 14;
  const left = nameWidth + columns.length * MIN_COLUMN_WIDTH <= width ? nameWidth : 0;
  const columnWidth = (width - left) / columns.length;
  const barWidth = columnWidth - 10;
  const ends = columns.flatMap(([, fields]) => fields.map((f) => f.offset + f.size));
  const scale = barWidth / Math.max(...ends);

  function linesFor({ name, offset, size, strides }: Field) {
    const bytes = name === block.runtimeArray ? `from ${offset}` : `${offset}–${offset + size - 1}`;
    if (strides.length === 0) return wrap(bytes, barWidth);
    const stride = `stride ${strides.join(", ")}`;
    const together = wrap(`${bytes}, ${stride}`, barWidth - 12);
    return together.length === 1 ? together : [bytes, stride].flatMap((t) => wrap(t, barWidth));
  }

  let y = 24;
  const rows = block.fields.map(({ name }, row) => {
    const lines = (texts: string[], x: number, top: number, attributes: Record<string, string>) =>
      texts.map((text, i) => label(x, top + 12 + i * LINE_HEIGHT, text, attributes));
    const nameLines = left ? [name] : wrap(name, width * 0.85);
    const names = lines(nameLines, 0, left ? y + 8 : y, { class: "name", "font-weight": "600" });
    if (!left) y += nameLines.length * LINE_HEIGHT;

    const texts = columns.map(([, fields]) => linesFor(fields[row]));
    const barY = y + Math.max(...texts.map(({ length }) => length)) * LINE_HEIGHT + 2;
    const cells = columns.map(([, fields], column) => {
      const { offset, size } = fields[row];
      const x = left + column * columnWidth;
      const wrong = column === 0 ? mismatch(block, row) : undefined;
      return [
        lines(texts[column], x, y, { class: "bytes" }),
        !!wrong && cross(x + barWidth - 5, y + 8, { class: "mismatch" }),
        box(x, barY, barWidth, 10, FAINT),
        box(x + offset * scale, barY, size * scale, 10, { fill: frameColour(row) }, wrong),
      ];
    });
    y = barY + 19;
    return [names, cells];
  });

  const items: LegendItem[] = [["the member's bytes", swatch({ fill: frameColour(0) })]];
  if (block.fields.some((_, row) => mismatch(block, row))) items.push(["differs from C++", cross]);
  const key = legend(items, y, width);
  const description = block.fields
    .map(({ name }, i) => `${name} starts at ${columns.map(([p, f]) => `${f[i].offset} in ${p}`)}.`)
    .join(" ");
  return drawing(width, key.bottom, description, [
    columns.map(([title], i) => label(left + i * columnWidth, 13, title, MUTED)),
    rows,
    key.shapes,
  ]);
}
