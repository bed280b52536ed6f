// Step 2: the frontier, as it tightens and when it is done.
const pointsOf = (curve) => curve.marks.filter((mark) => mark.kind === "point");
let picking = null;

// A slider can move faster than the workbench answers, so only the latest wish waits its turn.
async function pick(mark) {
  const idle = picking === null;
  picking = mark;
  for (let sent; idle && sent !== picking; ) await act("pick", { method: (sent = picking).method ?? null, assigned: sent.assigned });
  if (idle) (picking = null), drawPicked(), drawStatus();
}

function drawCurve() {
  const { curve, market } = state;
  byId("curve").hidden = !curve;
  if (!curve) return fill("side-by-side");
  const points = pointsOf(curve);
  fill("curve-headline", alertOf(curve.shortfall), make("p", { class: "answer" }, !curve.final && "So far: ", curve.headline), warningsOf(market));
  byId("curve-title").textContent = curve.title;
  fill("one-point", curve.final && points.length === 1 && onePoint(market, points[0]));
  byId("slider").parentNode.hidden = points.length < 2;
  byId("slider").max = points.length - 1;
  fill("side-by-side", curve.methods && [make("h2", {}, "The methods side by side"), gridOf(curve.methods), curve.notes.map((note) => quiet(note)),
    points.length > 1 && make("details", {}, make("summary", {}, "The frontier as a table"), gridOf(curve.table))]);
}

function drawPicked() {
  const { curve, market, answer } = state;
  if (!curve || step() !== "compare") return;
  const isShown = (mark) => answer?.isPoint && !answer.outdated && mark.assigned === answer.assigned && mark.blocking === answer.blocking;
  const mark = curve.marks.find((one) => isShown(one) && one.label === answer.label) ?? curve.marks.find(isShown);
  const other = answer && !mark && !answer.outdated && { ...answer, kind: "scenario", proved: !answer.improvable && !answer.isPoint };
  drawChart(market, [...curve.marks, other].filter(Boolean), mark ?? other, (one) => one === other || pick(one));
  if (picking) return;
  const options = curve.marks.map((one, at) => make("option", { value: at, selected: one === mark }, one.label));
  fill("choice", !mark && make("option", { value: "", disabled: true, selected: true }, answer?.label ?? "Pick a point"), options);
  const points = pointsOf(curve), at = Math.max(points.findLastIndex((point) => point.assigned <= (answer?.assigned ?? 0)), 0);
  byId("slider").value = at;
  byId("slider").ariaValueText = points[at].label;
}

const warningsOf = ({ warnings }) => alertOf(warnings.length ? ["About the input", ...warnings] : []);
byId("choice").onchange = ({ target }) => pick(state.curve.marks[target.value]);
byId("slider").oninput = ({ target }) => pick(pointsOf(state.curve)[target.value]);
byId("compare-again").onclick = () => act("compare");
