// Gives a phone's whole screen to a box and its list. The page's own input is raised, so it stays in its form.

import { html, raise } from "./html.js";
import { matchPage } from "./surroundings.js";

const PHONE = "(max-width: 600px), (pointer: coarse) and (max-height: 500px)";
/** A step back within a page takes a few milliseconds. One that a browser refuses must not hold up the search. */
const STEP_BACK_MS = 500;

export class FullScreen {
  element;
  #input;
  #list;
  #setting;
  /** @type {string | undefined} The address of the step that the screen has added to the history, so that Back closes it. */
  #step;
  #watching = new AbortController();
  /** @type {Promise<void> | undefined} */
  #steppingBack;

  /**
   * @param {HTMLInputElement} input
   * @param {HTMLElement} list
   * @param {Settings} setting
   */
  constructor(input, list, setting) {
    this.#input = input;
    this.#list = list;
    this.#setting = setting;
    // Escape and Tab leave the screen, so the keyboard need not stop at the button. A real one would be
    // among the form's elements, and ahead of the page's own.
    const button = html("div", { class: "respell-close", role: "button", tabindex: "-1", "aria-label": setting("close-label") ?? "Close" });
    button.addEventListener("click", () => input.blur());
    this.element = html("div", { class: "respell-screen", popover: "manual", hidden: "" }, button);
  }

  get isOpen() {
    return !this.element.hidden;
  }

  /** Whether the page asks for it, this is a phone, and it is not open yet. */
  get isDue() {
    const isWanted = this.#setting("full-screen") !== undefined && matchMedia(PHONE).matches;
    return isWanted && !this.isOpen && !this.#steppingBack && "popover" in this.#input;
  }

  /** Whether the screen's step is still the latest in the history. The page may have added or changed one since. */
  get hasStep() {
    return this.#step === location.href && history.state?.respellScreen === true;
  }

  /** The list must be closed, since whatever is raised last lies on top. */
  open() {
    raise(this.element, true);
    matchPage(this.element, this.#input);
    this.#input.popover = "manual";
    this.#input.showPopover();
    this.#input.setAttribute("data-respell-full", getComputedStyle(this.element).colorScheme);
    this.#list.classList.add("respell-full");
    // A router keeps its own things in the state, and must still find them there.
    history.pushState({ ...history.state, respellScreen: true }, "");
    this.#step = location.href;
    this.#watching = new AbortController();
    window.addEventListener("popstate", (event) => this.#wentBack(event), { capture: true, signal: this.#watching.signal });
  }

  /** Takes the screen's step out of the history. That would cancel a navigation, so a search or a link waits for it. */
  stepBack() {
    if (this.hasStep) {
      this.#step = undefined;
      this.#watching.abort();
      this.#steppingBack = new Promise((resolve) => {
        const signal = AbortSignal.timeout(STEP_BACK_MS);
        signal.addEventListener("abort", () => resolve(undefined));
        window.addEventListener("popstate", (event) => resolve(event.stopImmediatePropagation()), { capture: true, once: true, signal });
        history.back();
      }).then(() => {
        this.#steppingBack = undefined;
      });
    }
    return this.#steppingBack ?? Promise.resolve();
  }

  /** @param {PopStateEvent} event */
  #wentBack(event) {
    // The page is where it was, so its router need not hear of this. In Chromium, one that listened first does.
    if (this.#step === location.href) event.stopImmediatePropagation();
    this.#step = undefined;
    this.#input.blur();
  }

  close() {
    if (!this.isOpen) return;
    this.#step = undefined;
    this.#watching.abort();
    raise(this.element, false);
    this.#input.removeAttribute("popover");
    this.#input.removeAttribute("data-respell-full");
    this.#list.classList.remove("respell-full");
  }
}
