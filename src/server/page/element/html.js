// Makes elements. Text from a query or an index only ever enters the page as text nodes.

/** @type {(tag: string, attributes: Record<string, string>, ...children: (Node | string)[]) => HTMLElement} */
export function html(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/**
 * A suggestion's text or its display form, with its edits marked.
 * @type {(text: string, edits: Suggestion["edits"]) => (Node | string)[]}
 */
export function marked(text, edits) {
  return withMarks(
    text,
    edits.map(({ suggestedStart, suggestedEnd }) => ({ start: suggestedStart, end: suggestedEnd })),
  );
}

/**
 * A text with some stretches marked. Offsets count code points, as spreading a string does.
 * @type {(text: string, stretches: Hit["matches"]) => (Node | string)[]}
 */
export function withMarks(text, stretches) {
  const letters = [...text];
  const parts = [];
  let done = 0;
  for (const { start, end } of stretches) {
    parts.push(letters.slice(done, start).join(""));
    parts.push(html("mark", {}, letters.slice(start, end).join("")));
    done = end;
  }
  return [...parts, letters.slice(done).join("")];
}

/**
 * A sentence of the page's, with something in place of its `{}`.
 * @type {(sentence: string, ...parts: (Node | string)[]) => (Node | string)[]}
 */
export function filled(sentence, ...parts) {
  const [before = "", after = ""] = sentence.split("{}");
  return [before, ...parts, after];
}

/**
 * Shows or hides a part. In the top layer, nothing of the page can clip or cover it.
 * @type {(part: HTMLElement, isShown: boolean) => void}
 */
export function raise(part, isShown) {
  part.hidden = !isShown;
  if (part.isConnected) part.togglePopover?.(isShown);
}

/** @param {Event} event Neither the browser nor the page is to act on it. */
export function swallow(event) {
  event.preventDefault();
  event.stopImmediatePropagation();
}
