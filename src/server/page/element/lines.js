// Draws an answer as lines: suggestions with their scopes, recent searches, and results.

import { filled, html, marked, withMarks } from "./html.js";
import { partsOf } from "./parts.js";
import { caretIn } from "./text.js";

const RECENT_LINES = 5;

/** @type {(kind: Line["kind"], text: string, ...parts: (Node | string)[]) => Line} */
function line(kind, text, ...parts) {
  return { kind, text, element: html("div", { class: `respell-option respell-${kind}`, role: "option", dir: "auto" }, ...parts) };
}

/** @type {(suggestion: Suggestion, setting: Settings) => Line[]} */
function scopeLines(suggestion, setting) {
  const field = setting("scope") ?? "";
  return suggestion.scopes.map(({ value, documents }) => {
    const where = html("span", { class: "respell-where" }, ...filled(setting("scope-label") ?? "in {}", html("bdi", {}, value)));
    const count = html("span", { class: "respell-count" }, documents.toLocaleString());
    const words = html("span", { class: "respell-words" }, suggestion.display, " ", where);
    return { ...line("scope", suggestion.text, words, " ", count), scope: { field, value } };
  });
}

/** @type {(search: string, parts: (Node | string)[], setting: Settings) => Line} */
function recentLine(search, parts, setting) {
  // An option may hold no button, so the cross is for a pointer, and the Delete key does the same.
  const cross = html("span", { class: "respell-remove", "aria-hidden": "true" });
  const drawn = line("recent", search, cross, ...parts);
  drawn.element.setAttribute("aria-description", setting("recent-label") ?? "Recent search. The Delete key removes it.");
  return drawn;
}

/**
 * Says why there are no results, where a site has no page of its own to say so.
 * @type {(text: string, answer: Completion | undefined, setting: Settings) => Line}
 */
function noteLine(text, answer, setting) {
  const sentence = answer ? (setting("empty-label") ?? "No results for “{}”") : (setting("error-label") ?? "Search is not available just now");
  const words = sentence.split("{}").join(text.trim());
  const drawn = line("note", words, words);
  drawn.element.setAttribute("aria-disabled", "true");
  return drawn;
}

/** @type {(price: string, currency: string | undefined) => string} */
function money(price, currency) {
  if (!currency || !/^\d+(\.\d+)?$/.test(price)) return price;
  try {
    return Number(price).toLocaleString(document.documentElement.lang || undefined, { style: "currency", currency });
  } catch {
    return `${price} ${currency}`;
  }
}

/** @type {(result: Hit, setting: Settings) => Line} */
function resultLine(result, setting) {
  const { href, src, detail, price } = partsOf(result, setting);
  const attributes = { class: "respell-option respell-result", role: "option", dir: "auto" };
  const element = href ? html("a", { ...attributes, href, tabindex: "-1" }) : html("div", attributes);
  if (src) {
    const picture = html("img", { class: "respell-picture", alt: "", src });
    // A picture that fails keeps its room, so that the titles stay in line.
    picture.addEventListener("error", () => picture.style.setProperty("visibility", "hidden"));
    element.append(picture);
  }
  const title = html("span", { class: "respell-title" }, ...withMarks(result.title, result.matches));
  const words = html("span", { class: "respell-words" }, title);
  if (detail) words.append(" ", html("span", { class: "respell-detail" }, detail));
  element.append(words);
  if (price) element.append(" ", html("bdi", { class: "respell-price" }, money(price, setting("currency"))));
  return { kind: "result", text: result.title, element, result };
}

/**
 * The text of a box with the word at its caret as a result has it, so that half a word is not recorded as a search.
 * @type {(typed: Typed, result: Hit) => string}
 */
export function finished({ text, caret }, { title, matches }) {
  const before = [...text].slice(0, caret).join("");
  const after = text.slice(before.length);
  const start = /[\p{L}\p{M}\p{N}]+$/u.exec(before)?.[0];
  if (!start || /^\S/.test(after)) return text;
  const words = matches.map((match) => [...title.toLowerCase()].slice(match.start, match.end).join(""));
  const [shortest] = words.filter((word) => word.startsWith(start.toLowerCase())).sort((a, b) => a.length - b.length);
  return before + (shortest?.slice(start.length) ?? "") + after;
}

/**
 * All lines for the text of a box. An empty box has its recent searches even with no answer.
 * @type {(typed: Typed, answer: Completion | undefined, recent: string[], setting: Settings) => Line[]}
 */
export function linesFor({ text, caret }, answer, recent, setting) {
  const results = (answer?.results ?? []).map((result) => resultLine(result, setting));
  if (setting("only-results") !== undefined) return results.length === 0 && text.trim() ? [noteLine(text, answer, setting)] : results;
  const listed = text.trim() ? [] : recent.slice(0, RECENT_LINES);
  const lines = listed.map((search) => recentLine(search, [search], setting));
  if (listed.length > 0) lines.push(line("forget", "", setting("forget-label") ?? "Clear recent searches"));
  // More than one suggestion's scopes would crowd out the others.
  const scoped = text.trim() ? answer?.suggestions.find(({ scopes }) => scopes.length > 0) : undefined;
  for (const suggestion of answer?.suggestions ?? []) {
    const earlier = recent.find((search) => search.toLowerCase() === suggestion.text.toLowerCase());
    if (earlier && listed.includes(earlier)) continue;
    const parts = marked(suggestion.display, suggestion.edits);
    const drawn = earlier ? recentLine(earlier, parts, setting) : line("suggestion", suggestion.text, ...parts);
    if (suggestion.findsNothing) {
      // The style sheet writes the note, so the line's text is still just the search.
      drawn.element.classList.add("respell-guess");
      drawn.element.dataset.note = setting("guess-label") ?? "no results";
    }
    const scopes = suggestion === scoped ? scopeLines(suggestion, setting) : [];
    for (const one of [drawn, ...scopes]) lines.push({ ...one, caret: caretIn(suggestion, caret) });
  }
  return [...lines, ...results];
}
