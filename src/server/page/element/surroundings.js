// Reads the page around a box: whether the box stands in a bar, and whether the page is dark.

/** Anything taller, in pixels, is a part of the page's layout and no header bar. */
const TALLEST_BAR = 160;

/**
 * The ancestors of an element that are low enough to be a bar, innermost first.
 * @param {Element} element
 */
function lowAncestors(element) {
  const found = [];
  for (let at = element.parentElement; at && !at.matches("body, main, dialog, [role=dialog]") && at.offsetHeight <= TALLEST_BAR; at = at.parentElement) found.push(at);
  return found;
}

/**
 * An input with its label and its buttons, or else the last of those. The page's selectors count on their order, so
 * nothing is put among them.
 * @param {HTMLInputElement} input
 */
export function groupOf(input) {
  if (input.form?.contains(input)) return input.form;
  /** @type {Element} */
  let last = input.closest("label") ?? input;
  while (last.nextElementSibling?.matches("label, button, input, select")) last = last.nextElementSibling;
  return lowAncestors(last)[0] ?? last;
}

/** @param {Element} element Whether it takes no room, and so lies over what follows it. */
export function floats(element) {
  return ["fixed", "absolute"].includes(getComputedStyle(element).position);
}

/** @param {Element} element */
function isRow(element) {
  const { display, flexDirection, gridTemplateColumns } = getComputedStyle(element);
  return display.endsWith("flex") ? flexDirection.startsWith("row") : display.endsWith("grid") && gridTemplateColumns.includes(" ");
}

/**
 * The row or the header in which an element stands beside others. One more item there would squeeze them all.
 * @param {Element} element
 */
export function barAround(element) {
  const around = lowAncestors(element);
  const row = around.findLast(isRow);
  const header = around.findLast((at) => at.matches("header, nav, [role=banner]") && (row ? at.contains(row) : floats(at)));
  const bar = header ?? row ?? (floats(element) ? element : undefined);
  return bar && (around.findLast((at) => at.contains(bar) && floats(at)) ?? bar);
}

/**
 * Whether a colour is dark, or nothing if it is mostly clear.
 * @type {(colour: string, probe: HTMLElement) => boolean | undefined}
 */
function isDark(colour, probe) {
  // Mixing a colour with itself gives it in sRGB, however the page wrote it.
  probe.style.caretColor = `color-mix(in srgb, ${colour}, ${colour})`;
  const [red = 1, green = 1, blue = 1, opacity = 1] = getComputedStyle(probe).caretColor.match(/-?[\d.]+(e-?\d+)?/g)?.map(Number) ?? [];
  probe.style.caretColor = "";
  return opacity < 0.5 ? undefined : 0.3 * red + 0.6 * green + 0.1 * blue < 0.5;
}

/**
 * Gives a part dark colours on a dark page, even one that declares no `color-scheme`.
 * @type {(part: HTMLElement, input: HTMLElement) => void}
 */
export function matchPage(part, input) {
  part.style.colorScheme = "";
  // The list hangs over the page, so the colour of a bar does not count.
  const page = (lowAncestors(input).at(-1) ?? input).parentElement ?? document.body;
  let isPageDark;
  for (let /** @type {Element | null} */ at = page; at && isPageDark === undefined; at = at.parentElement) {
    isPageDark = isDark(getComputedStyle(at).backgroundColor, part);
  }
  // Behind a picture or a gradient there may be no colour, and then light text tells.
  if (!(isPageDark ?? !isDark(getComputedStyle(page).color, part))) return;
  part.style.colorScheme = "dark";
  // A site that has set only one of the two colours counts on the other to stay as it is.
  const { color, backgroundColor } = getComputedStyle(part);
  if (isDark(color, part) === isDark(backgroundColor, part)) part.style.colorScheme = "";
}
