// Ties one input to its list: what each key, click and answer does.

import { pressEnter } from "./form.js";
import { swallow } from "./html.js";
import { finished, linesFor } from "./lines.js";
import { List } from "./list.js";
import { Recent } from "./recent.js";
import { chooseScope, withScope } from "./scope.js";
import { FullScreen } from "./screen.js";
import { Searches } from "./searches.js";
import { Server } from "./server.js";
import { settingsOf } from "./settings.js";
import { BoxText } from "./text.js";

const MODIFIERS = ["Shift", "Control", "Alt", "Meta"];

export class Combobox {
  input;
  #sender;
  #setting;
  #server;
  #recent;
  #text;
  #list;
  #screen;
  #searches;
  #listening = new AbortController();
  /** @type {Map<string, string | null>} What the input's attributes were. */
  #before = new Map();
  /** Questions are numbered. None is aborted, and an answer is shown unless a later one already is. */
  #asked = 0;
  #shown = 0;
  /** Whether the focus or the key that comes is the element's own doing. */
  #isActing = false;
  /** @type {string | undefined} The search that is already counted, while Enter is down. */
  #entering;
  /** @type {string | undefined} A key that is down, and of which the page is to hear nothing. */
  #keptKey;
  #wasClicked = false;

  /**
   * @param {HTMLElement} box The element, which has the settings and holds the list.
   * @param {HTMLInputElement} input
   * @param {HTMLElement} sender Where the events start.
   */
  constructor(box, input, sender) {
    this.input = input;
    this.#sender = sender;
    this.#setting = settingsOf(box);
    this.#server = new Server(this.#setting, (error) => this.#tell("error", error));
    this.#recent = new Recent(this.#setting);
    this.#text = new BoxText(input, this.#listening.signal);
    this.#list = new List(input, this.#setting("label") ?? "Suggestions");
    this.#screen = new FullScreen(input, this.#list.element, this.#setting);
    const attributes = { role: "combobox", "aria-autocomplete": "list", "aria-expanded": "false", "aria-controls": this.#list.element.id, autocomplete: "off" };
    for (const [name, value] of Object.entries(attributes)) {
      this.#before.set(name, input.getAttribute(name));
      input.setAttribute(name, value);
    }
    box.append(this.#list.element, this.#list.status, this.#screen.element);
    const shared = { box, setting: this.#setting, server: this.#server, recent: this.#recent, tell: this.#tell.bind(this) };
    this.#searches = new Searches(input, shared, (query, text) => this.#take(query, { text }));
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
    this.#searches.release();
    for (const part of [this.#list.element, this.#list.status, this.#screen.element]) part.remove();
    for (const [name, value] of this.#before) {
      if (value === null) this.input.removeAttribute(name);
      else this.input.setAttribute(name, value);
    }
  }

  /** Catches up with the search that led to this page, and with what was typed while the script was on its way. */
  arrive() {
    this.#searches.arrive();
    const { value, defaultValue, name } = this.input;
    const isTyped = ![defaultValue, new URLSearchParams(location.search).get(name)].includes(value);
    if (isTyped && this.#hasFocus) this.#open();
  }

  #listen() {
    const [input, list, { signal }] = [this.input, this.#list, this.#listening];
    // These come before the page's own handlers, which may stop an event, or must not hear of it.
    const first = { signal, capture: true };
    input.addEventListener("input", () => this.#text.isWriting || this.#type(), { signal });
    input.addEventListener("click", () => (list.isOpen ? list.choose(undefined) : this.#open()), { signal });
    input.addEventListener("focus", () => this.#isActing || input.value || this.#showRecent(), { signal });
    input.addEventListener("keydown", (event) => this.#isActing || this.#press(event), first);
    input.addEventListener("keyup", (event) => this.#isActing || this.#lift(event), first);
    input.addEventListener("blur", () => this.#leave(), { signal });
    input.form?.addEventListener("submit", () => input.value === this.#entering || this.#searched(), first);
    input.form?.addEventListener("reset", () => this.#close(), { signal });
    list.element.addEventListener("click", (event) => this.#click(event));
    // A middle click opens a link too.
    list.element.addEventListener("auxclick", (event) => event.button === 1 && this.#recordOpening(list.lineAt(event)));
    for (const type of /** @type {const} */ (["mousedown", "click"])) window.addEventListener(type, (event) => this.#dropSecondClick(event), first);
    for (const type of /** @type {const} */ (["click", "auxclick"])) window.addEventListener(type, (event) => this.#searches.clicked(event), first);
    for (const part of [list.element, this.#screen.element]) {
      // The focus stays in the box while a line is pressed, and the page must not take that for a press outside its form.
      part.addEventListener("mousedown", swallow);
      for (const type of ["pointerdown", "touchstart"]) part.addEventListener(type, (event) => event.stopPropagation(), { passive: true });
    }
    // Inside a label, a click would go on to the input, and open the screen again.
    this.#screen.element.addEventListener("click", swallow);
    for (const type of ["scroll", "resize"]) {
      for (const target of [window, visualViewport]) target?.addEventListener(type, () => list.place(), { ...first, passive: true });
    }
  }

  /** @type {Shared["tell"]} */
  #tell(name, detail) {
    return this.#sender.dispatchEvent(new CustomEvent(`respell-${name}`, { detail, bubbles: true, cancelable: true }));
  }

  get #hasFocus() {
    return /** @type {Document | ShadowRoot} */ (this.input.getRootNode()).activeElement === this.input;
  }

  /** What the searcher typed, even while the box shows a chosen line. */
  get #typed() {
    if (!this.#list.chosen) this.#text.accept();
    return this.#text.typed;
  }

  #type() {
    this.#text.read();
    this.#searches.taken = undefined;
    // A page may fill its box by script, and nothing would close a list then.
    if (this.#hasFocus) this.#open();
  }

  /** Shows the list for what was typed, and gives the answer. */
  async #open() {
    const [typed, recent, number] = [this.#typed, this.#recent.all(), ++this.#asked];
    if (this.#screen.isDue && !this.#list.isOpen) this.#screen.open();
    // The list stays until the next is here, but Enter must not take a line that was chosen for other text.
    this.#list.choose(undefined);
    const isEmpty = !typed.text.trim();
    if (isEmpty && recent.length > 0) {
      this.#shown = number;
      this.#list.show(linesFor(typed, undefined, recent, this.#setting));
    }
    // An empty box lists the recent searches itself, and asks only for the popular ones.
    const answer = await this.#server.complete(typed, isEmpty ? [] : recent);
    if (number < this.#shown || (!answer && number < this.#asked)) return;
    this.#shown = number;
    this.#list.show(linesFor(typed, answer, recent, this.#setting));
    return answer;
  }

  /** With `full-screen`, a tap must end before the box moves, so its click opens the list. */
  #showRecent() {
    if (this.#recent.all().length > 0 && !this.#screen.isDue) this.#open();
  }

  #close() {
    this.#shown = ++this.#asked;
    this.#list.show([]);
  }

  #leave() {
    this.#close();
    this.#screen.stepBack();
    this.#screen.close();
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    // While an input method composes, the keys are its own. Safari says so only by this code.
    if (event.isComposing || event.keyCode === 229 || MODIFIERS.includes(event.key)) return;
    if (event.repeat && event.key === this.#keptKey) return swallow(event);
    this.#keptKey = undefined;
    const action = event.ctrlKey || event.metaKey ? undefined : this.#actionOf(event);
    if (action) {
      event.preventDefault();
      // A page that searches on Enter, or closes its dialog on Escape, would act on a key that was meant for the list.
      if (["Enter", "Escape"].includes(event.key)) {
        this.#keptKey = event.key;
        swallow(event);
      }
      return void action();
    }
    // Any other key is the box's, and works on the text that it shows.
    this.#list.choose(undefined);
    if (event.key !== "Enter") return;
    this.#text.commit();
    this.#entered();
  }

  /** @param {KeyboardEvent} event */
  #actionOf({ key, altKey }) {
    const { isOpen, chosen } = this.#list;
    if (key === "ArrowDown" && !isOpen) return () => this.#open();
    if (key === "ArrowDown" && !altKey) return () => this.#move(1);
    if (key === "ArrowUp" && isOpen) return () => (altKey ? this.#close() : this.#move(-1));
    if (key === "Escape" && (isOpen || this.#screen.isOpen)) return () => this.#escape();
    if (key === "Delete" && chosen?.kind === "recent") return () => this.#forget(chosen);
    if (key !== "Enter") return undefined;
    if (chosen) return () => chosen.element.click();
    if (this.#setting("only-results") !== undefined) return () => this.#openFirst();
    return this.#screen.hasStep ? () => this.#afterStep(() => this.#enter()) : undefined;
  }

  /** @param {KeyboardEvent} event */
  #lift(event) {
    if (event.key === this.#keptKey) swallow(event);
    this.#entering = undefined;
  }

  /** @param {number} step The box shows the search that is chosen, and otherwise what was typed. */
  #move(step) {
    const typed = this.#typed;
    this.#list.move(step);
    const { chosen } = this.#list;
    const search = chosen && ["suggestion", "scope", "recent"].includes(chosen.kind) ? chosen : undefined;
    this.#searches.taken = search && { query: typed.text, taken: search.text };
    this.#text.write(search ?? typed);
  }

  #escape() {
    if (this.#list.chosen) this.#text.write(this.#typed);
    this.#leave();
  }

  /** The list may still be that of an earlier key, so this waits for the answer to the whole text. */
  async #openFirst() {
    const query = this.input.value;
    const answer = await this.#open();
    if (!answer || !query.trim() || this.input.value !== query) return;
    if (answer.results.length > 0) this.#list.lines[0]?.element.click();
    else this.#server.record({ query, hits: 0 });
  }

  /** @param {MouseEvent} event After a click in the list, another line or the page itself lies under the pointer. */
  #dropSecondClick(event) {
    if (event.detail > 1 && this.#wasClicked) swallow(event);
    else if (event.type === "mousedown") this.#wasClicked = event.composedPath().some((part) => part === this.#list.element || part === this.#screen.element);
  }

  /** @param {MouseEvent} event */
  #click(event) {
    const line = this.#list.lineAt(event);
    // Only a click on a link is the page's business.
    if (!line?.element.matches("a") || this.#screen.hasStep) swallow(event);
    if (!line || line.kind === "note") return;
    if (line.kind === "forget" || /** @type {Element} */ (event.target).matches(".respell-remove")) return this.#forget(line);
    if (this.#screen.hasStep) return void this.#afterStep(() => line.element.dispatchEvent(new MouseEvent("click", event)));
    const query = this.#typed.text;
    this.#recordOpening(line);
    if (line.result && !this.#tell("open", { query, result: line.result })) {
      event.preventDefault();
      return this.#leave();
    }
    // The browser follows a link, so that a new tab and a page's router work. It must stay in the page until then.
    if (line.element.matches("a")) return void setTimeout(() => this.#leave());
    this.#take(query, line);
  }

  /** @param {() => void} action May go to another page, so it waits until the full screen's step is out of the history. */
  async #afterStep(action) {
    const [text, { lines }] = [this.input.value, this.#list];
    await this.#screen.stepBack();
    // Meanwhile an answer may have come, or a router have put the URL's search back in the box.
    if (this.input.value !== text) this.#text.write({ text });
    this.#list.show(lines);
    action();
  }

  /** @param {Line | undefined} line */
  #recordOpening(line) {
    const typed = this.#typed;
    if (line?.result && typed.text.trim()) this.#server.record({ query: finished(typed, line.result), document: line.result.id });
  }

  /** @param {Line} line */
  #forget({ kind, text }) {
    if (kind === "forget") this.#recent.clear();
    else this.#recent.remove(text);
    this.#text.write(this.#typed);
    this.#close();
    this.#open();
  }

  /** @type {(query: string, line: Typed & { scope?: Scope }) => void} */
  #take(query, line) {
    const { text: taken, scope } = line;
    this.#isActing = true;
    this.input.focus();
    this.#isActing = false;
    // If Enter was pressed on the hint, it now comes up in the box.
    this.#keptKey = "Enter";
    this.#text.write(line);
    this.#leave();
    this.#searches.taken = { query, taken };
    // A page that does the search itself cancels the event, and the search is a recent one all the same.
    this.#searches.begin(taken);
    if (!this.#tell("take", { query, taken, ...(scope && { scope }) })) return;
    const { form } = this.input;
    const isChosen = form && scope && chooseScope(form, scope);
    // A framework must render first, or it sends the typed text.
    setTimeout(() => {
      // A menu may send its form as soon as it changes.
      if (!this.#searches.taken) return;
      if (form && scope && !isChosen) withScope(form, scope, () => this.#enter());
      else this.#enter();
    });
  }

  #enter() {
    this.#entered();
    this.#isActing = true;
    pressEnter(this.input, () => this.#text.commit());
    this.#isActing = false;
    this.#entering = undefined;
  }

  /** Enter counts as a search, since a page may make one with no form, or without sending its form. */
  #entered() {
    if (!this.input.validity.valid && !this.input.form?.noValidate) return this.#leave();
    this.#searched();
    this.#entering = this.input.value;
  }

  #searched() {
    this.#close();
    this.#screen.close();
    this.#searches.made();
  }
}
