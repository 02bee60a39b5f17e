// Remakes all that the book shows of real runs: screenshots, torn frames, timelines and output.
import { parseArgs } from "node:util";
import { runTool } from "./cli.ts";
import { writeOutputs } from "./outputs.ts";
import { cracks, overlays, screenshot, timelines, windowShot } from "./real-pictures.ts";
import { Repository } from "./repository.ts";
import { Scratch, withDisplay } from "./shell.ts";
import { staleFigures } from "./static-figures.ts";

const USAGE = `npm run pictures                          every picture, and every output block
npm run pictures -- --outputs [PAGE...]   only the output blocks; of all pages by default`;

async function writePictures(repository: Repository, scratch: Scratch): Promise<string[]> {
  const chapter = (number: string) => repository.chapter(number);
  const write = (name: string, content: string | Buffer) => {
    repository.write(`docs/images/${name}`, content);
    console.log(`docs/images/${name}: ${Math.ceil(content.length / 1024)} KB`);
  };
  const jobs = [
    async () => write("landscape.png", await screenshot(scratch, chapter("05"))),
    async () => write("lattice.png", await screenshot(scratch, chapter("06"))),
    async () => write("swarms.png", await screenshot(scratch, chapter("10"), 30)),
    async () => write("castles.png", await screenshot(scratch, chapter("11"), 310)),
    async () => write("picking.png", await screenshot(scratch, chapter("12"), 60)),
    async () => write("cubes.png", await windowShot(scratch, chapter("13"), "On your own")),
    async () => write("shadows.png", await screenshot(scratch, chapter("14"), 60)),
    async () => write("trails.png", await screenshot(scratch, chapter("15"), 90)),
    async () => write("overlay.png", await overlays(scratch, ["01", "03"].map(chapter))),
    async () => {
      for (const [name, png] of Object.entries(await cracks(scratch))) write(name, png);
    },
    async () => {
      const numbers = ["01", "02", "03"];
      const pictures = await timelines(scratch, numbers.map(chapter));
      numbers.forEach((number, i) => write(`timeline-${number}.svg`, pictures[i]));
    },
    async () =>
      (await staleFigures(repository)).forEach(([file, svg]) => repository.write(file, svg)),
  ];
  // A picture that cannot be made on this device keeps its old file, and the rest go on.
  const problems: string[] = [];
  for (const job of jobs) await job().catch((error: Error) => problems.push(error.message));
  return problems;
}

await runTool(async () => {
  const { values, positionals } = parseArgs({
    options: { outputs: { type: "boolean" }, help: { type: "boolean" } },
    allowPositionals: true,
  });
  if (values.help) {
    console.log(USAGE);
    return [];
  }
  const repository = new Repository();
  const pages = repository.pagesNamed(positionals);
  return withDisplay(async (display) => {
    const problems = values.outputs
      ? []
      : await Scratch.use(repository, display, (scratch) => writePictures(repository, scratch));
    for (const page of pages) {
      problems.push(
        ...(await Scratch.use(repository, display, (s) => writeOutputs(repository, page, s))),
      );
    }
    return problems;
  });
});
