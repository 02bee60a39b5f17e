// Chooses the text that is shown under a hit, and finds the words to mark in it.
import type { Hit } from "./ranking.ts";
import { NAME, termsOf } from "./terms.ts";

const EXCERPT_LENGTH = 260;
const SENTENCE_GAP = /(?<=[.?!])\s+/;

const countMatches = (text: string, terms: Set<string>) =>
  new Set(termsOf(text).filter((term) => terms.has(term))).size;

/** The text from the sentence that matches best, or a line of code that matches better. */
export function excerptOf({ passage, terms }: Hit): { text: string; isCode: boolean } {
  // A row is short, and its answer starts at its start.
  const sentences = passage.paragraphs.flatMap((paragraph) =>
    passage.kind === "row" ? [paragraph] : paragraph.split(SENTENCE_GAP),
  );
  const candidates = [...sentences, ...passage.codeLines];
  const counts = candidates.map((text) => countMatches(text, terms));
  const best = counts.indexOf(Math.max(...counts));
  const isCode = best >= sentences.length;
  const text = isCode ? candidates[best] : sentences.slice(best).join(" ");
  if (text.length <= EXCERPT_LENGTH) return { text, isCode };
  return { text: `${text.slice(0, EXCERPT_LENGTH).replace(/\s+\S*$/, "")} …`, isCode };
}

/** The text in pieces, of which the words that matched are marked. */
export const markedPieces = (text: string, terms: Set<string>) =>
  text
    .split(new RegExp(`(${NAME.source})`, "u"))
    .map((piece) => ({ piece, marked: countMatches(piece, terms) > 0 }));
