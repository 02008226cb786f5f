// The element's look. A rule has no specificity, so that any rule of the site's wins, unless the element needs it to work.

export const STYLE = `
  :where(respell-box) { display: contents; }
  :where(.respell-list, .respell-screen) {
    position: fixed; box-sizing: border-box; margin: 0;
    background: var(--respell-background, Canvas); color: var(--respell-color, CanvasText);
  }
  :where(.respell-list) {
    inset: auto; z-index: 2147483647; padding: 0.25em; overflow-y: auto; overscroll-behavior: contain;
    border: 1px solid var(--respell-border, GrayText); border-radius: var(--respell-radius, 0.4em);
    box-shadow: 0 0.3em 1em rgb(0 0 0 / 15%); text-align: start; white-space: normal;
  }
  :where(.respell-option) { padding: 0.45em 0.6em; border-radius: var(--respell-radius, 0.4em); overflow-wrap: anywhere; cursor: pointer; }
  :where(.respell-option:hover:not(.respell-note), .respell-option[aria-selected="true"]) {
    background: var(--respell-active, color-mix(in srgb, currentColor 12%, transparent));
  }
  :where(.respell-option[aria-selected="true"]) { outline: 2px solid var(--respell-accent, currentColor); outline-offset: -2px; }
  :where(.respell-option mark, .respell-hint mark) { padding: 0; background: none; color: var(--respell-accent, inherit); font-weight: 650; }
  :where(.respell-count, .respell-detail, .respell-forget, .respell-note), :where(.respell-guess)::after {
    color: color-mix(in srgb, currentColor 72%, transparent); font-size: 0.85em;
  }
  :where(.respell-guess)::after { content: " " attr(data-note); margin-inline-start: 0.5em; font-style: italic; white-space: nowrap; }
  :where(.respell-note) { font-size: 1em; cursor: default; }

  :where(.respell-scope) { display: flex; gap: 0.7em; align-items: baseline; padding-inline-start: 1.8em; }
  :where(.respell-where) { font-style: italic; }
  :where(.respell-count) { margin-inline-start: auto; white-space: nowrap; }

  :where(.respell-recent) { position: relative; padding-inline-end: 2.6em; }
  :where(.respell-remove) { position: absolute; inset-block: 0; inset-inline-end: 0; display: grid; width: 2.6em; place-items: center; }
  :where(.respell-remove)::before, :where(.respell-close)::before { content: "\\d7"; font-size: 1.3em; line-height: 1; }
  :where(.respell-forget) { padding-inline: 0.7em; text-decoration: underline; }

  :where(.respell-result) { display: flex; gap: 0.7em; align-items: center; }
  :where(:not(.respell-result) + .respell-result) { position: relative; margin-top: 0.5em; }
  :where(:not(.respell-result) + .respell-result)::before {
    content: ""; position: absolute; inset: -0.25em 0 auto; border-top: 1px solid color-mix(in srgb, currentColor 20%, transparent);
  }
  /* A result is a link, and a site's rules for the links in its header could make it white on white. */
  a.respell-result { display: flex; border: 0 !important; color: inherit !important; text-decoration: none !important; }
  :where(.respell-picture) { flex: none; width: 2.75em; height: 2.75em; border-radius: 0.3em; object-fit: contain; }
  :where(.respell-words) { flex: 1; min-width: 0; }
  :where(.respell-title, .respell-detail) { display: -webkit-box; overflow: hidden; -webkit-box-orient: vertical; -webkit-line-clamp: 2; }
  :where(.respell-price) { max-width: 40%; font-weight: 650; }

  :where(.respell-screen) { inset: 0; width: auto; height: auto; padding: 0; border: 0; touch-action: none; }
  :where(.respell-close) { position: absolute; display: grid; place-items: center; top: 8px; inset-inline-end: 4px; width: 44px; height: 44px; font-size: 20px; cursor: pointer; }
  :where(.respell-full) { border: 0; border-radius: 0; box-shadow: none; font-size: max(1em, 16px); }
  :where(.respell-full .respell-option) { padding-block: 0.7em; }
  /* Safari zooms in on an input whose text is smaller than 16 pixels. */
  [data-respell-full] {
    position: fixed !important; inset: 8px auto auto !important; inset-inline-start: 8px !important; box-sizing: border-box !important;
    width: calc(100% - 60px) !important; max-width: none !important; height: 44px !important; margin: 0 !important; padding: 0 12px !important;
    border: 1px solid var(--respell-border, GrayText) !important; font-size: 16px !important; transition: none !important;
    background: var(--respell-background, Canvas) !important; color: var(--respell-color, CanvasText) !important;
  }
  [data-respell-full="dark"] { color-scheme: dark; }

  :where(.respell-hint:empty) { position: absolute; margin: 0; }
  :where(.respell-under-bar:not(:empty)) { margin-block: 0; padding: 0.75em 1rem; }
  :where(.respell-hint button) { padding: 0; border: 0; background: none; color: inherit; font: inherit; text-decoration: underline; cursor: pointer; }
  :where(.respell-shorter) { display: block; }
  :where(.respell-status) { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
  .respell-list[hidden], .respell-screen[hidden] { display: none !important; }
`;
