// Draws a buffer's slices to scale, with a tick at each offset that the device allows.
import {
  box,
  CENTRED,
  cross,
  DANGER,
  drawing,
  FAINT,
  fitting,
  frameColour,
  label,
  legend,
  type LegendItem,
  MUTED,
  ON_FILL,
  rule,
  swatch,
} from "./drawing.ts";
import { type LayoutSettings, layOut, type Slice, verdict } from "./layout-model.ts";

const MIN_SLICE_WIDTH = 90;
const BAR_HEIGHT = 34;
const LEFT = 2;

/** Rows of slices. With many objects a row is one `Frame`, and a number stands for those left out. */
function rowsOf(slices: Slice[], objects: number, columns: number): (Slice | number)[][] {
  const length = objects > 1 ? objects : columns;
  return Array.from({ length: Math.ceil(slices.length / length) }, (_, i) => {
    const row = slices.slice(i * length, (i + 1) * length);
    if (row.length <= columns) return row;
    return [...row.slice(0, columns - 2), row.length - columns + 1, row.at(-1)!];
  });
}

export function drawLayout(settings: LayoutSettings, width: number) {
  const { sizeBytes, alignment, objects } = settings;
  const { stride, slices, firstIllegal } = layOut(settings);
  const rows = rowsOf(slices, objects, Math.max(3, Math.floor(width / MIN_SLICE_WIDTH)));
  const cellWidth = (width - 2 * LEFT) / rows[0].length;
  const scale = cellWidth / stride;
  const hasTicks = alignment * scale >= 4;
  const headHeight = objects > 1 ? 18 : 0;
  const rowHeight = headHeight + BAR_HEIGHT + 34;

  function drawSlice({ frame, object, offset, legal }: Slice, x: number, y: number) {
    const dataWidth = sizeBytes * scale;
    const name = objects > 1 ? `object ${object}` : `frames[${frame}]`;
    const names = [`${name}: ${sizeBytes} bytes`, name, `${objects > 1 ? object : frame}`];
    const padding = stride - sizeBytes;
    const centre = (texts: string[], left: number, w: number, ink: object) => {
      const text = fitting(texts, w);
      return !!text && label(left + w / 2, y + 21, text, { ...CENTRED, ...ink });
    };
    const ticks = [];
    for (let at = Math.ceil(offset / alignment) * alignment; hasTicks && at < offset + stride;) {
      ticks.push(rule(x + (at - offset) * scale, y + BAR_HEIGHT + 1, y + BAR_HEIGHT + 7));
      at += alignment;
    }
    const tip = `frames[${frame}], object ${object}: bytes ${offset} to ${offset + sizeBytes - 1}`;
    return [
      box(x, y, dataWidth - 1, BAR_HEIGHT, { fill: frameColour(frame), class: "slice" }, tip),
      centre(names, x, dataWidth, { fill: ON_FILL }),
      padding > 0 && [
        box(x + dataWidth, y, padding * scale - 1, BAR_HEIGHT, { ...FAINT, class: "padding" }),
        centre([`${padding} unused`, `${padding}`], x + dataWidth, padding * scale, MUTED),
      ],
      ticks,
      !legal && [
        rule(x, y, y + BAR_HEIGHT + 9, { stroke: DANGER, "stroke-width": 2.5 }),
        cross(x + 4, y + BAR_HEIGHT + 16, { class: "illegal" }),
      ],
      label(x + (legal ? 0 : 13), y + BAR_HEIGHT + 20, `${offset}`, { class: "offset" }),
    ];
  }

  const items: LegendItem[] = [["the struct", swatch({ fill: frameColour(0) })]];
  if (stride > sizeBytes) items.push(["padding", swatch(FAINT)]);
  if (hasTicks) items.push([`multiples of ${alignment}`, (x, y) => rule(x, y - 4, y + 4)]);
  if (firstIllegal) items.push(["illegal offset", cross]);
  const key = legend(items, rows.length * rowHeight, width);

  const description = `${slices.length} slices, ${stride} bytes apart. ${verdict(settings)}`;
  return drawing(width, key.bottom, description, [
    rows.map((row, i) => [
      objects > 1 && label(LEFT, i * rowHeight + 12, `frames[${i}]`, { "font-weight": 600 }),
      row.map((cell, column) => {
        const [x, y] = [LEFT + column * cellWidth, i * rowHeight + headHeight];
        return typeof cell === "number"
          ? label(x + cellWidth / 2, y + 21, `… ${cell} more …`, { ...CENTRED, ...MUTED })
          : drawSlice(cell, x, y);
      }),
    ]),
    key.shapes,
  ]);
}
