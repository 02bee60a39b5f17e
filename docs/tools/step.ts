// The step from one chapter to the next, as a list of changes that a page can show one by one.
import {
  CHAPTER_CLASS,
  type Declaration,
  headOf,
  joinDeclarations,
  parseDeclarations,
  resolveName,
} from "./declarations.ts";
import { type DiffLine, diffLines, isChange, splitLines } from "./line-diff.ts";
import { extensionOf, nameOf, pairFiles } from "./pair-files.ts";
import { mainFile, type Repository } from "./repository.ts";

export interface Change {
  /** How a page selects it: Frame, Chapter::record, @head, @members, @vert. */
  name: string;
  file: string;
  status: "changed" | "new" | "deleted";
  diff: DiffLine[];
  /** For new code, the name of what it follows. */
  follows?: string;
  /** For a shader, the file that the previous chapter used in its place. */
  replaces?: string;
}

/** Divides a chapter into named parts. Each line that is not blank is in exactly one. */
export function partsOf(source: string): Map<string, string[]> {
  const groups = new Map<string, Declaration[]>();
  const add = (name: string, part: Declaration) =>
    groups.set(name, [...(groups.get(name) ?? []), part]);

  const declarations = parseDeclarations(source);
  const head = headOf(declarations);
  for (const declaration of declarations) {
    if (head.includes(declaration)) {
      add("@head", declaration);
    } else if (declaration.name !== CHAPTER_CLASS) {
      add(declaration.name || "@other", declaration);
    } else {
      const named = declaration.members.filter(({ kind }) => kind !== "other");
      const outline = declaration.lines.filter((line, i) => {
        const number = declaration.first + i;
        return line !== "" && !named.some(({ first, last }) => first <= number && number <= last);
      });
      add(CHAPTER_CLASS, { ...declaration, lines: outline });
      for (const member of named) {
        add(member.kind === "variable" ? "@members" : `${CHAPTER_CLASS}::${member.name}`, member);
      }
    }
  }
  return new Map([...groups].map(([name, group]) => [name, joinDeclarations(group)]));
}

function changesBetween(before: Map<string, string[]>, after: Map<string, string[]>) {
  const order = [...after.keys()];
  return [...new Set([...order, ...before.keys()])]
    .map(
      (name) =>
        ({
          name,
          status: !before.has(name) ? "new" : after.has(name) ? "changed" : "deleted",
          diff: diffLines(before.get(name) ?? [], after.get(name) ?? []),
          follows: order[order.indexOf(name) - 1],
        }) satisfies Partial<Change>,
    )
    .filter(({ diff }) => diff.some(isChange));
}

/** The top comment describes the chapter. Readers have no reason to type it into their copies. */
const withoutTopComment = (source: string) => source.replace(/^(\/\/.*\n)+/, "");

/** Everything that differs between `chapter` and the one before it, shaders included. */
export function stepInto(repository: Repository, chapter: string): Change[] {
  const previous = repository.chapterBefore(chapter);
  if (!previous) throw new Error(`no chapter comes before ${chapter}`);

  const [oldParts, newParts] = [previous, chapter].map((c) =>
    partsOf(withoutTopComment(repository.read(mainFile(c)))),
  );
  const code = changesBetween(oldParts, newParts).map((c) => ({ ...c, file: mainFile(chapter) }));

  return [...code, ...shaderChanges(repository, previous, chapter)];
}

function shaderChanges(repository: Repository, previous: string, chapter: string): Change[] {
  const [oldFiles, newFiles] = [previous, chapter].map((c) => repository.files(c).slice(1));
  const linesOf = (file?: string) => (file ? splitLines(repository.read(file)) : []);
  return pairFiles(oldFiles, newFiles).flatMap(({ before, after }): Change[] => {
    const diff = diffLines(linesOf(before), linesOf(after));
    if (!after || !diff.some(isChange)) return [];
    // The only shader of its stage is selected by the stage, and any other file by its name.
    const stage = extensionOf(after);
    const isOnly =
      stage !== "glsl" && newFiles.filter((f) => extensionOf(f) === stage).length === 1;
    const name = `@${isOnly ? stage : nameOf(after)}`;
    return [{ name, status: before ? "changed" : "new", diff, file: after, replaces: before }];
  });
}

export const isShader = (change: Change) => !change.file.endsWith(".cpp");

export function selectChanges(changes: Change[], wanted: string): Change[] {
  if (wanted === "@head") return changes.filter(({ name }) => name === wanted);
  if (wanted === "@shaders") {
    if (!changes.some(isShader)) throw new Error("no shader changes in this step");
    return changes.filter(isShader);
  }
  try {
    const name = resolveName(
      changes.map(({ name }) => name),
      wanted,
    );
    return changes.filter((change) => change.name === name);
  } catch (error) {
    throw new Error(`among this step's changes, ${(error as Error).message}`);
  }
}
