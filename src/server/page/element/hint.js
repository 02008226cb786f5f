// The line after a search: "Did you mean", and shorter queries for one that finds nothing.

import { filled, html, marked } from "./html.js";
import { barAround, floats } from "./surroundings.js";

/** A page that empties its box by script sends no event, so the box is looked at this often while a hint shows. */
const WATCH_MS = 200;

export class Hint {
  element = html("p", { class: "respell-hint", role: "status" });
  #input;
  #box;
  #setting;
  /** @type {Element | undefined} The bar that floats over the page, if the box is in one. */
  #cover;
  #watch = 0;

  /**
   * @param {HTMLInputElement} input
   * @param {HTMLElement} box The element, after which the hint stands if the input has no form.
   * @param {Settings} setting
   */
  constructor(input, box, setting) {
    this.#input = input;
    this.#box = box;
    this.#setting = setting;
  }

  /** A page that turns "did you mean" off wants no hint at all, unless it asks for shorter queries. */
  get isWanted() {
    return this.#setting("did-you-mean") !== "" || Boolean(this.#setting("shorter"));
  }

  place() {
    const [box, selector] = [this.#box, this.#setting("hint-in")];
    const named = selector && /** @type {ParentNode} */ (box.getRootNode()).querySelector(selector);
    const form = this.#input.form ?? box;
    // What is hidden has no height, and would pass for a bar.
    const bar = named || this.#input.offsetHeight === 0 ? undefined : barAround(this.#input.form ?? this.#input);
    this.element.classList.toggle("respell-under-bar", Boolean(bar));
    this.#cover = bar && floats(bar) ? bar : undefined;
    const parent = named || (this.#cover && document.querySelector("main"));
    if (parent) parent.prepend(this.element);
    else (bar ?? form).after(this.element);
  }

  /** @type {(answer: Correction, take: (text: string) => void) => void} */
  show(answer, take) {
    /** @type {(text: string, ...parts: (Node | string)[]) => HTMLElement} */
    function button(text, ...parts) {
      const made = html("button", { type: "button", dir: "auto" }, ...parts);
      made.addEventListener("click", () => take(text));
      return made;
    }
    this.clear();
    const [best] = answer.suggestions;
    const didYouMean = this.#setting("did-you-mean") ?? "Did you mean {}?";
    if (didYouMean && best && ["VERDICT_OFFER", "VERDICT_REPLACE"].includes(answer.verdict)) {
      this.element.append(...filled(didYouMean, button(best.text, ...marked(best.text, best.edits))));
    }
    // The page's own engine may have found something after all.
    const hasHits = Number(this.#setting("hits")) > 0;
    const shorter = this.#setting("shorter") ?? "Nothing has all of those words. Try {}.";
    if (shorter && !hasHits && answer.shorterQueries.length > 0) {
      const buttons = answer.shorterQueries.flatMap(({ text }) => [", ", button(text, text)]).slice(1);
      this.element.append(html("span", { class: "respell-shorter" }, ...filled(shorter, ...buttons)));
    }
    if (!this.element.hasChildNodes()) return;
    this.#uncover();
    this.#clearWithBox();
  }

  clear() {
    clearInterval(this.#watch);
    this.element.replaceChildren();
    this.element.style.marginBlock = "";
  }

  /** Moves the hint from behind a floating bar into the room that the page keeps for that bar, which it thus takes only once. */
  #uncover() {
    if (!this.#cover) return;
    const bar = this.#cover.getBoundingClientRect();
    // What counts is where the two lie when the page is at its top.
    const scrolled = getComputedStyle(this.#cover).position === "fixed" ? scrollY : 0;
    let margin = 0;
    // A margin collapses with that of its parent, so the first try may fall short.
    for (let tries = 0; tries < 2; tries++) {
      const hint = this.element.getBoundingClientRect();
      if (hint.top + scrolled >= bar.bottom || hint.bottom + scrolled <= bar.top) return;
      margin += bar.bottom - hint.top - scrolled;
      this.element.style.marginBlock = `${margin}px ${-margin}px`;
    }
  }

  /** Some pages of results never put the query back in the box, and their hint stays. */
  #clearWithBox() {
    let wasFilled = this.#input.value !== "";
    this.#watch = setInterval(() => {
      if (this.#input.value) wasFilled = true;
      else if (wasFilled) this.clear();
    }, WATCH_MS);
  }
}
