// What follows a search: it is recorded, as are the clicks on its results, and it gets its hint.

import { Hint } from "./hint.js";

export class Searches {
  hint;
  /** @type {{ query: string, taken: string } | undefined} The line that is in the box, until it is searched for. */
  taken;
  #input;
  #shared;
  #take;
  /** The searches are numbered, so that only the latest gets a hint. */
  #count = 0;
  /** @type {{ query: string, inAddress: string | null } | undefined} The latest search made here, and the URL's at that time. */
  #latest;

  /**
   * @param {HTMLInputElement} input
   * @param {Shared} shared
   * @param {(query: string, taken: string) => void} take Searches for a text of the hint.
   */
  constructor(input, shared, take) {
    this.#input = input;
    this.#shared = shared;
    this.#take = take;
    this.hint = new Hint(input, shared.box, shared.setting);
    this.hint.place();
  }

  release() {
    this.#count++;
    this.hint.clear();
    this.hint.element.remove();
  }

  /** On a page of results, gives the hint for the search that led there, and records how many it found. */
  arrive() {
    const query = this.#query;
    if (!query.trim()) return;
    this.#correct(query);
    const hits = this.#shared.setting("hits");
    if (hits) this.#shared.server.record({ query, hits: Number(hits) });
  }

  /** @param {string} query The page shows its results from now on, whoever makes the search. */
  begin(query) {
    this.#latest = { query, inAddress: this.#inAddress };
    if (query.trim()) this.#shared.recent.add(query);
  }

  /** The text of the box has been searched for. */
  made() {
    const query = this.#input.value;
    const search = this.taken?.taken === query ? this.taken : { query };
    this.taken = undefined;
    this.begin(query);
    if (!query.trim()) return this.hint.clear();
    this.#shared.server.record(search);
    // A form that leaves the page gets its hint on the next one.
    this.#correct(query);
  }

  /** @param {MouseEvent} event A click anywhere, which is recorded if it is on one of the page's own results. */
  clicked(event) {
    const marked = /** @type {HTMLElement[]} */ (event.composedPath()).find(({ dataset }) => dataset?.respellDocument);
    const [query, document] = [this.#query, marked?.dataset.respellDocument];
    if (event.button > 1 || !document || !query.trim()) return;
    if (this.#shared.tell("click", { query, document })) this.#shared.server.record({ query, document });
  }

  get #inAddress() {
    return new URLSearchParams(location.search).get(this.#input.name);
  }

  /** The search whose results the page shows. A page may search without changing its URL, or change that by itself. */
  get #query() {
    const inAddress = this.#inAddress;
    return this.#latest?.inAddress === inAddress ? this.#latest.query : (inAddress ?? this.#input.defaultValue);
  }

  /** @param {string} query */
  async #correct(query) {
    const [typed, number] = [this.#input.value, ++this.#count];
    this.hint.clear();
    if (!this.hint.isWanted) return;
    // The layout may have changed. A screen reader hears the hint only if it is in the page before it is filled.
    this.hint.place();
    const answer = await this.#shared.server.correct(query);
    // A page of results may put the query in its box while the answer is on its way.
    if (!answer || number !== this.#count || ![typed, query].includes(this.#input.value)) return;
    if (this.#shared.tell("correct", { query, ...answer })) this.hint.show(answer, (text) => this.#take(query, text));
  }
}
