// Renders a page's generated blocks from the sources, and finds what the page leaves out.
import { type Block, fence, findBlocks, languageOf, replaceBodies } from "./blocks.ts";
import { joinDeclarations, parseDeclarations, select } from "./declarations.ts";
import { type DiffLine, fold, isChange, splitLines, type Stretch } from "./line-diff.ts";
import { chapterPage, linkFrom, type Repository, withLinksFrom } from "./repository.ts";
import { type Change, isShader, selectChanges, stepInto } from "./step.ts";

/** A changed declaration of up to this many lines is shown whole. */
const WHOLE_LINES = 12;
/** A longer one keeps this many lines on each side of a change. */
const CONTEXT_LINES = 2;

const PART_NAMES: Record<string, string> = {
  "@head": "the top of the file",
  "@members": "the data members of `Chapter`",
  "@other": "the lines between declarations",
};
const describe = (name: string) => PART_NAMES[name] ?? `\`${name}\``;
const words = (block: Block) => block.argument.split(/\s+/);

function commonIndent(lines: string[]): number {
  return Math.min(...lines.filter((line) => line.trim()).map((line) => line.search(/\S/)));
}

function outdented(diff: DiffLine[]): DiffLine[] {
  const indent = commonIndent(diff.map(({ text }) => text));
  return diff.map((line) => ({ ...line, text: line.text.slice(indent) }));
}

/** A change as its listing has it: the stretches that are shown, and those that "@@" stands for. */
export function stretchesOf({ name, diff, status }: Change): Stretch[] {
  const lines = outdented(diff);
  const opening = lines.findIndex(({ text }) => text.endsWith("{")) + 1;
  // To delete a function, a reader only has to find it.
  if (status === "deleted" && opening > 0) {
    return [
      { hidden: false, lines: lines.slice(0, opening) },
      { hidden: true, lines: [] },
    ];
  }
  // In the loop, a line's place among the waits is the lesson.
  const isWhole = lines.length <= WHOLE_LINES || name === "Chapter::run";
  return isWhole ? [{ hidden: false, lines }] : fold(lines, CONTEXT_LINES);
}

/** How an output block starts. It ties the text to its command, which only `pictures` runs. */
export const outputCaption = (block: Block) => `Output of \`${block.argument}\``;

export class Page {
  readonly text: string;
  readonly blocks: Block[];

  constructor(
    private readonly repository: Repository,
    readonly file: string,
  ) {
    this.text = repository.read(file);
    this.blocks = findBlocks(this.text);
  }

  /** The page as it should be. A block that cannot be rendered stays, and is a problem. */
  render(): { text: string; stale: Block[]; problems: string[] } {
    const stale: Block[] = [];
    const problems: string[] = [];
    const text = replaceBodies(this.text, (block) => {
      try {
        const body = this[block.kind](block);
        if (body !== block.body) stale.push(block);
        return body;
      } catch (error) {
        problems.push(`${this.file}:${block.line + 1}: ${(error as Error).message}`);
        return block.body;
      }
    });
    return { text, stale, problems };
  }

  /** For a chapter's page, each change and each patch of that chapter that it does not show. */
  omissions(): string[] {
    const chapters = this.repository.chapters();
    const chapter = chapters.find((chapter) => chapterPage(chapter) === this.file);
    if (!chapter) return [];

    const patches = this.repository
      .variations()
      .filter((variation) => variation.chapter === chapter)
      .filter(({ name }) => !this.blocks.some((b) => b.kind === "patch" && b.argument === name))
      .map(({ name, file }) => `${this.file}: ${file} is not shown. Add <!-- patch: ${name} -->`);
    const isStep = chapter !== chapters[0] && !this.repository.isStandalone(chapter);
    if (!isStep || this.stepNames(chapter).includes("@rest")) return patches;

    const changes = this.notShown(chapter).map(({ name, diff }) =>
      [
        `${this.file}: these lines are not shown. Add <!-- step: ${chapter.slice(0, 2)} ${name} -->`,
        ...diff.filter(isChange).map(({ sign, text }) => `    ${sign}${text}`),
      ].join("\n"),
    );
    return [...changes, ...patches];
  }

  private link(file: string): string {
    return `[${file}](${linkFrom(this.file, file)})`;
  }

  private listed(block: Block): string[][] {
    const [file, ...names] = words(block);
    const source = this.repository.read(file);
    if (names.length === 0) return [splitLines(source)];
    const declarations = parseDeclarations(source);
    return names.map((name) => joinDeclarations(select(declarations, name)));
  }

  private listing(block: Block): string {
    const [file] = words(block);
    const lines = this.listed(block)
      .flatMap((lines) => ["", ...lines.map((line) => line.slice(commonIndent(lines)))])
      .slice(1);
    return `${this.link(file)}\n\n${fence(languageOf(file), lines)}`;
  }

  private stepNames(chapter: string): string[] {
    return this.blocks
      .filter((block) => block.kind === "step" && chapter.startsWith(words(block)[0]))
      .flatMap((block) => words(block).slice(1));
  }

  /** The changes that no block selects by name. A wrong name is reported by its own block. */
  private notShown(chapter: string): Change[] {
    const orNothing = <T>(get: () => T[]) => {
      try {
        return get();
      } catch {
        return [];
      }
    };
    const changes = stepInto(this.repository, chapter);
    const stepped = this.stepNames(chapter).flatMap((name) =>
      orNothing(() => selectChanges(changes, name)),
    );
    const isListed = ({ file, diff }: Change) =>
      this.blocks
        .filter((block) => block.kind === "listing" && words(block)[0] === file)
        .flatMap((block) => orNothing(() => this.listed(block)))
        .some((lines) => lines.join("\n").includes(diff.map(({ text }) => text).join("\n")));
    return changes.filter((c) => !stepped.includes(c) && !(c.status === "new" && isListed(c)));
  }

  /** What a step block shows, one change to a listing. */
  changesIn(argument: string): Change[] {
    const [number, ...names] = argument.split(/\s+/);
    if (names.length === 0) throw new Error("name what to show, or @rest");
    const chapter = this.repository.chapter(number);
    const changes = stepInto(this.repository, chapter);
    return names.flatMap((name) =>
      name === "@rest" ? this.notShown(chapter) : selectChanges(changes, name),
    );
  }

  private step(block: Block): string {
    return this.changesIn(block.argument)
      .map((change) => `${this.caption(change)}\n\n${this.diff(change)}`)
      .join("\n\n");
  }

  private caption(change: Change): string {
    const { name, file, status, follows, replaces } = change;
    if (isShader(change)) {
      return `${this.link(file)} · ${replaces ? `in place of \`${replaces}\`` : "new file"}`;
    }
    const action = { changed: "Change", new: "Add", deleted: "Delete" }[status];
    const place =
      follows === "Chapter" && name.startsWith("Chapter::")
        ? "first in the class"
        : `after ${describe(follows ?? "@head")}`;
    const what = `${action} ${describe(name)}${status === "new" ? `, ${place}` : ""}`;
    return `${what} ([source](${linkFrom(this.file, file)}))`;
  }

  private diff(change: Change): string {
    const lines = stretchesOf(change).flatMap(({ hidden, lines }) =>
      hidden ? ["@@"] : lines.map(({ sign, text }) => sign + text),
    );
    return fence(`diff ${languageOf(change.file)}`, lines);
  }

  private patch({ argument, options }: Block): string {
    const variations = this.repository.variations();
    const variation = variations.find(({ name }) => name === argument);
    if (!variation) {
      throw new Error(`${argument} is not one of: ${variations.map(({ name }) => name).join(" ")}`);
    }
    const [, ...hunks] = this.repository.read(variation.file).split(/^@@.*\n/m);
    if (hunks.length === 0) throw new Error(`${variation.file} holds no diff`);
    const shown = hunks.filter((hunk) => new RegExp(options.match ?? "", "m").test(hunk));
    if (shown.length === 0) throw new Error(`no hunk of ${variation.file} matches`);
    const caption = this.link(variation.file) + (shown.length < hunks.length ? ", in part" : "");
    return `${caption}\n\n${fence("diff cpp", splitLines(shown.join("@@\n")))}`;
  }

  private include({ argument: file }: Block): string {
    return withLinksFrom(this.file, file, this.repository.read(file)).trim();
  }

  private output(block: Block): string {
    if (block.body.startsWith(outputCaption(block))) return block.body;
    throw new Error("this command's output is not here yet. Run: npm run pictures -- --outputs");
  }
}
