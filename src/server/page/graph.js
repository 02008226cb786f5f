// Draws how a correction was reached: the graph of readings, and the evidence for the winner.

import { html } from "./element/html.js";

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.replaceChildren(...children);
  return node;
}

const svg = (tag, attributes, ...children) => fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export function showGraph(graph, query, nodes) {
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
  fill(graph, {
    width: 2 * margin + step * letters.length,
    height: Math.max(...placed.map((node) => node.y)) + rowHeight + 4,
    "aria-label": `${placed.length} readings. The winning path is: ${winner}`,
  }, [...typed, ...edges, ...boxes]);
}

export function showReasons(table, { about, reasons }) {
  const most = Math.max(1, ...reasons.map((reason) => Math.abs(reason.nats)));
  table.hidden = reasons.length === 0;
  table.replaceChildren(html("caption", {}, `Evidence for “${about}” over what was typed, in nats`), ...reasons.map(({ evidence, nats }) => {
    const bar = html("div", { class: nats < 0 ? "bar against" : "bar" });
    bar.style.width = `${(100 * Math.abs(nats)) / most}%`;
    return html("tr", {}, html("th", { scope: "row" }, evidence), html("td", {}, `${nats < 0 ? "−" : "+"}${Math.abs(nats).toFixed(1)}`), html("td", {}, bar));
  }));
}
