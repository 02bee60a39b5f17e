// Finds the passages that answer a query. It needs no browser, so the unit tests run it as it is.
import MiniSearch, { type SearchOptions, type SearchResult } from "minisearch";
import type { Passage } from "./passages.ts";
import { synonymsOf } from "./synonyms.ts";
import { termOf, termsOf, type Word, wordsOf } from "./terms.ts";

const MOST_HITS = 12;
const MESSAGE_ID = /\b(?:VUID|SYNC-HAZARD|UNASSIGNED)-[\w-]+/gi;

const FIELD_WEIGHTS = { title: 3, parents: 1.5, prose: 1.2, citations: 1, code: 0.6 };
/** What a match counts for, against that of a plain word. */
const WEIGHTS = { wholeName: 2.5, partsOfName: 0.5, joinedWords: 1.5, synonym: 0.5 };
/** With a low `b`, a long explanation does not lose to a short passage that only has the word. */
const BM25 = { k: 1, b: 0.25, d: 0.5 };

export interface Hit {
  passage: Passage;
  /** The passage's terms that matched. */
  terms: Set<string>;
}

/** The passages that one term finds, and the words of the query that they then count as having. */
interface Match {
  results: SearchResult[];
  weight: number;
  words: Word[];
}

const isProblem = ({ kind, link }: Passage) =>
  kind === "row" && link.startsWith("troubleshooting.");

/** Sections explain, and troubleshooting's rows answer. Other rows and solutions add details. */
const weightOf = (passage: Passage) =>
  isProblem(passage) ? 1 : { section: 1, details: 0.8, row: 0.65 }[passage.kind];

function matchesOf(index: MiniSearch, query: string): Match[] {
  const find = (terms: string[], options?: SearchOptions) =>
    index.search({ queries: terms, combineWith: "AND" }, options);

  /** A word that the book does not have may be unfinished or mistyped. A number must be exact. */
  const findNearest = ({ whole }: Word) => {
    const exact = find([whole]);
    if (exact.length > 0 || /\d/.test(whole)) return exact;
    const edits = Math.min(2, Math.floor((whole.length - 1) / 3));
    return find([whole], { prefix: true, fuzzy: edits });
  };

  const matchesOfWord = (word: Word): Match[] => {
    const { whole, parts } = word;
    const results = findNearest(word);
    // If the book does not have a name, its parts stand for it.
    const asPart =
      results.length > 0
        ? { weight: WEIGHTS.partsOfName / parts.length, words: [] }
        : { weight: 1 / Math.sqrt(parts.length), words: [word] };
    return [
      { results, weight: parts.length > 0 ? WEIGHTS.wholeName : 1, words: [word] },
      ...parts.map((part) => ({ results: find([part]), ...asPart })),
      ...synonymsOf(whole).map((terms) => ({
        results: find(terms),
        weight: WEIGHTS.synonym / terms.length ** 2, // MiniSearch multiplies a sum by its length.
        words: [word],
      })),
    ];
  };

  const words = wordsOf(query);
  const joined = words.slice(1).map((word, i) => ({
    results: find([termOf(words[i].text + word.text)]),
    weight: WEIGHTS.joinedWords,
    words: [words[i], word],
  }));
  return [...new Set(words)].flatMap(matchesOfWord).concat(joined);
}

function rank(passages: Passage[], matches: Match[], query: string): Hit[] {
  const found = new Map<number, Hit & { sum: number; words: Set<Word> }>();
  for (const { results, weight, words } of matches) {
    for (const { id, score, terms } of results) {
      const hit = found.get(id) ?? {
        passage: passages[id],
        terms: new Set(),
        sum: 0,
        words: new Set(),
      };
      found.set(id, hit);
      hit.sum += weight * score;
      terms.forEach((term) => hit.terms.add(term));
      words.forEach((word) => hit.words.add(word));
    }
  }

  // The row that lists a pasted message's ID comes first, whatever else the message says.
  const ids = query.match(MESSAGE_ID)?.map(termOf) ?? [];
  const listsId = (passage: Passage) =>
    isProblem(passage) && termsOf(passage.title).some((term) => ids.includes(term));
  return [...found.values()]
    .map(({ passage, terms, sum, words }) => ({
      passage,
      terms,
      listed: Number(listsId(passage)),
      score: sum * (1 + words.size) * weightOf(passage),
    }))
    .sort((a, b) => b.listed - a.listed || b.score - a.score)
    .slice(0, MOST_HITS);
}

export type Search = (query: string) => Hit[];

/** Indexes in small steps, so that the reader can type meanwhile. */
export async function createSearch(passages: Passage[]): Promise<Search> {
  const index = new MiniSearch({
    fields: Object.keys(FIELD_WEIGHTS),
    tokenize: termsOf,
    searchOptions: { tokenize: (term) => [term], boost: FIELD_WEIGHTS, bm25: BM25 },
  });
  const documents = passages.map((passage, id) => ({
    id,
    title: passage.title,
    parents: passage.parents.join("\n"),
    prose: passage.paragraphs.join("\n"),
    citations: passage.citations.join("\n"),
    code: passage.codeLines.join("\n"),
  }));
  await index.addAllAsync(documents, { chunkSize: 50 });
  return (query) => rank(passages, matchesOf(index, query), query);
}
