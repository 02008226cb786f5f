// Finds the page's search inputs, and works them as a person would.

export const SEARCH_INPUTS = ["input[type=search]", "[role=search] input:is([type=text], :not([type]))"]
  .concat(["q", "query", "s", "search"].map((name) => `input[name=${name}]:is([type=text], :not([type]))`))
  .join();
/** What marks an input that has a list: ARIA, a datalist, and the widgets that use neither. */
const WITH_LIST = [
  "[role=combobox], [role=combobox] *, [aria-autocomplete=list], [aria-autocomplete=both], [aria-owns], [aria-haspopup=listbox]",
  "[list], [data-md-component=search-query], .ui-autocomplete-input, .pagefind-ui__search-input, #mkdocs-search-query",
  ".ais-RefinementList input",
].join();
/** Enter sends a form that has no button only if it has just one input of another type than these. */
const NOT_FIELDS = ["hidden", "checkbox", "radio", "range", "color", "file", "reset", "button"];

/** @param {HTMLInputElement} input */
export function hasOwnList(input) {
  // A copy of an input that had our list has our attributes too.
  return input.matches(WITH_LIST) && !input.matches("[aria-controls^=respell-list-]");
}

/** @param {HTMLFormElement} form Is sent as Enter sends it, which HTML calls implicit submission. */
function submit(form) {
  // A button may stand outside its form, and `form.elements` lacks those that are pictures.
  const all = /** @type {NodeListOf<HTMLInputElement>} */ (/** @type {ParentNode} */ (form.getRootNode()).querySelectorAll("button, input"));
  const controls = [...all].filter((control) => control.form === form);
  const button = controls.find(({ type }) => ["submit", "image"].includes(type));
  if (button) button.click();
  else if (controls.filter(({ type }) => !NOT_FIELDS.includes(type)).length === 1) HTMLFormElement.prototype.requestSubmit.call(form);
}

/**
 * Does all that the Enter key does in an input, in the same order. A page may search on any of these events.
 * @type {(input: HTMLInputElement, sendChange: () => void) => void}
 */
export function pressEnter(input, sendChange) {
  const key = { key: "Enter", code: "Enter", keyCode: 13, which: 13, bubbles: true, cancelable: true, composed: true, view: window };
  if (input.dispatchEvent(new KeyboardEvent("keydown", key)) && input.dispatchEvent(new KeyboardEvent("keypress", { ...key, charCode: 13 }))) {
    sendChange();
    if (input.form) submit(input.form);
    if (input.type === "search" && "onsearch" in input) input.dispatchEvent(new Event("search", { bubbles: true }));
  }
  input.dispatchEvent(new KeyboardEvent("keyup", key));
}
