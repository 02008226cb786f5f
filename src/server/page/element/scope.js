// Puts a scope, such as a category, into the page's form.

/** @type {(form: HTMLFormElement, name: string) => (HTMLInputElement | HTMLSelectElement)[]} */
function controlsNamed(form, name) {
  const controls = [...form.elements].filter((control) => control instanceof HTMLInputElement || control instanceof HTMLSelectElement);
  return controls.filter((control) => control.name === name && !control.disabled);
}

/**
 * Chooses a scope in the form's menu, radio buttons or checkboxes, as a person would, who can then see it and undo it.
 * @type {(form: HTMLFormElement, scope: Scope) => boolean} Whether the form has such a choice.
 */
export function chooseScope(form, { field, value }) {
  /** @param {(string | null | undefined)[]} names */
  const isWanted = (...names) => names.some((name) => name?.trim().toLowerCase() === value.toLowerCase());
  const controls = controlsNamed(form, field);
  for (const menu of controls.filter((control) => control instanceof HTMLSelectElement)) {
    const option = [...menu.options].find((one) => !one.disabled && isWanted(one.value, one.text));
    if (!option) continue;
    if (option.selected && menu.selectedOptions.length === 1) return true;
    menu.selectedIndex = option.index;
    for (const type of ["input", "change"]) menu.dispatchEvent(new Event(type, { bubbles: true }));
    return true;
  }
  const boxes = controls.filter((control) => control instanceof HTMLInputElement).filter(({ type }) => ["radio", "checkbox"].includes(type));
  const wanted = boxes.find((box) => isWanted(box.value, box.labels?.[0]?.textContent));
  if (!wanted) return false;
  if (!wanted.checked) wanted.click();
  for (const box of boxes) if (box !== wanted && box.checked) box.click();
  return true;
}

/**
 * Makes a scope the form's one value of its name for one search, and then leaves the form as it was.
 * @type {(form: HTMLFormElement, scope: Scope, search: () => void) => void}
 */
export function withScope(form, { field, value }, search) {
  const controls = controlsNamed(form, field);
  const own = controls.find(({ type }) => type === "hidden");
  const holder = own ?? form.appendChild(Object.assign(document.createElement("input"), { type: "hidden", name: field }));
  const [before, others] = [holder.value, controls.filter((control) => control !== own)];
  holder.value = value;
  for (const control of others) control.disabled = true;
  search();
  for (const control of others) control.disabled = false;
  if (own) own.value = before;
  else holder.remove();
}
