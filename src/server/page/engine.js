// What a site would ask of its search engine, which this page has to do without: it asks respell for hits too.

/** The most results that a request may ask for. */
const MOST_RESULTS = 20;
/** Two rows of cards. */
const POPULAR = 8;
/** Everyone who records through this page counts as one person, unless their token names them. */
export const USER = "built-in page";

export class Engine {
  #index;
  #token;

  constructor(index, token) {
    this.#index = index;
    this.#token = token;
  }

  async #fetch(path, token, options) {
    const response = await fetch(path, { headers: token ? { authorization: `Bearer ${token}` } : {}, ...options });
    const answer = await response.json().catch(() => ({ message: response.statusText }));
    if (response.ok) return answer;
    throw Object.assign(new Error(answer.message), { status: response.status });
  }

  /** No cache keeps the answer to a POST, so what a click teaches shows at once. */
  #post(call, message, token = this.#token) {
    const body = JSON.stringify({ ...message, index: this.#index });
    return this.#fetch(`v1/${call}`, token, { method: "POST", body, keepalive: call === "searches" });
  }

  /** The names of the indexes, or nothing if the token may not know them. */
  async indexes() {
    return (await this.#fetch("page/indexes", this.#token).catch(() => ({}))).names;
  }

  /** Only a filterable field can be a scope, and the one way for a reader to learn that is to ask. */
  hasScope(scope) {
    return this.#post("complete", { scope }).then(() => true, () => false);
  }

  correct(query) {
    return this.#post("correct", { query, explain: true });
  }

  /**
   * How many `documents` hold every word of a text, and their `scopes`. There is no number if the index has no documents.
   * An earlier search is the one kind of line that respell counts just as it is written.
   */
  async count(text, { scope, filter }) {
    const { suggestions } = await this.#post("complete", { history: [text], scope, filter, limit: MOST_RESULTS });
    const words = (some) => some.toLowerCase().split(/\s+/).join(" ");
    return suggestions.find((line) => words(line.text) === words(text)) ?? { documents: 0, scopes: [] };
  }

  /** The best documents for a finished text, and after them those that have only some of its words. */
  async results(text, { filter, results = MOST_RESULTS }) {
    return (await this.#post("complete", { text: `${text} `, filter, results, limit: 1 })).results;
  }

  /** The best document of each top search. */
  async popular() {
    const { suggestions } = await this.#post("complete", { limit: 2 * POPULAR, onlyMatching: true });
    const best = await Promise.all(suggestions.map(({ text }) => this.results(text, { results: 1 })));
    return [...new Map(best.flat().map((hit) => [hit.id, { ...hit, matches: [] }])).values()].slice(0, POPULAR);
  }

  record(search, token) {
    return this.#post("searches", { searches: [{ ...search, user: USER }] }, token);
  }
}
