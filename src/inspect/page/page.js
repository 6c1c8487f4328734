// @ts-check
// Shows one function at a time, and ties the four panes together by source line.
"use strict";

/**
 * @typedef {{number: number, name: string, line: number, live: [number, number][]}} Variable
 *   `live` holds runs of instructions, each as its first and last.
 * @typedef {{name: string, insts: [line: number, text: string, variable: ?number][]}} Block
 * @typedef {{name: string, first: number, last: number, heading: string, blocks: Block[],
 *   assembly: [line: number, text: string][], variables: Variable[], inMemory: string[]}} Listing
 * @typedef {{row: Element, line: number, block: string, variable: ?number}} Instruction
 */

const ROWS_IN_GROUP = 100;
const IR_PARTS = /("(?:\\.|[^"\\])*")|(\$[^\s,]+)|(@[^\s,]+)|(: [^=,]+)|((?<=^|= )[a-z][\w.]*)/g;
const IR_CLASSES = ["string", "local", "global", "type", "operation"];
const ASSEMBLY_PARTS = /(^\S+)|(  (?:#|\/\/|;|@) .*)|((?<![\w.])[$#]?-?\d\w*)/g;
const ASSEMBLY_CLASSES = ["operation", "comment", "number"];

/** @type {(id: string) => HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const [source, ir, graph, assembly] = ["source", "ir", "graph", "assembly"].map(byId);
const picker = /** @type {HTMLSelectElement} */ (byId("functions"));
/** @type {Listing[]} */
const functions = JSON.parse(byId("data").textContent ?? "");
const drawings = document.querySelectorAll("template");
const sourceRows = [...source.querySelectorAll(".row")];
const firstLine = Number(sourceRows[0]?.getAttribute("data-line"));

/** @type {Listing | undefined} */
let shown;
/** @type {Instruction[]} */
let instructions = [];
/** @type {Map<number, Element[]>} The rows of IR and assembly for each source line. */
let rowsOfLine = new Map();
/** @type {Map<string, Element[]>} The node of each block, then its label in the IR. */
let partsOfBlock = new Map();
/** @type {Map<string, Element[]>} */
let edgesOfBlock = new Map();
/** @type {Map<string, Element[]>} The elements that have each of the changing classes. */
const marked = new Map();
/** @type {Variable | undefined} */
let picked;
/** @type {Element | undefined} What a click has fixed the highlight on. */
let held;
let zoom = 1;
let revealing = 0;

/** @type {(tag: string, className: string, text?: string) => HTMLElement} */
function make(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

/** @type {<K>(map: Map<K, Element[]>, key: K, element: Element) => void} */
function file(map, key, element) {
  map.get(key)?.push(element) ?? map.set(key, [element]);
}

/** @type {(className: string, elements: Element[]) => void} Moves a class to these elements. */
function mark(className, elements) {
  marked.get(className)?.forEach((element) => element.classList.remove(className));
  elements.forEach((element) => element.classList.add(className));
  marked.set(className, elements);
}

/** @type {(lines: number[]) => Element[]} */
const sourceRowsOf = (lines) => [...new Set(lines)].flatMap((line) => sourceRows[line - firstLine] ?? []);

/** @type {(blocks: string[]) => Element[]} */
const nodesOf = (blocks) => [...new Set(blocks)].flatMap((block) => partsOfBlock.get(block)?.[0] ?? []);

// Filling the panes

/** @type {(line: number, text: string, parts: RegExp, classes: string[]) => HTMLElement} */
function codeRow(line, text, parts, classes) {
  const row = make("div", "row");
  let done = 0;
  for (const match of text.matchAll(parts)) {
    const kind = match.slice(1).findIndex((part) => part !== undefined);
    row.append(text.slice(done, match.index), make("span", classes[kind], match[0]));
    done = match.index + match[0].length;
  }
  row.append(text.slice(done));
  if (line) {
    row.dataset.line = String(line);
    file(rowsOfLine, line, row);
  }
  return row;
}

/** @type {(pane: HTMLElement, rows: Element[], ifEmpty: string) => void} */
function fill(pane, rows, ifEmpty) {
  pane.replaceChildren(...(rows.length ? [] : [make("div", "empty", ifEmpty)]));
  for (let start = 0; start < rows.length; start += ROWS_IN_GROUP) {
    const group = pane.appendChild(make("div", "group"));
    group.append(...rows.slice(start, start + ROWS_IN_GROUP));
    group.style.setProperty("--rows", String(group.childElementCount));
  }
  pane.scrollTo(0, 0);
}

/** @type {(listing: Listing) => void} */
function fillGraph(listing) {
  graph.replaceChildren(drawings[functions.indexOf(listing)].content.cloneNode(true));
  graph.querySelectorAll(".node").forEach((node) => file(partsOfBlock, node.getAttribute("data-block") ?? "", node));
  for (const edge of graph.querySelectorAll(".edge")) {
    ["data-from", "data-to"].forEach((end) => file(edgesOfBlock, edge.getAttribute(end) ?? "", edge));
  }
  setZoom(Math.min(1, Math.max(0.7, graph.clientWidth / drawingSize().width)));
  graph.scrollTo(0, 0);
  reveal(nodesOf(["entry"]));
}

/** @type {(listing: Listing) => void} */
function fillCode(listing) {
  const rows = [];
  for (const block of listing.blocks) {
    const label = make("div", "row label", `${block.name}:`);
    label.dataset.block = block.name;
    file(partsOfBlock, block.name, label);
    rows.push(label);
    for (const [line, text, variable] of block.insts) {
      const row = codeRow(line, text, IR_PARTS, IR_CLASSES);
      instructions.push({ row, line, block: block.name, variable });
      rows.push(row);
    }
  }
  fill(ir, rows, "");
  const machineRows = listing.assembly.map(([line, text]) =>
    /^\S+:$/.test(text) ? make("div", "row label", text) : codeRow(line, text, ASSEMBLY_PARTS, ASSEMBLY_CLASSES));
  fill(assembly, machineRows, "This function has no code of its own: it is inlined, or unused.");
}

/** @type {(listing: Listing) => void} */
function fillVariables(listing) {
  /** @type {Map<string, number>} */
  const counts = new Map();
  listing.variables.forEach(({ name }) => counts.set(name, (counts.get(name) ?? 0) + 1));
  const bar = byId("variables");
  bar.replaceChildren();
  for (const variable of listing.variables) {
    const button = bar.appendChild(make("button", "", variable.name));
    button.dataset.variable = String(variable.number);
    button.title = `Declared on line ${variable.line}`;
    button.onclick = () => pick(picked === variable ? undefined : variable);
    if (counts.get(variable.name) !== 1) button.append(make("small", "", String(variable.line)));
  }
  for (const name of new Set(listing.inMemory)) {
    const title = "An array, a structure or a variable whose address is taken: liveness does not follow it";
    bar.append(Object.assign(make("button", "", name), { disabled: true, title }));
  }
}

/** @type {(listing: Listing) => void} */
function show(listing) {
  [shown, instructions, held] = [listing, [], undefined];
  [rowsOfLine, partsOfBlock, edgesOfBlock] = [new Map(), new Map(), new Map()];
  picker.selectedIndex = functions.indexOf(listing);
  byId("heading").textContent = listing.heading.replace(/^.*?function /, "");
  fillGraph(listing);
  fillCode(listing);
  fillVariables(listing);
  pick(undefined);
  mark("lit", []);
  mark("current", sourceRows.slice(listing.first - firstLine, listing.last - firstLine + 1));
}

/** @type {(listing: Listing) => void} */
function goTo(listing) {
  show(listing);
  sourceRowsOf([Math.max(firstLine, listing.first - 2)])[0]?.scrollIntoView({ block: "start", inline: "start" });
}

// Highlights

/** @type {(elements: Element[]) => void} Scrolls the first of one pane's elements into view, if none of them is. */
function reveal(elements) {
  const pane = elements[0]?.closest(".pane");
  if (!pane) return;
  const view = pane.getBoundingClientRect();
  const isSeen = (/** @type {Element} */ element) => {
    const box = element.getBoundingClientRect();
    const fitsAcross = pane !== graph || (box.left >= view.left && box.right <= view.right);
    return box.top >= view.top && box.bottom <= view.bottom && fitsAcross;
  };
  if (elements.slice(0, ROWS_IN_GROUP).some(isSeen)) return;
  const box = elements[0].getBoundingClientRect();
  const across = pane === graph ? (box.left + box.right - view.left - view.right) / 2 : 0;
  pane.scrollBy(across, box.top - view.top - view.height / 3);
}

/** @type {(origin: Element) => void} Lights up a row or a block, and its counterparts in the other panes. */
function light(origin) {
  const [line, block] = [Number(origin.getAttribute("data-line")), origin.getAttribute("data-block")];
  const matching = instructions.filter((inst) => (block ? inst.block === block : inst.line === line));
  const lines = block ? [...new Set(matching.map((inst) => inst.line))] : [line];
  const machineRows = lines.flatMap((line) => rowsOfLine.get(line) ?? []).filter((row) => assembly.contains(row));
  const own = matching.find((inst) => inst.row === origin);
  const blocks = block ? [block] : own ? [own.block] : matching.map((inst) => inst.block);
  const irRows = [...(partsOfBlock.get(block ?? "")?.slice(1) ?? []), ...matching.map((inst) => inst.row)];
  const panes = [sourceRowsOf(lines), irRows, nodesOf(blocks), machineRows];
  mark("lit", [...panes.flat(), ...(edgesOfBlock.get(block ?? "") ?? [])]);
  // The panes move only once the pointer rests, and never the one that it is in.
  clearTimeout(revealing);
  const others = panes.filter((elements) => elements[0]?.closest(".pane") !== origin.closest(".pane"));
  revealing = setTimeout(() => others.forEach(reveal), 120);
}

/** @type {(variable: Variable | undefined) => void} */
function pick(variable) {
  picked = variable;
  const live = variable?.live.flatMap(([first, last]) => instructions.slice(first, last + 1)) ?? [];
  const [lines, blocks] = [live.map((inst) => inst.line), live.map((inst) => inst.block)];
  const panes = [sourceRowsOf(lines.sort((a, b) => a - b)), live.map((inst) => inst.row), nodesOf(blocks)];
  mark("live", panes.flat());
  mark("access", instructions.filter((inst) => inst.variable === variable?.number).map((inst) => inst.row));
  for (const button of byId("variables").querySelectorAll("[data-variable]")) {
    const isPicked = Number(button.getAttribute("data-variable")) === variable?.number;
    button.setAttribute("aria-pressed", String(isPicked));
    if (isPicked) button.scrollIntoView({ block: "nearest" });
  }
  panes.forEach(reveal);
}

/** @type {(line: number) => Variable | undefined} The variable whose name a click on this line has put the caret in. */
function variableAtCaret(line) {
  const caret = getSelection();
  if (caret?.anchorNode?.nodeType !== Node.TEXT_NODE || !caret.isCollapsed) return undefined;
  const words = [...(caret.anchorNode.textContent ?? "").matchAll(/[\p{ID_Continue}$]+/gu)];
  const word = words.find(({ index, 0: text }) => index <= caret.anchorOffset && caret.anchorOffset < index + text.length);
  const named = shown?.variables.filter(({ name }) => name === word?.[0]) ?? [];
  const isUsedHere = (/** @type {Variable} */ { number }) =>
    instructions.some((inst) => inst.line === line && inst.variable === number);
  return named.find(isUsedHere) ?? named.findLast((variable) => variable.line <= line);
}

/** @type {(origin: Element) => void} Shows the function that a line of the source pane is in. */
function follow(origin) {
  const line = Number(origin.getAttribute("data-line"));
  const holds = (/** @type {Listing} */ listing) => listing.first <= line && line <= listing.last;
  const listing = source.contains(origin) && !(shown && holds(shown)) && functions.find(holds);
  if (listing) show(listing);
}

/** @type {(event: Event) => Element | undefined} */
const originOf = (event) => /** @type {Element} */ (event.target).closest("[data-line], [data-block]") ?? undefined;

/** @type {(event: MouseEvent) => void} */
function onPoint(event) {
  const origin = originOf(event);
  if (!origin || held || event.buttons) return;
  if (!picked) follow(origin);
  light(origin);
}

/** @type {(event: MouseEvent) => void} */
function onClick(event) {
  const origin = originOf(event);
  if (origin) follow(origin);
  const accessed = instructions.find((inst) => inst.row === origin)?.variable;
  const variable = /** @type {Element} */ (event.target).matches(".local")
    ? shown?.variables.find(({ number }) => number === accessed)
    : origin && source.contains(origin) && variableAtCaret(Number(origin.getAttribute("data-line")));
  if (variable) return pick(picked === variable ? undefined : variable);
  held = held === origin ? undefined : origin;
  if (origin) light(origin);
}

// The graph's view

/** @type {() => {width: number, height: number}} */
const drawingSize = () => graph.querySelector("svg")?.viewBox.baseVal ?? { width: 1, height: 1 };

/** @type {(factor: number) => void} Keeps the middle of the view where it is. */
function setZoom(factor) {
  const [across, down] = [graph.clientWidth / 2, graph.clientHeight / 2];
  const [x, y] = [(graph.scrollLeft + across) / zoom, (graph.scrollTop + down) / zoom];
  zoom = Math.min(3, Math.max(0.01, factor));
  graph.querySelector("svg")?.setAttribute("width", String(Math.floor(drawingSize().width * zoom)));
  graph.querySelector("svg")?.setAttribute("height", String(Math.floor(drawingSize().height * zoom)));
  graph.scrollTo(x * zoom - across, y * zoom - down);
}

function connectGraph() {
  byId("zoom-in").onclick = () => setZoom(zoom * 1.4);
  byId("zoom-out").onclick = () => setZoom(zoom / 1.4);
  byId("zoom-fit").onclick = () =>
    setZoom(Math.min(graph.clientWidth / drawingSize().width, graph.clientHeight / drawingSize().height));
  let dragged = 0;
  graph.onmousedown = () => (dragged = 0);
  graph.onmousemove = (event) => {
    if (event.buttons !== 1) return;
    dragged += Math.abs(event.movementX) + Math.abs(event.movementY);
    graph.scrollBy(-event.movementX, -event.movementY);
  };
  graph.onclick = (event) => dragged > 4 || onClick(event);
  graph.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    setZoom(zoom * Math.exp(-event.deltaY / 300));
  }, { passive: false });
}

function connectWarnings() {
  const [button, count] = [byId("warnings"), source.querySelectorAll(".warning").length];
  const rows = source.querySelectorAll(".warned");
  let next = 0;
  button.textContent = `${count} warning${count === 1 ? "" : "s"}`;
  button.hidden = count === 0;
  button.onclick = () => {
    const row = rows[next++ % rows.length];
    follow(row);
    reveal([row]);
    light(row);
  };
}

/** A link that ends in `#name` opens that function. */
function openLinked() {
  const listing = functions.find(({ name }) => `#${encodeURI(name)}` === location.hash) ?? shown ?? functions[0];
  if (!listing) return fill(ir, [], "This file defines no functions.");
  if (listing !== shown) goTo(listing);
}

source.style.setProperty("--digits", String(String(firstLine + sourceRows.length).length));
functions.forEach(({ name }) => picker.add(new Option(name)));
picker.hidden = functions.length === 0;
picker.onchange = () => goTo(functions[picker.selectedIndex]);
byId("variables").classList.toggle("many", functions.some(({ variables }) => variables.length > 20));
[source, ir, graph, assembly].forEach((pane) => (pane.onmouseover = onPoint));
[source, ir, assembly].forEach((pane) => (pane.onclick = onClick));
document.onkeydown = (event) => {
  if (event.key !== "Escape") return;
  held = undefined;
  pick(undefined);
};
connectGraph();
connectWarnings();
onhashchange = openLinked;
openLinked();
