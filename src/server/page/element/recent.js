// This browser's recent searches. Nothing is read or kept unless the page has the setting `recent`.

const MOST_RECENT = 20;
/** A longer search was pasted, and would only make each keystroke's request heavy. */
const LONGEST_RECENT = 200;

export class Recent {
  #setting;

  /** @param {Settings} setting */
  constructor(setting) {
    this.#setting = setting;
  }

  /** @returns {string[]} Latest first. */
  all() {
    if (this.#setting("recent") === undefined) return [];
    try {
      const kept = JSON.parse(localStorage.getItem(this.#key()) ?? "[]");
      return kept.filter((/** @type {unknown} */ search) => typeof search === "string").slice(0, MOST_RECENT);
    } catch {
      return [];
    }
  }

  /** @param {string} query */
  add(query) {
    const search = query.trim().replace(/\s+/g, " ");
    if (search.length <= LONGEST_RECENT) this.#keep([search, ...this.#without(search)]);
  }

  /** @param {string} search */
  remove(search) {
    this.#keep(this.#without(search));
  }

  clear() {
    this.#keep([]);
  }

  /** @param {string} search */
  #without(search) {
    return this.all().filter((other) => other.toLowerCase() !== search.toLowerCase());
  }

  /** Each index has its own searches, and so has each value of the setting, such as a customer's number. */
  #key() {
    return `respell-recent:${this.#setting("index") || "default"}:${this.#setting("recent")}`;
  }

  /** @param {string[]} searches */
  #keep(searches) {
    if (this.#setting("recent") === undefined) return;
    try {
      if (searches.length > 0) localStorage.setItem(this.#key(), JSON.stringify(searches.slice(0, MOST_RECENT)));
      else localStorage.removeItem(this.#key());
    } catch {
      // A browser that refuses storage has no recent searches, and the rest works.
    }
  }
}
