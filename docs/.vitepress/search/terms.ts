// Turns text into the terms that the search compares. The book and the query go the same way.
import { stem } from "porter2";

/** A word, or a name such as `VK_WHOLE_SIZE`, `vkCmdDraw` or `VUID-vkCmdDraw-None-08114`. */
export const NAME = /[\p{L}\p{N}]+(?:[_'’-][\p{L}\p{N}]+)*/gu;
const CAMEL_HUMP = /(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})|(?<=[a-z]{4})(?=\d)/;

/** Words that a question needs for its grammar, and that say nothing about its subject. */
const STOP_WORDS = new Set(
  `a about am an and any are as at be been but by can can't could did do does doesn't doing don't for
   from get gets getting had has have how i i'm if in into is isn't it it's its just me mean my of on or
   should so than that the their them then there these they this to versus vk vs was we were what
   when where which while why will with won't would you your`.split(/\s+/),
);

const isStopWord = (word: string) => STOP_WORDS.has(word.toLowerCase().replace("’", "'"));

/** The stemmer knows the American spellings, and the book has British ones too. */
const american = (word: string) =>
  word.replace(/(?<=..[lmnrt])is(?=e[ds]?$|ing$|ation)/, "iz").replace(/(?<=...)our/, "or");

/** One term for "swap chain", "swap-chains" and "SwapChain". */
export const termOf = (text: string) =>
  stem(american(text.toLowerCase().replace(/['’]s$|[\s_'’-]/g, "")));

export interface Word {
  text: string;
  whole: string;
  /** The terms inside a name. A plain word has none. */
  parts: string[];
}

const known = new Map<string, Word>();

function wordOf(text: string): Word {
  if (!known.has(text)) {
    const pieces = text.split(/[_-]/);
    const humps = pieces.flatMap((piece) => piece.split(CAMEL_HUMP));
    const whole = termOf(text);
    const parts = new Set([...pieces, ...humps].filter((part) => !isStopWord(part)).map(termOf));
    parts.delete(whole);
    known.set(text, { text, whole, parts: [...parts] });
  }
  return known.get(text)!;
}

export const wordsOf = (text: string) =>
  (text.match(NAME) ?? []).filter((word) => !isStopWord(word)).map(wordOf);

export const termsOf = (text: string) =>
  wordsOf(text).flatMap(({ whole, parts }) => [whole, ...parts]);
