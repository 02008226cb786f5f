// What to give an engine for the text of a box that may be searched at every key.

import type { Client, Options, Suggestion } from "./client.js";

/** Engines ignore letter case, and spaces at the ends. */
function isSameText(one: string, other: string): boolean {
  return one.trim().toLowerCase() === other.trim().toLowerCase();
}

/** A completion as far as it was typed, if it goes on with the last word: `otterbox def` of `otterbox defender`. */
function unfinished(completion: Suggestion | undefined): string | undefined {
  const added = completion?.edits.find(({ kind }) => kind === "EDIT_KIND_COMPLETION");
  const letters = [...(completion?.text ?? "")];
  return added && letters[added.suggestedStart]?.trim() ? letters.slice(0, added.suggestedStart).join("") : undefined;
}

/** The texts to try, in order. What was typed is among them, and is the only one if respell gives no answer. */
export async function textsFor(respell: Client, typed: string, options: Options): Promise<string[]> {
  try {
    const [{ verdict, searchFor }, { suggestions }] = await Promise.all([
      respell.correct(typed, options),
      respell.complete(typed, { ...options, limit: 1, onlyMatching: true }),
    ]);
    // A correction takes the last word for a whole one, and makes `blue to` of `blueto`. The engine takes it for a start.
    const lastWord = typed.toLowerCase().split(/\s/).at(-1) ?? "";
    const keepsLastWord = (text = "") => text.toLowerCase().split(/\s/).at(-1) === lastWord;
    const start = unfinished(suggestions[0]);
    const isMistaken = ["VERDICT_OFFER", "VERDICT_REPLACE"].includes(verdict) && !keepsLastWord(searchFor[0]);
    const texts = start && isMistaken && keepsLastWord(start) ? [start, ...searchFor] : searchFor;
    return [...new Set([...texts, typed].map((text) => (isSameText(text, typed) ? typed : text)))];
  } catch (error) {
    console.warn(`respell: searching as typed, after ${error}`);
    return [typed];
  }
}
