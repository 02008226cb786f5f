// The list under a box: its lines, the one that is chosen, and its place on the screen.

import { html, raise } from "./html.js";
import { matchPage } from "./surroundings.js";

/** In pixels: the least width without and with results, the room below that will do, and the gap to the box. */
const NARROWEST = 220;
const NARROWEST_WITH_RESULTS = 380;
const ROOM_ENOUGH = 200;
const GAP = 4;

let lists = 0;

/** @type {(a: Line, b: Line) => boolean} */
function isSameLine(a, b) {
  return a.kind === b.kind && a.text === b.text && a.scope?.value === b.scope?.value && a.result?.id === b.result?.id;
}

export class List {
  element = html("div", { class: "respell-list", id: `respell-list-${++lists}`, role: "listbox", popover: "manual", hidden: "" });
  status = html("div", { class: "respell-status", role: "status" });
  /** @type {Line[]} */
  lines = [];
  /** @type {Line | undefined} */
  chosen;
  #input;

  /**
   * @param {HTMLInputElement} input
   * @param {string} label
   */
  constructor(input, label) {
    this.#input = input;
    this.element.setAttribute("aria-label", label);
  }

  get isOpen() {
    return this.lines.length > 0;
  }

  /** @param {Line[]} lines With none, the list is closed. */
  show(lines) {
    const [list, wasOpen, chosen] = [this.element, this.isOpen, this.chosen];
    this.lines = lines;
    for (const [n, { element }] of lines.entries()) element.id = `${list.id}-${n}`;
    list.replaceChildren(...lines.map(({ element }) => element));
    raise(list, this.isOpen);
    if (this.isOpen && !wasOpen) matchPage(list, this.#input);
    this.#input.setAttribute("aria-expanded", String(this.isOpen));
    const note = lines.find(({ kind }) => kind === "note");
    this.status.textContent = note?.text ?? (this.isOpen ? `${list.getAttribute("aria-label")}: ${lines.length}` : "");
    this.place();
    // On a slow network, an answer may come between an arrow key and Enter.
    this.choose(chosen && lines.find((other) => isSameLine(other, chosen)));
  }

  /** @param {Line | undefined} chosen With none, the box itself is chosen. */
  choose(chosen) {
    this.chosen = chosen;
    for (const other of this.lines) other.element.setAttribute("aria-selected", String(other === chosen));
    chosen?.element.scrollIntoView({ block: "nearest" });
    if (chosen) this.#input.setAttribute("aria-activedescendant", chosen.element.id);
    else this.#input.removeAttribute("aria-activedescendant");
  }

  /** @param {number} step Down if positive. Past either end is the box. */
  move(step) {
    const places = [undefined, ...this.lines.filter(({ kind }) => kind !== "note")];
    this.choose(places.at((places.indexOf(this.chosen) + step) % places.length));
  }

  /** @param {Event} event */
  lineAt({ target }) {
    return this.lines.find(({ element }) => element.contains(/** @type {Node} */ (target)));
  }

  place() {
    if (!this.isOpen) return;
    const { left, top, bottom, width } = this.#input.getBoundingClientRect();
    const { clientWidth } = document.documentElement;
    const least = this.lines.some(({ result }) => result) ? NARROWEST_WITH_RESULTS : NARROWEST;
    const wide = this.element.classList.contains("respell-full") ? clientWidth : Math.min(Math.max(width, least), clientWidth);
    // A phone's keyboard covers the bottom of the window, and only the visual viewport leaves it out.
    const { offsetTop, height } = visualViewport ?? { offsetTop: 0, height: innerHeight };
    const [above, below] = [top - offsetTop, offsetTop + height - bottom];
    // The lines have no say in this, or the list would change sides from key to key.
    const isAbove = below < ROOM_ENOUGH && above > below;
    Object.assign(this.element.style, {
      left: `${Math.max(0, Math.min(left, clientWidth - wide))}px`,
      top: `${isAbove ? top - GAP : bottom + GAP}px`,
      translate: isAbove ? "0 -100%" : "",
      width: `${wide}px`,
      maxHeight: `${(isAbove ? above : below) - 2 * GAP}px`,
    });
  }
}
