// The built-in page: a small shop over any index. Its URL says all that it shows, and each search or link changes that.
// Text from a query or a corpus only ever enters the page as text nodes.

import { card, details, hasLink } from "./cards.js";
import { html } from "./element/html.js";
import { Engine, USER } from "./engine.js";
import { showGraph, showReasons } from "./graph.js";

const $ = (id) => document.getElementById(id);
const element = document.querySelector("respell-box");
const demoToken = document.body.dataset.demo;
const welcome = $("heading").textContent;

let engine;
/** The field whose values narrow the results, or "" if the index cannot be filtered by it. */
let scope = "";
/** Views are numbered, so that a slow answer does not replace a later one. */
let latest = 0;
/** The query string of the latest view. */
let shown;

/** A part of the URL: `q` as typed, `exact` to insist on that, `in` for a value of the scope, `index` or `scope`. */
const given = (name) => new URLSearchParams(location.search).get(name)?.trim() ?? "";

/** The URL of a view of the same index. */
function address(view) {
  const all = Object.entries({ index: $("index").value, scope: $("scope").value, ...view }).filter(([, value]) => value);
  return all.length > 0 ? `?${new URLSearchParams(all)}` : "./";
}

const link = (view, ...parts) => html("a", { href: address(view) }, ...parts);
const quoted = (text) => html("bdi", {}, text);
const counted = (hits) => `${hits.toLocaleString()} ${hits === 1 ? "result" : "results"}`;

function showError(error) {
  if ([401, 403, 404].includes(error.status)) $("connection").open = true;
  const message = error.status ? error.message : "respell does not answer. Is it still running?";
  $("error").textContent = error.status === 404 && !$("indexes").hidden ? "" : message;
}

/** Tells whether the search was recorded. */
async function record(search) {
  if (!$("record").checked) return false;
  return engine.record(search, element.getAttribute("record-token")).then(() => true, showError);
}

/** Does what a site does: tries each text of `search_for` until one has hits, and takes the results of that one. */
async function search(query) {
  const correction = await engine.correct(query);
  const tried = [];
  for (const text of given("exact") ? [query] : correction.searchFor) {
    tried.push({ ...(await engine.count(text, { scope })), text });
    if (tried.at(-1).documents !== 0) break;
  }
  const found = tried.find(({ documents }) => documents !== 0) ?? tried[0];
  const within = scope && given("in");
  const filter = within ? [`${scope}=${within}`] : [];
  const { documents } = within ? await engine.count(found.text, { filter }) : found;
  // Results forgive typos, which whoever insists does not want. Otherwise a near miss is better than an empty page.
  const wantsHits = documents > 0 || !(within || given("exact"));
  const hits = wantsHits ? await engine.results(found.text, { filter }) : [];
  return { query, correction, tried, found, within, documents, hits };
}

function heading({ query, found: { text }, within, documents }) {
  const where = within ? [" in ", quoted(within)] : [];
  if (documents === 0) return ["No results for ", quoted(within ? text : query), ...where];
  return [text === query ? "Results for " : "Showing results for ", quoted(text), ...where];
}

function notice({ query, found: { text }, documents, hits, correction: { verdict, suggestions, shorterQueries } }) {
  const [searched, parts] = [documents === 0 ? query : text, []];
  const fix = ["VERDICT_OFFER", "VERDICT_REPLACE"].includes(verdict) ? suggestions[0].text : undefined;
  const others = shorterQueries.filter((shorter) => shorter.text !== searched);
  if (others.length < shorterQueries.length) parts.push("Nothing has all of “", quoted(query), "”. ");
  else if (searched !== query) parts.push("Search instead for ", link({ q: query, exact: "1" }, quoted(query)), ". ");
  else if (fix) parts.push("Did you mean ", link({ q: fix }, quoted(fix)), "? ");
  if (others.length > 0) {
    const links = others.flatMap((shorter) => [" or ", link({ q: shorter.text }, quoted(shorter.text))]).slice(1);
    parts.push("Try ", ...links, ". ");
  }
  if (documents > hits.length && hits.length > 1) parts.push(`These are the best ${hits.length} of ${counted(documents)}.`);
  if (documents === undefined) parts.push("This index has no documents to show.");
  return parts;
}

function scopeLinks({ query, found, within }) {
  const all = [{ value: "", documents: found.documents }, ...found.scopes];
  return all.map(({ value, documents }) => {
    const view = { q: query, exact: given("exact"), in: value };
    const made = link(view, quoted(value || "All"), " ", html("span", { class: "note" }, documents.toLocaleString()));
    if (value.toLowerCase() === within.toLowerCase()) made.setAttribute("aria-current", "true");
    return made;
  });
}

function showWhy({ query, tried, correction: { searchFor, explanation } }) {
  const steps = searchFor.map((text) => {
    const hits = tried.find((step) => step.text === text)?.documents;
    return html("li", {}, quoted(text), html("span", { class: "note" }, `: ${hits === undefined ? "not tried" : counted(hits)}`));
  });
  $("tried").replaceChildren(...steps);
  $("correction").hidden = explanation.nodes.length === 0;
  if (explanation.nodes.length > 0) showGraph($("graph"), query, explanation.nodes);
  showReasons($("reasons"), explanation);
}

function showCards(results, title, more, opened) {
  const cards = (hits) => hits.map((hit) => card(hit, scope, opened));
  $("results").replaceChildren(...cards(results));
  $("more").hidden = more.length === 0;
  $("more-title").textContent = title;
  $("more").querySelector("ul").replaceChildren(...cards(more));
}

/** Empties what belongs to the view before. */
function clear(title, ...heading) {
  document.title = title;
  $("heading").replaceChildren(...heading);
  for (const id of ["error", "notice", "results"]) $(id).replaceChildren();
  for (const id of ["examples", "scopes", "more", "why"]) $(id).hidden = true;
}

function showHome(popular) {
  clear("respell", welcome);
  if (!demoToken) $("notice").append("Search above to try this index as its visitors would.");
  $("examples").hidden = false;
  showCards([], "Popular", popular, (hit, isLink) => isLink || open(hit));
}

function showSearch(answer) {
  const { query, found, documents = 0, hits } = answer;
  clear(`${query} – respell`, ...heading(answer));
  $("notice").append(...notice(answer));
  $("scopes").hidden = found.scopes.length === 0;
  if (found.scopes.length > 0) $("scopes").replaceChildren(...scopeLinks(answer));
  showCards(hits.slice(0, documents), "You may also want", hits.slice(documents), (hit, isLink) => choose(answer, hit, isLink));
  $("why").hidden = false;
  showWhy(answer);
}

/** Shows what the URL says, and gives the answer if that is a search. */
async function show() {
  const [number, query] = [++latest, given("q")];
  shown = location.search;
  try {
    const answer = await (query ? search(query) : engine.popular());
    if (number !== latest) return;
    if (!query) return showHome(answer);
    showSearch(answer);
    return answer;
  } catch (error) {
    if (number !== latest) return;
    clear("respell", welcome);
    showError(error);
  }
}

function open(hit) {
  $("opened").querySelector("div").replaceChildren(...details(hit));
  $("learned").replaceChildren();
  $("opened").dataset.id = hit.id;
  $("opened").showModal();
}

/** Records a click on a result. If the page stays, it searches again, and says what the click has changed. */
async function choose({ query, hits }, hit, isLink) {
  if (!isLink) open(hit);
  if (!(await record({ query, document: hit.id })) || isLink) return;
  const again = await show();
  if (again?.query !== query || $("opened").dataset.id !== hit.id) return;
  const [before, after] = [hits, again.hits].map((all) => all.findIndex(({ id }) => id === hit.id) + 1);
  const change = after > 0 && after < before ? `has risen from place ${before} to place ${after}` : `is in place ${after || before}`;
  $("learned").append("respell has counted your click. For ", html("q", {}, quoted(query)), `, this ${change}.`);
}

/** Goes to another view. Only a new search is recorded, and not one that is narrowed, reloaded or gone back to. */
async function go(url) {
  const before = given("q");
  if (new URL(url, location.href).href !== location.href) history.pushState(null, "", url);
  $("box").value = given("q");
  scrollTo(0, 0);
  const answer = await show();
  if (answer && answer.query !== before) record({ query: answer.query, hits: answer.correction.findsNothing ? 0 : answer.found.documents });
}

// Where the index that was asked for is not there, the others are offered to whoever has a token.
function showIndexes(names) {
  $("indexes").hidden = !names || names.includes($("index").value || "default");
  const links = (names ?? []).slice(0, 200).flatMap((index) => [link({ index }, index), " "]);
  $("indexes").replaceChildren(links.length > 0 ? "Choose an index:" : "There is no index yet. Build one with “respell index”.", ...links);
}

async function connect() {
  const [index, token, field] = [$("index").value, $("token").value, $("scope").value || "category"];
  const own = new Engine(index, token);
  engine = own;
  const recordToken = $("record").checked ? token || demoToken : "";
  for (const [name, value] of Object.entries({ index, token, user: USER, "record-token": recordToken ?? "" })) element.setAttribute(name, value);
  element.removeAttribute("scope");
  const [names, hasScope] = await Promise.all([demoToken && !token ? undefined : own.indexes(), own.hasScope(field)]);
  if (own !== engine) return;
  showIndexes(names);
  scope = hasScope ? field : "";
  if (scope) element.setAttribute("scope", scope);
  await show();
}

function arrive() {
  [$("index").value, $("scope").value, $("box").value] = ["index", "scope", "q"].map(given);
  $("opened").close();
  connect();
}

$("search").addEventListener("submit", (event) => {
  event.preventDefault();
  // A scope that was taken from the list comes with the form.
  const sent = new FormData($("search"));
  go(address({ q: $("box").value.trim(), in: sent.get(scope) }));
});
document.addEventListener("click", (event) => {
  const target = event.target.closest("#brand, :is(#notice, #scopes, #examples, #indexes) a");
  if (!target || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (target.closest("#indexes")) {
    history.pushState(null, "", target.href);
    return arrive();
  }
  // The link is about to be replaced, and the focus would be lost with it.
  $("heading").focus();
  go(target === $("brand") ? address({}) : target.href);
});
// The card that had the focus may have been drawn again.
$("opened").addEventListener("close", () => [...document.querySelectorAll(".card")].find(({ dataset }) => dataset.id === $("opened").dataset.id)?.focus());
$("connection").addEventListener("change", () => {
  history.replaceState(null, "", address({ q: given("q"), exact: given("exact") }));
  connect();
});
element.addEventListener("respell-error", (event) => showError(event.detail));
element.addEventListener("respell-open", (event) => {
  if (hasLink(event.detail.result)) return;
  event.preventDefault();
  open(event.detail.result);
});
// A step back that only closes the box on a phone leaves the view as it is.
addEventListener("popstate", () => location.search === shown || arrive());
$("record").checked = Boolean(demoToken);
arrive();
