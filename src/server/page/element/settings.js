// A setting is an attribute of the element, or the same with `data-` on the script tag.

// A module has no current script, a bundle was served by no respell, and rendering on a server has no document.
const tag = globalThis.document?.currentScript ?? globalThis.document?.querySelector("script[src*='respell.js']");
export const script = tag && tag instanceof HTMLScriptElement && /\/respell\.js(\?|$)/.test(tag.src) ? tag : null;

/** @type {(element: Element) => Settings} */
export function settingsOf(element) {
  return (name) => element.getAttribute(name) ?? script?.getAttribute(`data-${name}`) ?? undefined;
}
