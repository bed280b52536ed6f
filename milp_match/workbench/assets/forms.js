// Controls, and redrawing that does not take the keyboard's place away.
const labelled = (text, control) => make("label", {}, text, control);
const menu = (name, choices, value, onchange, attributes = {}) => make("select", { name, onchange: onchange && ((event) => onchange(event.target.value)), ...attributes },
  choices.map((choice) => (Array.isArray(choice) ? choice : [choice, choice])).map(([one, text]) => make("option", { value: one, selected: one === value }, text)));
const textBox = (name, value = "", attributes = {}) => make("input", { type: "text", name, value, autocomplete: "off", ...attributes });
const numberBox = (name, value, attributes = {}) => make("input", { type: "number", name, value: value ?? "", min: 0, ...attributes });
const tick = (name, checked) => make("input", { type: "checkbox", name, checked: Boolean(checked) });
const alertOf = (lines) => lines.length > 0 && make("div", { class: "alert" }, lines.map((line) => make("p", {}, line)));
const gridOf = ({ header, rows, numeric }) => grid(header, rows, numeric);
const chip = (text, remove) => make("span", {}, text, button("×", remove, { "aria-label": `Take back: ${text}`, title: "Take back", "data-waits": true }));

function form(submit, onsubmit, ...controls) {
  const send = (event) => (event.preventDefault(), onsubmit(Object.fromEntries(new FormData(event.target))));
  return make("form", { class: "controls", onsubmit: send }, controls, make("button", { "data-waits": true }, submit));
}

const drawn = new Map();
function whenChanged(part, value, draw) {
  const text = JSON.stringify(value);
  if (drawn.get(part) === text) return;
  drawn.set(part, text);
  keepingPlace(draw);
}

function keepingPlace(draw) {
  const identity = (node) => [node.tagName, node.name, node.ariaLabel, node.matches("button, summary") && node.textContent].join();
  const focused = document.activeElement, home = focused.parentElement?.closest("[id]")?.id;
  const unfolded = new Set([...document.querySelectorAll("details[open] > summary")].map(identity));
  draw();
  for (const summary of document.querySelectorAll("summary")) if (unfolded.has(identity(summary))) summary.parentNode.open = true;
  if (focused.isConnected || !byId(home)) return;
  const controls = [...byId(home).querySelectorAll("button, input, select, summary")];
  (controls.find((node) => identity(node) === identity(focused)) ?? controls[0])?.focus({ preventScroll: true });
}
