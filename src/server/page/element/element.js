// <respell-box>: autocomplete and "did you mean" for a search form that works without it.
//
// This module finds each box's input. The server joins all modules of this folder into one script, by dropping their
// lines of `import` and the word `export`, so an import takes one line and no two modules may declare the same name.

import { Combobox } from "./combobox.js";
import { hasOwnList, SEARCH_INPUTS } from "./form.js";
import { script } from "./settings.js";
import { STYLE } from "./style.js";
import { groupOf } from "./surroundings.js";

function define() {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(STYLE);
  /** @type {WeakMap<Element, HTMLInputElement>} The elements that the script tag has made, and the input of each. */
  const adopted = new WeakMap();

  class RespellBox extends HTMLElement {
    /** @type {Combobox | undefined} */
    #combobox;
    // A framework may replace the input at any time, or render it after the element.
    #watcher = new MutationObserver(() => this.#combobox?.isWhole || this.#attach());
    #connection = new AbortController();
    #isNew = true;

    connectedCallback() {
      this.#connection = new AbortController();
      const { signal } = this.#connection;
      if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", () => this.#start(), { signal });
      else queueMicrotask(() => signal.aborted || this.#start());
    }

    disconnectedCallback() {
      this.#connection.abort();
      this.#watcher.disconnect();
      this.#detach();
    }

    #start() {
      const root = /** @type {Document | ShadowRoot} */ (this.getRootNode());
      if (!root.adoptedStyleSheets.includes(sheet)) root.adoptedStyleSheets = [sheet, ...root.adoptedStyleSheets];
      this.#isNew = true;
      this.#watcher.observe(root, { childList: true, subtree: true });
      this.#attach();
      if (!this.#combobox) console.warn("<respell-box> has no input; put one inside it, or name one with `for`");
    }

    #findInput() {
      const [root, selector] = [/** @type {Document | ShadowRoot} */ (this.getRootNode()), this.getAttribute("for")];
      const named = selector && (root.getElementById(selector) ?? root.querySelector(selector));
      return adopted.get(this) ?? (named || this.querySelector(SEARCH_INPUTS) || this.querySelector("input:not([type=hidden])"));
    }

    #attach() {
      this.#detach();
      const input = this.#findInput();
      if (!(input instanceof HTMLInputElement)) return;
      // The input that takes the place of an adopted one gets an element of its own.
      if (!input.isConnected) return this.remove();
      this.#combobox = new Combobox(this, input, adopted.has(this) ? input : this);
      if (this.#isNew) this.#combobox.arrive();
      this.#isNew = false;
    }

    #detach() {
      this.#combobox?.release();
      this.#combobox = undefined;
    }
  }

  /** Gives a page that has no element of its own one for each search box that has no list yet. */
  function adopt() {
    const boxes = [...document.querySelectorAll("respell-box")];
    if (boxes.some((box) => !adopted.has(box))) return;
    const selector = script?.dataset.for;
    for (const input of document.querySelectorAll(selector ?? SEARCH_INPUTS)) {
      if (!(input instanceof HTMLInputElement) || boxes.some((box) => adopted.get(box) === input)) continue;
      if (!selector && hasOwnList(input)) continue;
      const box = new RespellBox();
      adopted.set(box, input);
      groupOf(input).after(box);
    }
  }

  function startAdopting() {
    adopt();
    // A box that the page renders later is adopted when someone comes to it.
    document.addEventListener("focusin", ({ target }) => target instanceof HTMLInputElement && adopt());
  }

  customElements.define("respell-box", RespellBox);
  if (script && document.readyState === "loading") document.addEventListener("DOMContentLoaded", startAdopting);
  else if (script) startAdopting();
}

if (typeof customElements !== "undefined" && !customElements.get("respell-box")) define();
