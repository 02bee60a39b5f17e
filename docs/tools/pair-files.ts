// Which file of one chapter is compared with which file of another. tools/scripts/diff.sh has the
// same rule.

/** A file that only one of the chapters has lacks the other side. */
export interface FilePair {
  before?: string;
  after?: string;
}

export const nameOf = (file: string) => file.replace(/.*\//, "");
export const extensionOf = (file: string) => file.replace(/.*\./, "");
/** The same for landscape.vert and landscape_sunlit.vert. */
const familyOf = (file: string) => nameOf(file).replace(/_.*\./, ".");

/** Pairs files by name, then by first word and extension, and then by extension. */
export function pairFiles(oldFiles: string[], newFiles: string[]): FilePair[] {
  const unpaired = new Set(oldFiles);
  const partners = new Map<string, string>();
  for (const keyOf of [nameOf, familyOf, extensionOf]) {
    for (const file of newFiles.filter((file) => !partners.has(file))) {
      const partner = [...unpaired].find((old) => keyOf(old) === keyOf(file));
      if (!partner) continue;
      partners.set(file, partner);
      unpaired.delete(partner);
    }
  }
  return [
    ...newFiles.map((after) => ({ before: partners.get(after), after })),
    ...[...unpaired].map((before) => ({ before })),
  ];
}
