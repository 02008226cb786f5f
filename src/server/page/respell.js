// <respell-box>: autocomplete and "did you mean" for a search form that works without it.
//
// It is a classic script and a module alike. Text from a query or an index only ever enters the page as text nodes.

(() => {
  if (typeof customElements === "undefined" || customElements.get("respell-box")) return;

  /**
   * @typedef {{ suggestedStart: number, suggestedEnd: number }} Edit
   * @typedef {{ text: string, probability: number, edits: Edit[] }} Suggestion
   * @typedef {{ verdict: string, suggestions: Suggestion[] }} Answer
   */

  const PATIENCE_MS = 4000;
  const SEARCH_INPUTS = ["input[type=search]", "[role=search] input:is([type=text], :not([type]))"]
    .concat(["q", "query", "s", "search"].map((name) => `input[name=${name}]:is([type=text], :not([type]))`))
    .join();
  // Every rule has no specificity, so that any rule of the site's wins.
  const STYLE = `
    :where(respell-box) { display: contents; }
    :where(.respell-list) {
      position: fixed; inset: auto; z-index: 2147483647; box-sizing: border-box; margin: 0; padding: 0.25em;
      overflow-y: auto; border: 1px solid var(--respell-border, GrayText); border-radius: var(--respell-radius, 0.4em);
      background: var(--respell-background, Canvas); color: var(--respell-color, CanvasText);
      box-shadow: 0 0.3em 1em rgb(0 0 0 / 15%); text-align: start;
    }
    :where(.respell-option) { padding: 0.45em 0.6em; border-radius: var(--respell-radius, 0.4em); overflow-wrap: anywhere; cursor: pointer; }
    :where(.respell-option:hover, .respell-option[aria-selected="true"]) {
      background: var(--respell-active, color-mix(in srgb, currentColor 12%, transparent));
    }
    :where(.respell-option[aria-selected="true"]) { outline: 2px solid var(--respell-accent, currentColor); outline-offset: -2px; }
    :where(.respell-option mark, .respell-hint mark) { background: none; color: var(--respell-accent, inherit); font-weight: 650; }
    :where(.respell-hint:empty) { margin: 0; }
    :where(.respell-hint button) { padding: 0; border: 0; background: none; color: inherit; font: inherit; text-decoration: underline; cursor: pointer; }
    :where(.respell-status) { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
    .respell-list[hidden] { display: none !important; }
  `;

  // A module has no current script, and a bundle was served by no respell.
  const found = document.currentScript ?? document.querySelector("script[src*='respell.js']");
  const script = found instanceof HTMLScriptElement && /\/respell\.js(\?|$)/.test(found.src) ? found : null;
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(STYLE);
  let boxes = 0;

  /** @type {(tag: string, attributes: Record<string, string>, ...children: (Node | string)[]) => HTMLElement} */
  function html(tag, attributes, ...children) {
    const element = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...children);
    return element;
  }

  /**
   * A suggestion's text with its edits marked. Offsets count code points, as spreading a string does.
   * @param {Suggestion} suggestion
   */
  function marked({ text, edits }) {
    const letters = [...text];
    /** @type {(start: number, end?: number) => string} */
    const between = (start, end) => letters.slice(start, end).join("");
    const parts = edits.flatMap((edit, n) => [
      between(edits[n - 1]?.suggestedEnd ?? 0, edit.suggestedStart),
      html("mark", {}, between(edit.suggestedStart, edit.suggestedEnd)),
    ]);
    return [...parts, between(edits.at(-1)?.suggestedEnd ?? 0)];
  }

  /** A random name for this browser, by which the privacy threshold counts people. Without storage there is none. */
  function visitor() {
    try {
      const name = localStorage.getItem("respell-user") ?? crypto.getRandomValues(new Uint32Array(3)).join("-");
      localStorage.setItem("respell-user", name);
      return name;
    } catch {
      return "";
    }
  }

  class RespellBox extends HTMLElement {
    #list = html("div", { class: "respell-list", id: `respell-list-${++boxes}`, role: "listbox", popover: "manual", hidden: "" });
    #status = html("div", { class: "respell-status", role: "status" });
    #hint = html("p", { class: "respell-hint", role: "status" });
    /** @type {HTMLInputElement | undefined} */
    #input;
    /** @type {Suggestion[]} */
    #suggestions = [];
    #chosen = -1;
    /** The question that is under way. A newer one ends it, so no stale answer is shown. */
    #asking = new AbortController();
    #listening = new AbortController();
    /** @type {{ query: string, taken: string } | undefined} */
    #taken;
    #isFilling = false;

    connectedCallback() {
      this.#listening = new AbortController();
      const { signal } = this.#listening;
      if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", () => this.#start(signal), { signal });
      else queueMicrotask(() => signal.aborted || this.#start(signal));
    }

    disconnectedCallback() {
      this.#listening.abort();
      this.#close();
      for (const part of [this.#list, this.#status, this.#hint]) part.remove();
    }

    /**
     * A setting of this element, or else of the script tag.
     * @param {string} name
     */
    #setting(name) {
      return this.getAttribute(name) ?? script?.getAttribute(`data-${name}`) ?? undefined;
    }

    /** @param {AbortSignal} signal */
    #start(signal) {
      const [root, selector] = [/** @type {Document | ShadowRoot} */ (this.getRootNode()), this.getAttribute("for")];
      const named = selector && (root.getElementById(selector) ?? root.querySelector(selector));
      const input = this.#input ?? (named || this.querySelector(SEARCH_INPUTS) || this.querySelector("input:not([type=hidden])"));
      if (!(input instanceof HTMLInputElement)) return console.warn("<respell-box> has no input; put one inside it, or name one with `for`");
      this.#input = input;
      if (!root.adoptedStyleSheets.includes(sheet)) root.adoptedStyleSheets = [sheet, ...root.adoptedStyleSheets];
      const attributes = { role: "combobox", "aria-autocomplete": "list", "aria-expanded": "false", "aria-controls": this.#list.id, autocomplete: "off" };
      for (const [name, value] of Object.entries(attributes)) input.setAttribute(name, value);
      this.#list.setAttribute("aria-label", this.#setting("label") ?? "Suggestions");
      this.append(this.#list, this.#status);
      (input.form ?? this).after(this.#hint);

      input.addEventListener("input", () => this.#isFilling || this.#complete(), { signal });
      input.addEventListener("click", () => this.#list.hidden && this.#complete(), { signal });
      input.addEventListener("keydown", (event) => this.#press(event), { signal });
      input.addEventListener("blur", () => this.#close(), { signal });
      input.form?.addEventListener("submit", () => this.#searched(), { signal });
      // The focus stays in the box while an option is pressed.
      this.#list.addEventListener("mousedown", (event) => event.preventDefault(), { signal });
      for (const type of ["scroll", "resize"]) addEventListener(type, () => this.#place(), { signal, capture: true, passive: true });

      const query = new URLSearchParams(location.search).get(input.name) ?? input.defaultValue;
      const hits = this.#setting("hits");
      if (query.trim()) this.#correct(query);
      if (query.trim() && hits) this.#record({ query, hits: Number(hits) });
    }

    /** @type {(path: string, token: string | undefined, options: RequestInit) => Promise<Answer>} */
    async #call(path, token, options) {
      const server = this.#setting("server") ?? new URL(".", script?.src ?? location.origin).href;
      const headers = token ? { authorization: `Bearer ${token}` } : undefined;
      const response = await fetch(`${server.replace(/\/$/, "")}/v1/${path}`, { headers, credentials: "same-origin", ...options });
      const answer = await response.json();
      if (response.ok) return answer;
      console.warn(`respell: ${answer.message}`);
      throw Object.assign(new Error(answer.message), { status: response.status });
    }

    /** @type {(call: string, values: Record<string, string>, signal?: AbortSignal) => Promise<Answer | undefined>} */
    async #ask(call, values, signal) {
      try {
        const parameters = new URLSearchParams(values);
        for (const name of ["index", "field", ...(call === "complete" ? ["limit"] : [])]) {
          const value = this.#setting(name);
          if (value) parameters.set(name, value);
        }
        if (this.#setting("only-matching") !== undefined) parameters.set("onlyMatching", "true");
        for (const [field, value] of new URLSearchParams(this.#setting("filter"))) parameters.append("filter", `${field}=${value}`);
        const ends = [AbortSignal.timeout(PATIENCE_MS), ...(signal ? [signal] : [])];
        return await this.#call(`${call}?${parameters}`, this.#setting("token"), { signal: AbortSignal.any(ends) });
      } catch (error) {
        if (!signal?.aborted) this.#tell("error", error);
      }
    }

    /** @type {(name: string, detail: unknown) => boolean} */
    #tell(name, detail) {
      return this.dispatchEvent(new CustomEvent(`respell-${name}`, { detail, bubbles: true, cancelable: true }));
    }

    async #complete() {
      this.#asking.abort();
      this.#asking = new AbortController();
      const { signal } = this.#asking;
      // The list stays until the next is here, but Enter must not take a line that was chosen for other text.
      this.#choose(-1);
      const answer = await this.#ask("complete", { text: this.#input?.value ?? "" }, signal);
      if (!signal.aborted) this.#show(answer?.suggestions ?? []);
    }

    /** @param {string} query */
    async #correct(query) {
      const typed = this.#input?.value;
      this.#hint.replaceChildren();
      if (this.#setting("did-you-mean") === "") return;
      const answer = await this.#ask("correct", { query });
      if (!answer || this.#input?.value !== typed || !this.#tell("correct", { query, ...answer })) return;
      const [best] = answer.suggestions;
      if (!best || !["VERDICT_OFFER", "VERDICT_REPLACE"].includes(answer.verdict)) return;
      const button = html("button", { type: "button", dir: "auto" }, ...marked(best));
      button.addEventListener("click", () => this.#take(query, best.text));
      const [before = "", after = ""] = (this.#setting("did-you-mean") ?? "Did you mean {}?").split("{}");
      this.#hint.replaceChildren(before, button, after);
    }

    /** @param {{ query: string, taken?: string, hits?: number }} search */
    #record(search) {
      // A `page` token or a signed one tells the server who is searching, so the browser keeps no name.
      const isNamedByToken = this.#setting("record") !== undefined;
      const token = this.#setting(isNamedByToken ? "token" : "record-token");
      const user = isNamedByToken ? undefined : token && (this.#setting("user") ?? visitor());
      if (!isNamedByToken && !user) return;
      const body = JSON.stringify({ index: this.#setting("index") ?? "", searches: [{ ...search, user }] });
      this.#call("searches", token, { method: "POST", body, keepalive: true }).catch((error) => this.#tell("error", error));
    }

    /** @param {Suggestion[]} suggestions */
    #show(suggestions) {
      const [list, isOpen] = [this.#list, suggestions.length > 0];
      this.#suggestions = suggestions;
      list.replaceChildren(...suggestions.map((suggestion, n) => {
        const option = html("div", { class: "respell-option", id: `${list.id}-${n}`, role: "option", dir: "auto" }, ...marked(suggestion));
        option.addEventListener("click", (event) => {
          event.preventDefault();
          this.#take(this.#input?.value ?? "", suggestion.text);
        });
        return option;
      }));
      list.hidden = !isOpen;
      // In the top layer, no part of the page can clip or cover it.
      if (list.isConnected) list.togglePopover?.(isOpen);
      this.#input?.setAttribute("aria-expanded", String(isOpen));
      this.#status.textContent = isOpen ? `${list.getAttribute("aria-label")}: ${suggestions.length}` : "";
      this.#choose(-1);
      this.#place();
    }

    #close() {
      this.#asking.abort();
      this.#show([]);
    }

    #place() {
      if (this.#list.hidden || !this.#input) return;
      const { left, bottom, width } = this.#input.getBoundingClientRect();
      const { clientWidth, clientHeight } = document.documentElement;
      const [narrowest, lowest, gap] = [220, 120, 4];
      const wide = Math.min(Math.max(width, narrowest), clientWidth);
      Object.assign(this.#list.style, {
        left: `${Math.max(0, Math.min(left, clientWidth - wide))}px`,
        top: `${bottom + gap}px`,
        width: `${wide}px`,
        maxHeight: `${Math.max(lowest, Math.max(clientHeight, innerHeight) - bottom - 2 * gap)}px`,
      });
    }

    /** @param {number} chosen The place of an option, or -1 for the box itself. */
    #choose(chosen) {
      this.#chosen = chosen;
      for (const [n, option] of [...this.#list.children].entries()) option.setAttribute("aria-selected", String(n === chosen));
      const option = this.#list.children[chosen];
      option?.scrollIntoView({ block: "nearest" });
      if (option) this.#input?.setAttribute("aria-activedescendant", option.id);
      else this.#input?.removeAttribute("aria-activedescendant");
    }

    /** @param {KeyboardEvent} event */
    #press(event) {
      // While an input method composes, the keys are its own. Safari says so only by this code.
      if (event.isComposing || event.keyCode === 229 || event.ctrlKey || event.metaKey) return;
      const [places, chosen] = [this.#suggestions.length + 1, this.#suggestions[this.#chosen]];
      const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (event.key === "ArrowDown" && this.#list.hidden) this.#complete();
      else if (move && !this.#list.hidden) this.#choose(((this.#chosen + 1 + move + places) % places) - 1);
      else if (event.key === "Escape" && !this.#list.hidden) this.#close();
      else if (event.key === "Enter" && chosen) this.#take(this.#input?.value ?? "", chosen.text);
      else if (event.key === "Enter" && !this.#input?.form) return this.#searched();
      else return;
      event.preventDefault();
    }

    /** @type {(query: string, taken: string) => void} */
    #take(query, taken) {
      const input = this.#input;
      if (!input) return;
      this.#taken = { query, taken };
      // Frameworks watch an input's own `value`, and miss a change that is made through it.
      Reflect.set(HTMLInputElement.prototype, "value", taken, input);
      this.#isFilling = true;
      input.dispatchEvent(new Event("input", { bubbles: true }));
      this.#isFilling = false;
      input.focus();
      this.#close();
      if (!this.#tell("take", this.#taken)) return;
      if (input.form) HTMLFormElement.prototype.requestSubmit.call(input.form);
      else this.#searched();
    }

    #searched() {
      const query = this.#input?.value ?? "";
      const search = this.#taken?.taken === query ? this.#taken : { query };
      this.#taken = undefined;
      this.#close();
      if (!query.trim()) return this.#hint.replaceChildren();
      this.#record(search);
      // A form that leaves the page gets its hint on the next one.
      this.#correct(query);
    }

    /** Gives a page that has no element of its own one for each search box. */
    static adopt() {
      if (document.querySelector("respell-box")) return;
      for (const input of document.querySelectorAll(script?.dataset.for ?? SEARCH_INPUTS)) {
        if (!(input instanceof HTMLInputElement)) continue;
        const box = new RespellBox();
        box.#input = input;
        // Inside a label, the list would become part of the box's name.
        (input.closest("label") ?? input).after(box);
      }
    }
  }

  customElements.define("respell-box", RespellBox);
  if (script && document.readyState === "loading") document.addEventListener("DOMContentLoaded", RespellBox.adopt);
  else if (script) RespellBox.adopt();
})();
