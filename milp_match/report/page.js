"use strict";
// Users' text reaches the page only as text nodes.
const data = JSON.parse(document.getElementById("data").textContent);
const MEASURE = data.measure.many[0].toUpperCase() + data.measure.many.slice(1);
const { states, sailors, billets, partner } = data;
const BLUE = "#1f5fa8", AMBER = "#b4540a", GREY = "#8b97a3", PRINTED_ROWS = 500;
const WITHDRAWN = -1, UNASSIGNED = 0;
const byId = (id) => document.getElementById(id);
const number = (n) => n.toLocaleString("en-US");
const counted = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;
const ofKind = (...kinds) => states.filter((state) => kinds.includes(state.kind));
const points = ofKind("point"), everyone = sailors.map((_, at) => at);
let printing = false;

function make(tag, attributes = {}, ...children) {
  const node = tag.startsWith("svg:")
    ? document.createElementNS("http://www.w3.org/2000/svg", tag.slice(4))
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

// A state is stored as its difference from a parent.
function unpack(state) {
  const line = [];
  for (let one = state; one; one = states[one.parent]) line.push(one);
  const seat = sailors.map(() => [UNASSIGNED, 0, 0, 0]), blocking = new Set();
  for (const one of line.reverse()) {
    one.who.forEach((sailor, at) => (seat[sailor] = data.seats[one.seat[at]]));
    for (const entry of one.toggled) blocking.delete(entry) || blocking.add(entry);
  }
  return { state, seat, entries: [...blocking].map((at) => data.entries[at]).sort((a, b) => a[0] - b[0]) };
}
const reference = unpack(states[data.reference]);
let chosen;

const billetName = (at) => (at < 0 ? "unassigned" : billets[at][0]);
function place([billet, , , directed]) {
  return billet === WITHDRAWN ? "withdrawn" : billetName(billet - 1) + (directed ? " (directed)" : "");
}
const placeAndRank = (seat) => place(seat) + (seat[0] > 0 ? ` (#${seat[1]})` : "");

// A table that draws only the rows in view, so that 15,000 cost no more than 15.
function table(id, title, header, items, row, { step = 8, numeric = [], empty = "Nobody." } = {}) {
  const cell = (tag) => (value, at) => make(tag, numeric.includes(at) ? { class: "number" } : {}, value ?? "");
  function draw(shown) {
    const parts = title ? [make("h3", {}, `${title} (${number(items.length)})`)] : [];
    const rows = items.slice(0, shown).map((item) => make("tr", {}, ...row(item).map(cell("td"))));
    const head = make("thead", {}, make("tr", {}, ...header.map(cell("th"))));
    parts.push(items.length
      ? make("div", { class: "scroll" }, make("table", {}, head, make("tbody", {}, ...rows)))
      : make("p", { class: "quiet" }, empty));
    if (items.length > shown) {
      const more = make("button", { type: "button" }, "Show more");
      more.onclick = () => draw(Math.min(shown * 4, shown + 1000));
      parts.push(make("p", { class: "quiet" }, `The first ${number(shown)} of ${number(items.length)}.`, more));
    }
    byId(id).replaceChildren(...parts);
  }
  draw(printing ? Math.min(step * 10, PRINTED_ROWS) : step);
}

function legend(id, entries) {
  byId(id).replaceChildren(...entries.map(([mark, colour, text]) =>
    make("span", {}, make("b", { style: `color:${colour}` }, mark), text)));
}

function ticks(low, high, most) {
  const rough = Math.max((high - low) / most, 1), power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= rough);
  const found = [];
  for (let tick = Math.ceil(low / step) * step; tick <= high; tick += step) found.push(tick);
  return found;
}

function drawChart() {
  const width = printing ? 720 : Math.max(byId("chart").clientWidth, 280), height = width < 600 ? 300 : 340;
  const left = 54, right = width - 14, top = 24, bottom = height - 44;
  const sizes = states.map((state) => state.assigned), pad = Math.max((Math.max(...sizes) - Math.min(...sizes)) * 0.04, 0.6);
  const low = Math.min(...sizes) - pad, high = Math.max(...sizes) + pad;
  const most = Math.max(...states.map((state) => state.blocking), 2) * 1.06;
  const x = (size) => left + ((size - low) / (high - low)) * (right - left);
  const y = (blocking) => bottom - 8 - (blocking / most) * (bottom - 8 - top);
  const svg = make("svg:svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `${MEASURE} against Sailors placed` });
  const add = (tag, attributes, ...children) => svg.appendChild(make(`svg:${tag}`, attributes, ...children));

  for (const tick of ticks(0, most, 6)) {
    add("line", { x1: left, x2: right, y1: y(tick), y2: y(tick), stroke: "#e6eaee" });
    add("text", { x: left - 8, y: y(tick) + 4, "text-anchor": "end" }, number(tick));
  }
  for (const tick of ticks(Math.max(low, 0), high, width / 80)) {
    add("line", { x1: x(tick), x2: x(tick), y1: bottom, y2: bottom + 4, stroke: GREY });
    add("text", { x: x(tick), y: bottom + 19, "text-anchor": "middle" }, number(tick));
  }
  add("line", { x1: left, x2: right, y1: bottom, y2: bottom, stroke: GREY });
  add("text", { x: (left + right) / 2, y: height - 5, "text-anchor": "middle" }, `Sailors placed, of ${number(sailors.length)}`);
  add("text", { x: 0, y: 13 }, MEASURE);

  const path = (figure) => points.map((point) => `${x(point.assigned)},${y(point[figure])}`);
  if (points.some((point) => point.bound < point.blocking)) {
    add("polygon", { points: [...path("blocking"), ...path("bound").reverse()].join(" "), fill: BLUE, opacity: 0.13 });
    add("polyline", { points: path("bound").join(" "), fill: "none", stroke: GREY, "stroke-width": 1.5, "stroke-dasharray": "5 4" });
  }
  add("polyline", { points: path("blocking").join(" "), fill: "none", stroke: BLUE, "stroke-width": 2 });
  for (const state of ofKind("scenario", "method", ...(points.length * 9 < right - left ? ["point"] : []))) {
    add("circle", { cx: x(state.assigned), cy: y(state.blocking), r: 4, stroke: BLUE, "stroke-width": 1.5, fill: state.proved ? BLUE : "#fff" });
  }
  for (const state of ofKind("classic")) {
    add("path", { d: `M${x(state.assigned)},${y(state.blocking) - 7}l7,7l-7,7l-7,-7z`, fill: "none", stroke: AMBER, "stroke-width": 2 });
  }
  add("circle", { cx: x(chosen.state.assigned), cy: y(chosen.state.blocking), r: 10, fill: "none", stroke: "#1b2530", "stroke-width": 2 });
  byId("chart").replaceChildren(svg);

  // Each label takes the nearest free place above its mark, with a leader line if it had to climb.
  const taken = states.map((s) => ({ x: x(s.assigned) - 8, y: y(s.blocking) - 8, width: 16, height: 16 }));
  const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  const apart = ofKind("scenario").filter((s) => s.assigned !== states[0].assigned || s.blocking !== states[0].blocking);
  for (const state of new Set([...ofKind("method", "classic"), ...ofKind("scenario").filter((s) => s === chosen.state || (apart.length < 9 && apart.includes(s)))])) {
    const cx = x(state.assigned), cy = y(state.blocking);
    const text = add("text", { class: "label" }, state.label.length > 36 ? `${state.label.slice(0, 35)}…` : state.label);
    const length = text.getComputedTextLength() || 7 * text.textContent.length;
    const box = { x: Math.min(Math.max(cx - length / 2, left + 2), right - length), y: cy - 29, width: length + 4, height: 16 };
    if (box.y < top - 8) Object.assign(box, { x: Math.max(cx - length - 16, left), y: cy - 9 });
    while (box.y > top && taken.some((other) => overlap(box, other))) box.y -= 6;
    if (cy - box.y > 36) svg.prepend(make("svg:line", { x1: cx, x2: cx, y1: cy - 8, y2: box.y + 17, stroke: GREY }));
    text.setAttribute("x", box.x);
    text.setAttribute("y", box.y + 13);
    taken.push(box);
  }
  svg.onclick = (event) => {
    const frame = svg.getBoundingClientRect(), scale = width / frame.width;
    const distance = (s) => Math.hypot(x(s.assigned) - (event.clientX - frame.left) * scale, y(s.blocking) - (event.clientY - frame.top) * scale);
    choose(states.reduce((best, state) => (distance(state) < distance(best) ? state : best)));
  };
}

function drawChanges() {
  const { state, seat, entries } = chosen, before = reference.seat, groups = { gains: [], losses: [], level: [] };
  const worth = ([billet, rank]) => (billet > 0 ? -rank : -Infinity);
  const moves = (sailor) => sailor >= 0 && seat[sailor][0] !== before[sailor][0];
  for (const sailor of everyone) {
    if (seat[sailor][0] === WITHDRAWN || !(moves(sailor) || moves(partner[sailor]))) continue;
    const now = worth(seat[sailor]), then = worth(before[sailor]);
    if (now !== then || moves(sailor)) groups[now > then ? "gains" : now < then ? "losses" : "level"].push(sailor);
  }
  const seats = state.priority_required ? `, ${number(state.priority_filled)} of ${counted(state.priority_required, "must-fill seat")}` : "";
  const bound = state.bound !== null && state.bound < state.blocking ? `: placing so many takes between ${number(state.bound)} and ${number(state.blocking)} ${data.measure.many}` : "";
  const proof = state.kind === "classic" ? "" : state.proved ? " Proved." : ` Not proved${bound}.`;
  const against = state === reference.state ? " Choose another to see who gains and who loses."
    : ` Against ${reference.state.label}: ${number(groups.gains.length)} better off, ${number(groups.losses.length)} worse off.`;
  byId("chosen").replaceChildren(make("strong", {}, `${state.label}: `),
    `${number(state.assigned)} of ${number(state.sailors)} placed (${state.fill}), ` +
    `${number(state.blocking)} ${state.blocking === 1 ? data.measure.one : data.measure.many}${seats}.${proof}${against}`);

  const header = ["Sailor", "From (their rank)", "To (their rank)"];
  const row = (sailor) => [sailors[sailor], placeAndRank(before[sailor]), placeAndRank(seat[sailor])];
  table("gains", "Who gains", header, groups.gains, row);
  table("losses", "Who loses", header, groups.losses, row);
  byId("level").replaceChildren();
  if (groups.level.length) table("level", "Who moves between equal choices", header, groups.level, row);
  table("blocks", "Who blocks", ["Applicant", "Has", "Prefers, and would be taken by"], entries, ([a, b, x, y]) => {
    const both = (first, second) => (b < 0 ? first() : `${first()} + ${second()}`);
    return [both(() => sailors[a], () => sailors[b]), both(() => place(seat[a]), () => place(seat[b])), both(() => billetName(x), () => billetName(y))];
  });
}

function drawRanks(sides) {
  legend("rank-legend", sides.map((side, at) => ["■", at === sides.length - 1 ? BLUE : GREY, side.state.label]));
  const bands = [[1, 1], [2, 2], [3, 3], [4, 4], [5, 5], [6, 10], [11, 25], [26, Infinity]];
  for (const [id, title, column] of [["sailor-ranks", "Sailors' rank of their billet", 1], ["billet-ranks", "Billets' rank of their Sailors", 2]]) {
    const tally = (test) => sides.map((side) => side.seat.filter(test).length);
    const rows = bands.map(([low, high]) => [low === high ? `${low}` : high > 99 ? `${low}+` : `${low}–${high}`,
      tally((seat) => seat[0] > 0 && seat[column] >= low && seat[column] <= high)]);
    while (rows.length > 1 && !rows.at(-1)[1].some(Boolean)) rows.pop();
    if (column === 1) rows.push(["Unassigned", tally((seat) => seat[0] === UNASSIGNED)]);
    const most = Math.max(1, ...rows.flatMap(([, counts]) => counts));
    const bar = (n, at) => make("div", { class: "bar" },
      make("i", { style: `width:${(85 * n) / most}%;background:${at === sides.length - 1 ? BLUE : GREY}` }), number(n));
    byId(id).replaceChildren(make("h3", {}, title), make("div", { class: "bars" },
      ...rows.flatMap(([name, counts]) => [make("span", { class: "number" }, name), make("div", {}, ...counts.map(bar))])));
  }
}

function drawPriorityAndCouples(sides) {
  const labels = sides.map((side) => side.state.label);
  const terms = (side, billet) => side.state.edits[billet] ?? billets[billet].slice(1);
  const holders = sides.map((side) => {
    const held = billets.map(() => []);
    side.seat.forEach(([billet], sailor) => billet > 0 && held[billet - 1].push(sailors[sailor]));
    return held;
  });
  const isShort = (billet, at) => holders[at][billet].length < terms(sides[at], billet)[1];
  const urgency = (billet) => (sides.some((_, at) => isShort(billet, at)) ? -1 : chosen.state.edits[billet] ? 0 : billets[billet][1]);
  const urgent = [...billets.keys()].filter((b) => sides.some((side) => terms(side, b)[1])).sort((a, b) => urgency(a) - urgency(b));
  table("priority", "", ["Billet", "Level", ...labels], urgent, (billet) => [
    billets[billet][0],
    [...new Set(sides.map((side) => terms(side, billet)[0] || "none"))].join(" → "),
    ...sides.map((side, at) => {
      const held = holders[at][billet], required = terms(side, billet)[1];
      const names = held.length ? `: ${held.slice(0, 6).join(", ")}${held.length > 6 ? ", …" : ""}` : "";
      const text = `${held.length}${required ? ` of ${required}` : ", none required"}${isShort(billet, at) ? ", short" : ""}${names}`;
      return make("span", isShort(billet, at) ? { class: "short" } : {}, text);
    }),
  ], { step: 15, empty: "This market has none." });

  const placed = (sailor) => (chosen.seat[sailor][0] > 0) + (chosen.seat[partner[sailor]][0] > 0);
  const couples = everyone.filter((sailor) => partner[sailor] > sailor).sort((a, b) => placed(a) - placed(b));
  table("couples", "", ["Couple", ...labels], couples, (sailor) => [
    `${sailors[sailor]} + ${sailors[partner[sailor]]}`,
    ...sides.map(({ seat }) => {
      const pair = [seat[sailor], seat[partner[sailor]]], rank = Math.max(pair[0][1], pair[1][1]);
      return pair.every(([billet]) => billet === UNASSIGNED) ? "both unassigned" : `${pair.map(place).join(" + ")}${rank ? ` (#${rank})` : ""}`;
    }),
  ], { step: 10, empty: "This market has none." });
}

function drawAssignment() {
  const noBillet = data.columns.slice(data.sailorDetails[0].length).map(() => null);
  const row = (sailor) => {
    const seat = chosen.seat[sailor], assigned = seat[0] > 0;
    return [sailors[sailor], place(seat), assigned ? seat[1] : null, assigned ? seat[2] : null,
      ...data.sailorDetails[sailor], ...(assigned ? data.billetDetails[seat[0] - 1] : noBillet)];
  };
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length) chosen.text ??= everyone.map((sailor) => row(sailor).toSpliced(2, 2).join("\n").toLowerCase());
  const found = everyone.filter((sailor) => words.every((word) => chosen.text[sailor].includes(word)));
  byId("assignment-title").textContent = `Assignment: ${chosen.state.label}${words.length ? `, matching “${words.join(" ")}”` : ""}`;
  table("assignment", "", ["Sailor", "Billet", "Sailor's rank", "Billet's rank", ...data.columns], found, row,
    { step: 50, numeric: [2, 3], empty: "Nothing matches." });
}

function draw() {
  const sides = chosen.state === reference.state ? [chosen] : [reference, chosen];
  drawChart();
  drawChanges();
  drawRanks(sides);
  drawPriorityAndCouples(sides);
  drawAssignment();
}

function choose(state) {
  chosen = unpack(state);
  byId("choice").value = states.indexOf(state);
  if (points.length) byId("slider").value = Math.max(points.findLastIndex((point) => point.assigned <= state.assigned), 0);
  draw();
}

byId("choice").append(...states.map((state, at) => make("option", { value: at }, state.label)));
byId("choice").onchange = (event) => choose(states[event.target.value]);
if (points.length) {
  byId("slider").max = points.length - 1;
  byId("slider").oninput = (event) => choose(points[event.target.value]);
}
byId("search").oninput = drawAssignment;
addEventListener("resize", drawChart);
addEventListener("beforeprint", () => ((printing = true), draw()));
addEventListener("afterprint", () => ((printing = false), draw()));

const open = points.some((point) => point.bound < point.blocking);
legend("legend", [
  ...(points.length ? [["━", BLUE, `Fewest ${data.measure.heading.toLowerCase()}${open ? " found" : ""}${points[0].priority_required ? ", with must-fill held" : ""}${open ? "" : " (equal to its lower bound)"}`]] : [["●", BLUE, "Proved"]]),
  ...(open ? [["╌", GREY, "Lower bound: no assignment does better"]] : []),
  ...(ofKind("method", "scenario").some((state) => !state.proved) ? [["○", BLUE, "Not proved"]] : []),
  ...(points.length ? [["◇", AMBER, "Classic method"]] : []),
  ["◯", "#1b2530", "Shown below; click to choose another"],
]);
choose(states[data.selected]);
