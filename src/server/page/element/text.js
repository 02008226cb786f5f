// The text in a box: what the searcher typed, and what the list writes in its place.

/** @type {(text: string, units: number) => number} */
function codePoints(text, units) {
  return [...text.slice(0, units)].length;
}

/**
 * Where the caret belongs in a suggestion: after the word that was being typed, and what was added to it.
 * @type {(suggestion: Suggestion, caret: number | undefined) => number | undefined}
 */
export function caretIn({ text, edits }, caret) {
  if (caret === undefined) return undefined;
  const edit = edits.findLast(({ typedStart }) => typedStart <= caret);
  let at = edit ? edit.suggestedEnd + Math.max(0, caret - edit.typedEnd) : caret;
  const letters = [...text];
  while (letters[at - 1]?.trim() && letters[at]?.trim()) at++;
  return at;
}

export class BoxText {
  /** @type {Typed} */
  typed = { text: "" };
  /** Whether the `input` event that is on its way is the element's own. */
  isWriting = false;
  #input;
  /** The text as of the last `change` event, or of the focus. */
  #committed;
  /** Whether the text is the element's, and not the searcher's. */
  #isWritten = false;

  /**
   * @param {HTMLInputElement} input
   * @param {AbortSignal} signal
   */
  constructor(input, signal) {
    this.#input = input;
    this.#committed = input.value;
    const first = { signal, capture: true };
    input.addEventListener("focus", () => this.#start(), first);
    input.addEventListener("change", (event) => this.#changed(event), first);
    input.addEventListener("blur", () => this.commit(), first);
  }

  /** Takes note of a keystroke. */
  read() {
    const { value: text, selectionEnd } = this.#input;
    this.typed = { text, caret: selectionEnd !== null && selectionEnd < text.length ? codePoints(text, selectionEnd) : undefined };
    this.#isWritten = false;
  }

  /** Takes whatever the box now holds as typed, whoever put it there. */
  accept() {
    if (this.#input.value !== this.typed.text) this.typed = { text: this.#input.value };
  }

  /** @param {Typed} written The page hears of it as of any typing, so it never searches for other text than the box shows. */
  write({ text, caret }) {
    const input = this.#input;
    const isNew = input.value !== text;
    // Frameworks watch an input's own `value`, and miss a change that is made through it.
    Reflect.set(HTMLInputElement.prototype, "value", text, input);
    const at = [...text].slice(0, caret).join("").length;
    if (input.selectionEnd !== null) input.setSelectionRange(at, at);
    if (!isNew) return;
    this.#isWritten = true;
    this.isWriting = true;
    input.dispatchEvent(new InputEvent("input", { bubbles: true, composed: true, inputType: "insertReplacementText", data: text }));
    this.isWriting = false;
  }

  /** Sends the `change` event, which a browser owes only for what a person typed. */
  commit() {
    if (this.#isWritten && this.#input.value !== this.#committed) this.#input.dispatchEvent(new Event("change", { bubbles: true }));
  }

  #start() {
    this.#committed = this.#input.value;
    this.#isWritten = false;
  }

  /** @param {Event} event */
  #changed(event) {
    // Chromium remembers the keys that came before the written text, and would tell of that text a second time.
    if (event.isTrusted && this.#isWritten && this.#input.value === this.#committed) event.stopImmediatePropagation();
    this.#committed = this.#input.value;
  }
}
