// Gives the compare figure every chapter's source, highlighted while the site is built.
import { codeToTokensWithThemes } from "shiki";
import { Repository } from "../../tools/repository.ts";
import { CODE_THEMES } from "../markdown/code.ts";

export interface Sources {
  chapters: { name: string; goesOnFrom?: string; files: string[] }[];
  /** Each file as indices into `lines`: the chapters share most of theirs. */
  files: Record<string, number[]>;
  lines: [text: string, colour: number][][];
  colours: [light: string, dark: string][];
}
export declare const data: Sources;

/** Numbers values so that equal ones share a number. */
function interner<T>(values: T[]) {
  const known = new Map<string, number>();
  return (value: T) => {
    const key = JSON.stringify(value);
    if (!known.has(key)) known.set(key, values.push(value) - 1);
    return known.get(key)!;
  };
}

export default {
  // No `watch`: for files outside docs/, its search walks all of build/, and follows links there.
  async load(): Promise<Sources> {
    const repository = new Repository();
    const chapters = repository.chapters().map((name) => ({
      name,
      goesOnFrom: repository.chapterBefore(name),
      files: repository.files(name),
    }));
    const sources: Sources = { chapters, files: {}, lines: [], colours: [] };
    const lineIndex = interner(sources.lines);
    const colourIndex = interner(sources.colours);
    for (const file of new Set(chapters.flatMap(({ files }) => files))) {
      const lines = await codeToTokensWithThemes(repository.read(file).trimEnd(), {
        lang: file.endsWith(".cpp") ? "cpp" : "glsl",
        themes: CODE_THEMES,
      });
      sources.files[file] = lines.map((tokens) =>
        lineIndex(
          tokens.map(({ content, variants: { light, dark } }) => [
            content,
            colourIndex([light.color!, dark.color!]),
          ]),
        ),
      );
    }
    return sources;
  },
};
