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

/** @param {HTMLInputElement} input */
export function hasOwnList(input) {
  // A copy of an input that had our list has our attributes too.
  return input.matches(WITH_LIST) && !input.matches("[aria-controls^=respell-list-]");
}

/** @type {(input: HTMLInputElement, text: string) => void} */
export function fill(input, text) {
  // Frameworks watch an input's own `value`, and miss a change that is made through it.
  Reflect.set(HTMLInputElement.prototype, "value", text, input);
  input.dispatchEvent(new Event("input", { bubbles: true }));
}

/**
 * Sends a form. A scope goes in the form's own menu or hidden input of that name, or else beside its other values.
 * @type {(form: HTMLFormElement, scope: Line["scope"]) => void}
 */
export function submit(form, scope) {
  let added;
  if (scope) {
    const control = form.elements.namedItem(scope.field);
    const options = control instanceof HTMLSelectElement ? [...control.options] : [];
    const option = options.find(({ value, text }) => [value.toLowerCase(), text.toLowerCase()].includes(scope.value.toLowerCase()));
    if (option) {
      option.selected = true;
      option.dispatchEvent(new Event("change", { bubbles: true }));
    } else if (control instanceof HTMLInputElement && control.type === "hidden") {
      control.value = scope.value;
    } else {
      added = Object.assign(document.createElement("input"), { type: "hidden", name: scope.field, value: scope.value });
      form.append(added);
    }
  }
  HTMLFormElement.prototype.requestSubmit.call(form);
  added?.remove();
}
