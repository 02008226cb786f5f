// Ties one input to its list and its hint: what each key, click and answer does.

import { fill, submit } from "./form.js";
import { Hint } from "./hint.js";
import { finished, linesFor } from "./lines.js";
import { List } from "./list.js";
import { Recent } from "./recent.js";
import { FullScreen } from "./screen.js";
import { Server } from "./server.js";
import { settingsOf } from "./settings.js";

export class Combobox {
  input;
  #box;
  #setting;
  #server;
  #recent;
  #list;
  #screen;
  #hint;
  #listening = new AbortController();
  /** @type {Map<string, string | null>} What the input's attributes were. */
  #before = new Map();
  /** Questions are numbered. None is aborted, and an answer is shown unless a later one already is. */
  #asked = 0;
  #shown = 0;
  /** The searches are numbered too, so that only the latest gets a hint. */
  #searches = 0;
  /** @type {{ query: string, taken: string } | undefined} */
  #taken;
  /** @type {{ query: string, inAddress: string | null } | undefined} The latest search made here, and the URL's at that time. */
  #latest;
  #isFilling = false;

  /**
   * @param {HTMLElement} box The element, which has the settings and sends the events.
   * @param {HTMLInputElement} input
   */
  constructor(box, input) {
    this.input = input;
    this.#box = box;
    this.#setting = settingsOf(box);
    this.#server = new Server(this.#setting, (error) => this.#tell("error", error));
    this.#recent = new Recent(this.#setting);
    this.#list = new List(input, this.#setting("label") ?? "Suggestions");
    this.#screen = new FullScreen(input, this.#list.element, this.#setting);
    this.#hint = new Hint(input, this.#setting);
    const attributes = { role: "combobox", "aria-autocomplete": "list", "aria-expanded": "false", "aria-controls": this.#list.element.id, autocomplete: "off" };
    for (const [name, value] of Object.entries(attributes)) {
      this.#before.set(name, input.getAttribute(name));
      input.setAttribute(name, value);
    }
    box.append(this.#list.element, this.#list.status, this.#screen.element);
    this.#hint.place(box);
    this.#listen();
  }

  /** Whether the page still has both the input and the list. */
  get isWhole() {
    return this.input.isConnected && this.#list.element.isConnected;
  }

  /** Leaves the input as it was found. */
  release() {
    this.#listening.abort();
    this.#leave();
    this.#searches++;
    this.#hint.clear();
    for (const part of [this.#list.element, this.#list.status, this.#screen.element, this.#hint.element]) part.remove();
    for (const [name, value] of this.#before) {
      if (value === null) this.input.removeAttribute(name);
      else this.input.setAttribute(name, value);
    }
  }

  /** On a page of results, gives the hint for the search that led there, and records how many it found. */
  arrive() {
    const query = this.#query;
    if (!query.trim()) return;
    this.#correct(query);
    const hits = this.#setting("hits");
    if (hits) this.#server.record({ query, hits: Number(hits) });
  }

  get #inAddress() {
    return new URLSearchParams(location.search).get(this.input.name);
  }

  /** The search whose results the page shows. A page may search without changing its URL, or change that by itself. */
  get #query() {
    const inAddress = this.#inAddress;
    return this.#latest?.inAddress === inAddress ? this.#latest.query : (inAddress ?? this.input.defaultValue);
  }

  #listen() {
    const [input, list, { signal }] = [this.input, this.#list, this.#listening];
    input.addEventListener("input", () => this.#isFilling || this.#complete(), { signal });
    input.addEventListener("click", () => list.isOpen || this.#complete(), { signal });
    input.addEventListener("focus", () => this.#isFilling || input.value || this.#showRecent(), { signal });
    input.addEventListener("keydown", (event) => this.#press(event), { signal });
    input.addEventListener("blur", () => this.#leave(), { signal });
    input.form?.addEventListener("submit", () => this.#searched(), { signal });
    input.form?.addEventListener("reset", () => this.#close(), { signal });
    list.element.addEventListener("click", (event) => this.#click(event));
    // A middle click opens a link too, and a page's own handler may stop the event on its way.
    for (const type of /** @type {const} */ (["click", "auxclick"])) {
      window.addEventListener(type, (event) => this.#recordClick(event), { signal, capture: true });
    }
    // The focus stays in the box while a line is pressed.
    for (const part of [list.element, this.#screen.element]) part.addEventListener("mousedown", (event) => event.preventDefault());
    // Inside a label, a click would go on to the input, and open the screen again.
    this.#screen.element.addEventListener("click", (event) => event.preventDefault());
    for (const type of ["scroll", "resize"]) {
      for (const target of [window, visualViewport]) target?.addEventListener(type, () => list.place(), { signal, capture: true, passive: true });
    }
  }

  /** @type {(name: string, detail: unknown) => boolean} */
  #tell(name, detail) {
    return this.#box.dispatchEvent(new CustomEvent(`respell-${name}`, { detail, bubbles: true, cancelable: true }));
  }

  async #complete() {
    const [text, recent, number] = [this.input.value, this.#recent.all(), ++this.#asked];
    if (this.#screen.isDue && !this.#list.isOpen) this.#screen.open();
    // The list stays until the next is here, but Enter must not take a line that was chosen for other text.
    this.#list.choose(undefined);
    const isEmpty = !text.trim();
    if (isEmpty && recent.length > 0) {
      this.#shown = number;
      this.#list.show(linesFor(text, undefined, recent, this.#setting));
    }
    // An empty box lists the recent searches itself, and asks only for the popular ones.
    const answer = await this.#server.complete(text, isEmpty ? [] : recent);
    if (number < this.#shown || (!answer && number < this.#asked)) return;
    this.#shown = number;
    this.#list.show(linesFor(text, answer, recent, this.#setting));
  }

  /** With `full-screen`, a tap must end before the box moves, so its click opens the list. */
  #showRecent() {
    if (this.#recent.all().length > 0 && !this.#screen.isDue) this.#complete();
  }

  #close() {
    this.#shown = ++this.#asked;
    this.#list.show([]);
  }

  #leave() {
    this.#close();
    this.#screen.close();
  }

  /** @param {string} query */
  async #correct(query) {
    const [typed, number] = [this.input.value, ++this.#searches];
    this.#hint.clear();
    if (!this.#hint.isWanted) return;
    // The layout may have changed. A screen reader hears the hint only if it is in the page before it is filled.
    this.#hint.place(this.#box);
    const answer = await this.#server.correct(query);
    // A page of results may put the query in its box while the answer is on its way.
    if (!answer || number !== this.#searches || ![typed, query].includes(this.input.value)) return;
    if (this.#tell("correct", { query, ...answer })) this.#hint.show(answer, (text) => this.#take(query, text));
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    // While an input method composes, the keys are its own. Safari says so only by this code.
    if (event.isComposing || event.keyCode === 229 || event.ctrlKey || event.metaKey) return;
    const { key } = event;
    const list = this.#list;
    if (key === "ArrowDown" && !list.isOpen) this.#complete();
    else if (key === "ArrowDown") list.move(1);
    else if (key === "ArrowUp" && list.isOpen) list.move(-1);
    else if (key === "Escape" && (list.isOpen || this.#screen.isOpen)) this.#leave();
    else if (key === "Delete" && list.chosen?.kind === "recent") this.#forget(list.chosen);
    else if (key === "Enter" && list.chosen) list.chosen.element.click();
    else if (key === "Enter" && this.#setting("only-results") !== undefined) this.#openFirst();
    else if (key === "Enter" && !this.input.form) return this.#searched();
    else return;
    event.preventDefault();
  }

  /** The list may still be that of an earlier key, so this waits for the answer to the whole text. */
  async #openFirst() {
    const text = this.input.value;
    await this.#complete();
    if (this.input.value === text) this.#list.lines[0]?.element.click();
  }

  /**
   * Records a click on a result of the list, or on one of the page's own.
   * @param {MouseEvent} event
   */
  #recordClick(event) {
    if (event.button > 1) return;
    const path = event.composedPath();
    const result = this.#list.lines.find(({ element }) => path.includes(element))?.result;
    const marked = /** @type {HTMLElement[]} */ (path).find(({ dataset }) => dataset?.respellDocument);
    const query = result ? finished(this.input.value, result) : this.#query;
    const document = result?.id ?? marked?.dataset.respellDocument;
    if (!document || !query.trim()) return;
    if (result || this.#tell("click", { query, document })) this.#server.record({ query, document });
  }

  /** @param {MouseEvent} event */
  #click(event) {
    const target = /** @type {Element} */ (event.target);
    const line = this.#list.lines.find(({ element }) => element.contains(target));
    if (!line) return;
    if (line.result && !this.#tell("open", { query: this.input.value, result: line.result })) {
      event.preventDefault();
      return this.#leave();
    }
    // The browser follows a link, so that a new tab and a page's router work. It must stay in the page until then.
    if (line.element.matches("a")) return void setTimeout(() => this.#leave());
    event.preventDefault();
    if (line.kind === "forget" || target.matches(".respell-remove")) this.#forget(line);
    else this.#take(this.input.value, line.text, line.scope);
  }

  /** @param {Line} line */
  #forget({ kind, text }) {
    if (kind === "forget") this.#recent.clear();
    else this.#recent.remove(text);
    this.#close();
    this.#complete();
  }

  /** @type {(query: string, taken: string, scope?: Line["scope"]) => void} */
  #take(query, taken, scope) {
    this.#taken = { query, taken };
    this.#latest = { query: taken, inAddress: this.#inAddress };
    this.#isFilling = true;
    fill(this.input, taken);
    this.input.focus();
    this.#isFilling = false;
    this.#leave();
    // A page that does the search itself cancels the event, and the search is a recent one all the same.
    this.#recent.add(taken);
    if (!this.#tell("take", { query, taken, ...(scope && { scope }) })) return;
    // A framework may send the text that it last rendered, which is still the typed one.
    const { form } = this.input;
    if (form) setTimeout(() => submit(form, scope));
    else this.#searched();
  }

  #searched() {
    const query = this.input.value;
    const search = this.#taken?.taken === query ? this.#taken : { query };
    this.#taken = undefined;
    this.#latest = { query, inAddress: this.#inAddress };
    this.#leave();
    if (!query.trim()) return this.#hint.clear();
    this.#recent.add(query);
    this.#server.record(search);
    // A form that leaves the page gets its hint on the next one.
    this.#correct(query);
  }
}
