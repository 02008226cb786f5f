// The built-in page: <respell-box>, with the verdict and the graph behind it.
// Text from a query or a corpus only ever enters the page as text nodes.

const $ = (id) => document.getElementById(id);
const [box, element] = [$("box"), document.querySelector("respell-box")];
let asking = new AbortController();

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) => fill(document.createElementNS($("graph").namespaceURI, tag), attributes, children);

async function get(path, signal) {
  const headers = $("token").value ? { authorization: `Bearer ${$("token").value}` } : {};
  const response = await fetch(path, { headers, signal });
  const answer = await response.json();
  if (response.ok) return answer;
  throw Object.assign(new Error(answer.message), { status: response.status });
}

function showError(error) {
  if ([401, 403, 404].includes(error.status)) $("connection").open = true;
  if (error.status !== 404 || $("indexes").hidden) $("verdict").textContent = error.message;
}

// Where the index that was asked for is not there, the others are offered to whoever has a token.
async function showIndexes() {
  const { names } = await get("page/indexes").catch(() => ({ names: null }));
  $("indexes").hidden = !names || names.includes($("index").value || "default");
  const links = (names ?? []).slice(0, 200).flatMap((name) => [html("a", { href: `?index=${encodeURIComponent(name)}` }, name), " "]);
  $("indexes").replaceChildren(links.length > 0 ? "Choose an index:" : "There is no index yet. Build one with “respell index”.", ...links);
}

function offer(text) {
  const button = html("button", { type: "button", dir: "auto" }, text);
  button.addEventListener("click", () => take(text));
  return button;
}

function showShorter({ shorterQueries }) {
  const offers = shorterQueries.flatMap(({ text }) => [", ", offer(text)]).slice(1);
  $("shorter").replaceChildren(...(offers.length > 0 ? ["Nothing has all of those words. Try ", ...offers, "."] : []));
}

function showVerdict({ verdict, suggestions: [best] }) {
  const lead = { VERDICT_OFFER: "Did you mean ", VERDICT_REPLACE: "Showing results for " }[verdict];
  if (!lead) return $("verdict").replaceChildren(verdict === "VERDICT_CORRECT" ? "Right as typed." : "Unknown words, and no good fix.");
  $("verdict").replaceChildren(lead, offer(best.text), html("span", { class: "note" }, ` ${Math.round(100 * best.probability)}% sure`));
}

function showGraph(query, nodes) {
  const [letters, margin, rowHeight, top] = [[...query], 12, 36, 46];
  const shown = nodes.toSorted((a, b) => b.chosen - a.chosen || b.probability - a.probability).slice(0, 24);
  // Letters are spread until each word fits in its box.
  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = `600 13px ${getComputedStyle(document.body).fontFamily}`;
  const room = (text) => ruler.measureText(text).width + 12;
  const needed = shown.map((node) => (room(node.text) + 10) / (node.typedEnd - node.typedStart));
  const step = Math.max(Math.min(60, Math.max(20, 670 / letters.length)), ...needed);
  // The winner goes first, so it takes the top row. Each other node takes the first row with room.
  const placed = [];
  for (const node of shown) {
    let row = 0;
    while (placed.some((other) => other.row === row && other.typedStart < node.typedEnd && node.typedStart < other.typedEnd)) row++;
    placed.push({ ...node, row, left: margin + step * node.typedStart + 5, right: margin + step * node.typedEnd - 5, y: top + rowHeight * row });
  }
  const follows = (a, b) => a.typedEnd <= b.typedStart && !placed.some((c) => c.typedEnd > a.typedEnd && c.typedStart < b.typedStart && c.chosen);
  const edges = placed.flatMap((a) => placed.filter((b) => follows(a, b)).map((b) => {
    const middle = (a.right + b.left) / 2;
    return svg("path", { class: a.chosen && b.chosen ? "chosen" : "", d: `M${a.right} ${a.y + 13}C${middle} ${a.y + 13} ${middle} ${b.y + 13} ${b.left} ${b.y + 13}` });
  }));
  const boxes = placed.map((node) => {
    const label = `${node.text} ${Math.round(100 * node.probability)}%`;
    return svg("g", { class: node.chosen ? "chosen" : "" },
      svg("title", {}, `${label}, from round ${node.round}`),
      svg("rect", { x: node.left, y: node.y, width: node.right - node.left, height: 26, rx: 7 }),
      svg("text", { x: (node.left + node.right) / 2, y: node.y + 17 }, room(label) <= node.right - node.left ? label : node.text));
  });
  const typed = letters.map((letter, n) => svg("text", { class: "letter", x: margin + step * (n + 0.5), y: 28 }, letter));
  const winner = nodes.filter((node) => node.chosen).map((node) => node.text).join(", ");
  $("graph").replaceChildren();
  fill($("graph"), {
    width: 2 * margin + step * letters.length,
    height: Math.max(...placed.map((node) => node.y)) + rowHeight + 4,
    "aria-label": `${placed.length} readings. The winning path is: ${winner}`,
  }, [...typed, ...edges, ...boxes]);
}

function showReasons({ about, reasons }) {
  const most = Math.max(1, ...reasons.map((reason) => Math.abs(reason.nats)));
  $("about").textContent = about && `Evidence for “${about}” over what was typed, in nats`;
  $("reasons").replaceChildren(...reasons.map(({ evidence, nats }) => {
    const bar = html("div", { class: nats < 0 ? "bar against" : "bar" });
    bar.style.width = `${(100 * Math.abs(nats)) / most}%`;
    return html("tr", {}, html("th", { scope: "row" }, evidence), html("td", {}, `${nats < 0 ? "−" : "+"}${Math.abs(nats).toFixed(1)}`), html("td", {}, bar));
  }));
}

// Most unfinished words look like typos, so the verdict waits for the end of a word or of the search.
async function ask(isFinished) {
  asking.abort();
  $("shorter").replaceChildren();
  const [{ signal }, text] = [(asking = new AbortController()), box.value];
  if (!text.trim() || !(isFinished || /\s$/.test(text))) {
    $("verdict").replaceChildren(text.trim() ? html("span", { class: "note" }, "Press Enter for the verdict.") : "");
    $("why").hidden = true;
    return;
  }
  try {
    const query = text.trimEnd();
    const correction = await get(`v1/correct?${new URLSearchParams({ index: $("index").value, query, explain: true })}`, signal);
    const { nodes } = correction.explanation;
    showVerdict(correction);
    showShorter(correction);
    $("why").hidden = nodes.length === 0;
    if (nodes.length > 0) showGraph(query, nodes);
    showReasons(correction.explanation);
  } catch (error) {
    if (!signal.aborted) showError(error);
  }
}

function take(text) {
  box.value = text;
  box.focus();
  ask(true);
}

// Only a filterable field can be a scope, and the one way for a reader to learn that is to ask.
async function showScopes() {
  const scope = $("scope").value;
  element.removeAttribute("scope");
  try {
    await get(`v1/complete?${new URLSearchParams({ index: $("index").value, scope })}`);
    element.setAttribute("scope", scope);
  } catch (error) {
    if (error.status === 404) showError(error);
  }
}

function connect() {
  for (const setting of ["index", "token"]) element.setAttribute(setting, $(setting).value);
  showIndexes().then(showScopes);
  ask(true);
}

box.addEventListener("input", () => ask(false));
element.addEventListener("respell-error", (event) => showError(event.detail));
$("search").addEventListener("submit", (event) => {
  event.preventDefault();
  ask(true);
});
for (const setting of ["index", "scope", "token"]) $(setting).addEventListener("change", connect);
const given = new URLSearchParams(location.search);
[$("index").value, box.value] = [given.get("index") ?? "", given.get("q") ?? ""];
connect();
