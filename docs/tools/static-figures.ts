// The pictures that stand for the interactive figures in plain Markdown.
import fs from "node:fs";
import { h, type VNode } from "vue";
import { renderToString } from "vue/server-renderer";
import { sideBySide } from "../.vitepress/figures/compare-model.ts";
import { drawBlock } from "../.vitepress/figures/draw-block.ts";
import { drawLayout } from "../.vitepress/figures/draw-layout.ts";
import { drawLoop } from "../.vitepress/figures/draw-loop.ts";
import { drawTimeline } from "../.vitepress/figures/draw-timeline.ts";
import { box, DANGER, drawing, FAINT, label, MUTED } from "../.vitepress/figures/drawing.ts";
import { readShader } from "../.vitepress/figures/glsl-block.ts";
import { STRIDE_RULES } from "../.vitepress/figures/layout-model.ts";
import { stepThrough } from "../.vitepress/figures/loop-model.ts";
import {
  BLOCK_PRESETS,
  COMPARE_PRESET,
  FRONT_CHOICES,
  FRONT_LOAD,
  LAYOUT_PRESETS,
  LOOP_PRESETS,
  TIMELINE_PRESETS,
} from "../.vitepress/figures/presets.ts";
import { fewReadouts, layoutReadouts, type Readout } from "../.vitepress/figures/readouts.ts";
import { simulate, simulationView, STRATEGIES } from "../.vitepress/figures/timeline-model.ts";
import { frameLoop } from "./frame-loop.ts";
import { diffLines, fold, splitLines } from "./line-diff.ts";
import { mainFile, type Repository } from "./repository.ts";

export const PICTURE_WIDTH = 720;
const MARGIN = 16;
// The picture brings its own paper, so it is readable even where the page's theme is not the system's.
const STYLE =
  "svg{color:#222d33}.paper{fill:#fffefb;stroke:#e3e0d6}text{white-space:pre}" +
  "@media(prefers-color-scheme:dark){svg{color:#dde4e6}.paper{fill:#151c21;stroke:#2a363d}}";

const CODE = { "font-family": "ui-monospace, monospace", "font-size": 10.5 };
const placed = (x: number, y: number, picture: VNode) =>
  h("g", { transform: `translate(${x} ${y})` }, [picture]);

/** A drawing as an SVG file, between a title and its numbers. */
export async function svgFile(title: string, picture: VNode, readouts: Readout[]): Promise<string> {
  const top = MARGIN + 28;
  const bottom = top + picture.props!.height;
  const width = picture.props!.width + 2 * MARGIN;
  const height = bottom + (readouts.length > 0 ? 46 : 0) + MARGIN;
  const numbers = readouts.map(({ name, value, bad }, i) => [
    label(MARGIN + i * 150, bottom + 22, name, MUTED),
    label(MARGIN + i * 150, bottom + 42, value, {
      "font-size": 16,
      "font-weight": 600,
      ...(bad && { fill: DANGER }),
    }),
  ]);
  const attributes = {
    xmlns: "http://www.w3.org/2000/svg",
    "font-family": "system-ui, sans-serif",
  };
  const file = drawing(width, height, title, [
    h("style", STYLE),
    box(0.5, 0.5, width - 1, height - 1, { class: "paper", rx: 8 }),
    label(MARGIN, MARGIN + 12, title, { "font-size": 14, "font-weight": 600 }),
    placed(MARGIN, top, picture),
    numbers,
  ]);
  const markup = await renderToString(h(file, attributes));
  return `${markup.replace(/<!--.?-->/g, "")}\n`;
}

function drawComparison(before: string, after: string) {
  const [ROW_HEIGHT, COLUMNS, HALF] = [16, 52, PICTURE_WIDTH / 2];
  const stretches = fold(diffLines(splitLines(before), splitLines(after)), 2);
  // The last hunks are in the frame loop, which says more than the top comment.
  const rows = stretches
    .filter(({ hidden }) => !hidden)
    .slice(-2)
    .flatMap(({ lines }) => [[], ...sideBySide(lines)]);
  const cells = rows.map((row, i) =>
    row.length === 0
      ? label(HALF, i * ROW_HEIGHT + 12, "⋯", MUTED)
      : row.map((line, side) => {
          if (!line) return false;
          const code = line.text.replace(/^ {1,4}/, "");
          const text = code.length > COLUMNS ? `${code.slice(0, COLUMNS - 1)}…` : code;
          const tint = { fill: side ? "#2ea043" : DANGER, "fill-opacity": 0.18, rx: 0 };
          return [
            line.sign !== " " && box(side * HALF, i * ROW_HEIGHT, HALF - 4, ROW_HEIGHT, tint),
            label(side * HALF + 4, i * ROW_HEIGHT + 12, `${line.sign} ${text}`, CODE),
          ];
        }),
  );
  return drawing(PICTURE_WIDTH, rows.length * ROW_HEIGHT, "A diff, side by side", cells);
}

/** Code on the left, with one line marked, and a drawing on the right. */
function besideCode(lines: string[], marked: number, picture: VNode, note = "") {
  const [ROW_HEIGHT, left] = [18, PICTURE_WIDTH - picture.props!.width];
  const height = Math.max(picture.props!.height, lines.length * ROW_HEIGHT) + (note ? 22 : 0);
  return drawing(PICTURE_WIDTH, height, "Code, and a drawing of it", [
    marked >= 0 && box(0, marked * ROW_HEIGHT, left - 6, ROW_HEIGHT, FAINT),
    lines.map((line, i) => label(2, i * ROW_HEIGHT + 13, line.replaceAll("    ", " "), CODE)),
    placed(left, 0, picture),
    label(0, height - 4, note, { "font-size": 13 }),
  ]);
}

/** The front page's three loops at once, each beside a real frame of its kind. */
function drawFront(repository: Repository) {
  const [ROW_HEIGHT, FRAME] = [146, { width: 210, height: 117 }];
  const left = PICTURE_WIDTH - FRAME.width;
  const rows = FRONT_CHOICES.map(({ strategy, name, outcome, picture }, i) => {
    const settings = { ...FRONT_LOAD, strategy };
    const simulation = simulate(settings);
    const view = { ...simulationView(settings, simulation), bare: true, hideFrameIndex: true };
    const png = fs.readFileSync(repository.absolute(`docs/images/detail-${picture}.png`), "base64");
    const y = i * ROW_HEIGHT;
    return [
      h("text", { y: y + 12 }, [h("tspan", { "font-weight": 700 }, `${name}. `), outcome]),
      placed(0, y + 16, drawTimeline(simulation, view, left - 10)),
      h("image", { x: left, y: y + 4, ...FRAME, href: `data:image/png;base64,${png}` }),
    ];
  });
  return drawing(PICTURE_WIDTH, rows.length * ROW_HEIGHT - 8, "Three frame loops", rows);
}

/** Each picture's path and content. They depend on the sources alone, so they can be checked. */
export async function staticFigures(repository: Repository): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  const add = async (name: string, ...parts: Parameters<typeof svgFile>) =>
    files.set(`docs/images/figure-${name}.svg`, await svgFile(...parts));

  for (const [name, settings] of Object.entries(TIMELINE_PRESETS)) {
    const { strategy, cpuMs, gpuMs, framesInFlight, vsync, swapchainImages } = settings;
    const simulation = simulate(settings);
    const inFlight = strategy === "wait-idle" ? "" : `, ${framesInFlight} frames in flight`;
    const subject = vsync
      ? `Vsync at 60 Hz, ${swapchainImages} swapchain images`
      : STRATEGIES[strategy];
    await add(
      `timeline-${name}`,
      `${subject} · CPU ${cpuMs.join(" and ")} ms, GPU ${gpuMs} ms${inFlight} (model)`,
      drawTimeline(simulation, simulationView(settings, simulation), PICTURE_WIDTH),
      fewReadouts(simulation, settings.readout),
    );
  }
  for (const [name, settings] of Object.entries(LAYOUT_PRESETS)) {
    const { sizeBytes, alignment, rule } = settings;
    await add(
      `layout-${name}`,
      `${sizeBytes} bytes at alignment ${alignment} · stride: ${STRIDE_RULES[rule].formula}`,
      drawLayout(settings, PICTURE_WIDTH),
      layoutReadouts(settings),
    );
  }
  for (const [key, { name, program, frames }] of Object.entries(LOOP_PRESETS)) {
    const lines = frameLoop(repository, program);
    const moment = stepThrough(lines, frames).find(({ notable }) => notable)!;
    const picture = besideCode(lines, moment.line, drawLoop(moment, 260), moment.note);
    await add(
      `loop-${key}`,
      `${name} · one step of the loop (./run docs shows every step)`,
      picture,
      [],
    );
  }
  for (const [name, { glsl }] of Object.entries(BLOCK_PRESETS)) {
    const [block] = readShader(glsl).blocks;
    const picture = besideCode(splitLines(glsl), -1, drawBlock(block, 520, name === "light"));
    await add(
      `block-${name}`,
      `The block ${block.name} in GLSL and in C++ (./run docs lets you edit it)`,
      picture,
      [],
    );
  }
  await add("front", "Three frame loops (a model), and real frames", drawFront(repository), []);
  const [from, to] = [COMPARE_PRESET.from, COMPARE_PRESET.to].map((n) => repository.chapter(n));
  const [before, after] = [from, to].map((chapter) => repository.read(mainFile(chapter)));
  await add("compare", `${from} → ${to} (excerpt)`, drawComparison(before, after), []);
  return files;
}

export async function staleFigures(repository: Repository): Promise<[string, string][]> {
  return [...(await staticFigures(repository))].filter(
    ([file, svg]) => !repository.exists(file) || repository.read(file) !== svg,
  );
}
