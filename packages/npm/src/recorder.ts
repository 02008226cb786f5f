// Records the searches of a page that may search at every key: each once, when its searcher has stopped typing.
//
// A search is recorded as it was typed, and never with `taken`: a fix that the page applied was nobody's choice, and
// would only teach respell its own guess. The document that is clicked tells whether the fix was right.

import type { Client, Search } from "./client.js";

/** Whoever has pressed no key for this long is reading the results. */
const PAUSE_MS = 3000;

export class Recorder {
  readonly #respell: Client;
  readonly #user: string | undefined;
  /** The search whose results the page shows. */
  #shown: Search | undefined;
  /** Whether the latest search is yet to be recorded, and whether its results have come. */
  #stage: "asked" | "shown" | "recorded" = "recorded";
  /** It runs for as long as the searcher is typing. */
  #pause: number | undefined;

  constructor(respell: Client, user: string | undefined) {
    this.#respell = respell;
    this.#user = user;
    // A page's own handlers may stop these events on their way.
    const first = { capture: true };
    window.addEventListener("input", () => this.#startTyping(), first);
    for (const type of ["submit", "focusout", "visibilitychange", "pagehide"]) window.addEventListener(type, () => this.#stopTyping(), first);
    for (const type of ["click", "auxclick"] as const) window.addEventListener(type, (event) => this.#click(event), first);
    // <respell-box> knows only the searches that were sent with the form, so it might give a click to an earlier one.
    window.addEventListener("respell-click", (event) => event.preventDefault());
  }

  /** Another search is on its way. If the one before is not yet recorded, it was only a keystroke. */
  begin(): void {
    this.#stage = "asked";
  }

  /** Results of the latest search have come: its first, or those of another page or refinement. */
  show(search: Search): void {
    if (this.#stage !== "asked") return;
    this.#shown = search;
    this.#stage = "shown";
    if (this.#pause === undefined) this.#stopTyping();
  }

  #startTyping(): void {
    clearTimeout(this.#pause);
    this.#pause = window.setTimeout(() => this.#stopTyping(), PAUSE_MS);
  }

  #stopTyping(): void {
    clearTimeout(this.#pause);
    this.#pause = undefined;
    if (this.#stage !== "shown") return;
    this.#stage = "recorded";
    this.#send();
  }

  #click(event: MouseEvent): void {
    const marked = (event.composedPath() as HTMLElement[]).find(({ dataset }) => dataset?.respellDocument);
    // The middle button opens a link too.
    if (marked && event.button <= 1) this.#send(marked.dataset.respellDocument);
  }

  #send(document?: string): void {
    if (!this.#shown?.query.trim()) return;
    const sent = this.#respell.record([{ ...this.#shown, user: this.#user, document }], { keepalive: true });
    sent.catch((error) => console.warn(`respell: a search was not recorded, after ${error}`));
  }
}
