// Draws a document: as a card among the results, and opened. Any part of it but the id may be missing.

import { html, withMarks } from "./element/html.js";
import { partsOf } from "./element/parts.js";

/** Each part comes from its usual field. A relative link is one of the owner's site, and would lead nowhere from here. */
function parts(hit) {
  const found = partsOf(hit, () => undefined);
  return found.href.startsWith(`${location.origin}/`) ? { ...found, href: "" } : found;
}

function picture(src) {
  const image = html("img", { class: "picture", alt: "", src, loading: "lazy" });
  image.addEventListener("error", () => image.remove());
  return image;
}

/** A link if the document has one, and else a button. `opened` is told of either, with whether it is a link. */
export function card(hit, scope, opened) {
  const { href, src, detail, price } = parts(hit);
  const element = href ? html("a", { class: "card", href }) : html("button", { class: "card", type: "button" });
  const note = detail || (Object.hasOwn(hit.fields, scope) && hit.fields[scope]);
  if (src) element.append(picture(src));
  element.append(html("span", { class: "title", dir: "auto" }, ...withMarks(hit.title || hit.id, hit.matches)));
  if (note) element.append(" ", html("bdi", { class: "note" }, note));
  if (price) element.append(" ", html("bdi", { class: "price" }, price));
  element.dataset.id = hit.id;
  element.addEventListener("click", () => opened(hit, Boolean(href)));
  element.addEventListener("auxclick", ({ button }) => button === 1 && href && opened(hit, true));
  return html("li", {}, element);
}

/** All that the index shows of a document. */
export function details(hit) {
  const { src } = parts(hit);
  const isPicture = (value) => URL.parse(value, document.baseURI)?.href === src;
  const fields = Object.entries(hit.fields).filter(([, value]) => !isPicture(value)).sort();
  const rows = [...fields, ["id", hit.id]].flatMap(([name, value]) => [html("dt", {}, name), html("dd", { dir: "auto" }, value)]);
  return [src ? picture(src) : "", html("h2", { id: "opened-title", dir: "auto" }, hit.title || hit.id), html("dl", {}, ...rows)];
}

export const hasLink = (hit) => Boolean(parts(hit).href);
