// The search box. Text from a query or a corpus only ever enters the page as text nodes.

const $ = (id) => document.getElementById(id);
const box = $("box");
let suggestions = [];
let chosen = -1;
let asking = new AbortController();

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) => fill(document.createElementNS($("graph").namespaceURI, tag), attributes, children);

async function post(call, body, signal) {
  const headers = $("token").value ? { authorization: `Bearer ${$("token").value}` } : {};
  const response = await fetch(`v1/${call}`, { method: "POST", headers, signal, body: JSON.stringify({ index: $("index").value, ...body }) });
  const answer = await response.json();
  if (response.ok) return answer;
  if ([401, 403, 404].includes(response.status)) $("connection").open = true;
  throw new Error(answer.message);
}

// A suggestion's text with its edits marked. Offsets count code points, as spreading a string does.
function marked({ text, edits }) {
  const letters = [...text];
  const between = (start, end) => letters.slice(start, end).join("");
  const parts = edits.flatMap((edit, n) => [
    between(edits[n - 1]?.suggestedEnd ?? 0, edit.suggestedStart),
    html("mark", {}, between(edit.suggestedStart, edit.suggestedEnd)),
  ]);
  return [...parts, between(edits.at(-1)?.suggestedEnd ?? 0)];
}

function showList(list, choice = -1) {
  [suggestions, chosen] = [list, choice];
  $("list").replaceChildren(...list.map((suggestion, n) => {
    const option = html("li", { id: `option-${n}`, role: "option", dir: "auto", "aria-selected": n === chosen }, ...marked(suggestion));
    option.addEventListener("click", () => take(suggestion.text));
    return option;
  }));
  $("list").hidden = list.length === 0;
  box.setAttribute("aria-expanded", list.length > 0);
  if (chosen < 0) box.removeAttribute("aria-activedescendant");
  else box.setAttribute("aria-activedescendant", `option-${chosen}`);
}

function showVerdict({ verdict, suggestions: [best] }) {
  const lead = { VERDICT_OFFER: "Did you mean ", VERDICT_REPLACE: "Showing results for " }[verdict];
  if (!lead) return $("verdict").replaceChildren(verdict === "VERDICT_CORRECT" ? "Right as typed." : "Unknown words, and no good fix.");
  const button = html("button", { type: "button", dir: "auto" }, ...marked(best));
  button.addEventListener("click", () => take(best.text));
  $("verdict").replaceChildren(lead, button, html("span", { class: "note" }, ` ${Math.round(100 * best.probability)}% sure`));
}

function showGraph(query, nodes) {
  const [letters, margin, rowHeight, top] = [[...query], 12, 36, 46];
  const step = Math.min(60, Math.max(20, 670 / letters.length));
  // The winner goes first, so it takes the top row. Each other node takes the first row with room.
  const placed = [];
  for (const node of nodes.toSorted((a, b) => b.chosen - a.chosen || b.probability - a.probability).slice(0, 24)) {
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
      svg("text", { x: (node.left + node.right) / 2, y: node.y + 17 }, 7 * label.length < node.right - node.left ? label : node.text));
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

async function ask(withList) {
  asking.abort();
  const [{ signal }, text] = [(asking = new AbortController()), box.value];
  if (!withList || !text.trim()) showList([]);
  if (!text.trim()) {
    $("verdict").replaceChildren();
    $("why").hidden = true;
    return;
  }
  try {
    if (withList) {
      showList((await post("complete", { text }, signal)).suggestions);
      $("announcement").textContent = `${suggestions.length} suggestions`;
      // The verdict waits for a pause, as most unfinished words look like typos.
      await new Promise((resolve) => setTimeout(resolve, 350));
    }
    const correction = await post("correct", { query: text, explain: true }, signal);
    const { nodes } = correction.explanation;
    showVerdict(correction);
    $("why").hidden = nodes.length === 0;
    if (nodes.length > 0) showGraph(text, nodes);
    showReasons(correction.explanation);
  } catch (error) {
    if (!signal.aborted) $("verdict").textContent = error.message;
  }
}

function take(text) {
  box.value = text;
  box.focus();
  ask(false);
}

box.addEventListener("input", () => ask(true));
box.addEventListener("keydown", (event) => {
  const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (event.isComposing || !(move || event.key === "Escape")) return;
  event.preventDefault();
  // The box itself is one of the places that the arrows go round.
  const places = suggestions.length + 1;
  if (move) showList(suggestions, ((chosen + 1 + move + places) % places) - 1);
  else showList([]);
});
$("search").addEventListener("submit", (event) => {
  event.preventDefault();
  take(suggestions[chosen]?.text ?? box.value);
});
for (const setting of ["index", "token"]) $(setting).addEventListener("change", () => ask(true));
$("index").value = new URLSearchParams(location.search).get("index") ?? "";
