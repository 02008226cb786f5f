// Gives a phone's whole screen to a box and its list. The page's own input is raised, so it stays in its form.

import { html, raise } from "./html.js";
import { matchPage } from "./surroundings.js";

const PHONE = "(max-width: 600px), (pointer: coarse) and (max-height: 500px)";

export class FullScreen {
  element;
  #input;
  #list;
  #setting;

  /**
   * @param {HTMLInputElement} input
   * @param {HTMLElement} list
   * @param {Settings} setting
   */
  constructor(input, list, setting) {
    this.#input = input;
    this.#list = list;
    this.#setting = setting;
    // Escape and Tab leave the screen, so the keyboard need not stop at the button.
    const button = html("button", { type: "button", tabindex: "-1", "aria-label": setting("close-label") ?? "Close" });
    button.addEventListener("click", () => input.blur());
    this.element = html("div", { class: "respell-screen", popover: "manual", hidden: "" }, button);
  }

  get isOpen() {
    return !this.element.hidden;
  }

  /** Whether the page asks for it, this is a phone, and it is not open yet. */
  get isDue() {
    return !this.isOpen && this.#setting("full-screen") !== undefined && matchMedia(PHONE).matches && "popover" in this.#input;
  }

  /** The list must be closed, since whatever is raised last lies on top. */
  open() {
    raise(this.element, true);
    matchPage(this.element, this.#input);
    this.#input.popover = "manual";
    this.#input.showPopover();
    this.#input.setAttribute("data-respell-full", getComputedStyle(this.element).colorScheme);
    this.#list.classList.add("respell-full");
  }

  close() {
    if (!this.isOpen) return;
    raise(this.element, false);
    this.#input.removeAttribute("popover");
    this.#input.removeAttribute("data-respell-full");
    this.#list.classList.remove("respell-full");
  }
}
