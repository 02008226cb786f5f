// What the client takes and gives. The server's /openapi.json says more of each field.

export type Verdict = "VERDICT_CORRECT" | "VERDICT_OFFER" | "VERDICT_REPLACE" | "VERDICT_UNKNOWN";

/** Offsets count code points, as `[...text]` does, and each end is exclusive. */
export interface Edit {
  typedStart: number;
  typedEnd: number;
  suggestedStart: number;
  suggestedEnd: number;
  kind: `EDIT_KIND_${"SPELLING" | "SPLIT" | "MERGE" | "ACCENTS" | "LAYOUT" | "RULE" | "COMPLETION"}`;
}

export interface Suggestion {
  text: string;
  /** The same words as the documents write them. */
  display: string;
  probability: number;
  edits: Edit[];
  source: `SUGGESTION_SOURCE_${"UNSPECIFIED" | "SEARCH" | "DOCUMENT" | "TITLE" | "TERM" | "WORDS" | "PIN" | "HISTORY"}`;
  /** About how many documents hold its words. */
  documents?: number;
  findsNothing: boolean;
  /** Its commonest values of the field that `scope` names. */
  scopes: { value: string; documents: number }[];
}

/** A document, or a part of a page. */
export interface Hit {
  id: string;
  title: string;
  /** The words of the title that matched, in code points. */
  matches: { start: number; end: number }[];
  /** What the index shows of it. A page has its link as `url`. */
  fields: Record<string, string>;
}

export interface Completion {
  suggestions: Suggestion[];
  results: Hit[];
}

export interface Correction {
  verdict: Verdict;
  /** Best first. A query that is best left alone comes first, as typed. */
  suggestions: Suggestion[];
  /** No document holds the query or its first suggestion. */
  findsNothing: boolean;
  /** If so, up to three queries with fewer words that do find something. */
  shorterQueries: { text: string; documents: number }[];
  /** One to three texts to give a search engine, in this order, until one has hits. */
  searchFor: string[];
}

type Scalar = string | number | boolean;
export type Value = Scalar | null | undefined | Value[] | { [name: string]: Value };

type FilterValues = Scalar | Iterable<Scalar>;

/** Each field with the value, or the values, that a document must have: an object, a Map or URLSearchParams. */
export type Filter = Record<string, FilterValues> | Iterable<readonly [string, FilterValues]>;

/** What a signed token grants. */
export interface Claims {
  index?: string;
  /** How long it works: an hour by default. */
  seconds?: number;
  /** It is always applied, and a request's own filter can only narrow it. */
  filter?: Filter;
  /** Whose searches it records. Without one, it records none. */
  user?: string;
}

export interface Options {
  limit?: number;
  field?: string;
  onlyMatching?: boolean;
  filter?: Filter;
  signal?: AbortSignal;
}

export interface CompleteOptions extends Options {
  /** How many documents to give beside the suggestions. */
  results?: number;
  /** A filterable field, whose commonest values each suggestion then has. */
  scope?: string;
  /** This searcher's earlier searches, latest first. */
  history?: string[];
  /** Where in the text the searcher is typing, in code points: `[...value.slice(0, selectionStart)].length`. */
  caret?: number;
}

/** Its id is in `id`, or in the field that the index takes its ids from. Its other keys are its fields. */
export interface Document {
  [field: string]: Value;
}

export interface Search {
  query: string;
  /** Without one, it counts only for what the documents hold, and its click for nothing. */
  user?: string;
  time?: Date;
  clicked?: boolean;
  /** The suggestion that was taken in place of the query. */
  taken?: string;
  count?: number;
  hits?: number;
  /** The id of the document that was clicked. */
  document?: string | number;
}

export interface Rules {
  protect?: string[];
  block?: string[];
  replace?: Record<string, string>;
  synonyms?: string[][];
  pin?: string[];
  ban?: string[];
  /** One-way synonyms. */
  expand?: Record<string, string[]>;
}

export interface Insight {
  query: string;
  users: number;
  usersBefore: number;
  fix: string;
  findsNothing: boolean;
}

/** The shares of one day's searches that took a suggestion, were corrected and found nothing, where known. */
export interface Day {
  date: string;
  searches: number;
  taken?: number;
  corrected?: number;
  notFound?: number;
}

export interface Insights {
  top: Insight[];
  rising: Insight[];
  misspellings: Insight[];
  notFound: Insight[];
  synonyms: Insight[];
  newFixes: Insight[];
  newWords: Insight[];
  unclicked: Insight[];
  days: Day[];
  /** Those days as one, with no date. */
  overall?: Day;
}
