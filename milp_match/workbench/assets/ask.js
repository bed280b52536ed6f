// Step 3: changes, kept scenarios and prices.
const FOUND = 12;

function drawHeadline() {
  const { answer, market } = state;
  fill("headline", alertOf(answer.outdated ? ["This answer is from the market as it was read before. Compare again for one that has today's settings."] : []),
    alertOf(answer.shortfall), make("p", { class: "answer" }, answer.headline), answer.notes.map((note) => quiet(note)),
    answer.improvable && make("p", {}, button("Search longer", () => onAnswer("search_longer"), { "data-waits": true })),
    market.warnings.length > 0 && make("details", { class: "alert" }, make("summary", {}, `${counted(market.warnings.length, "warning")} about the input`),
      market.warnings.map((warning) => make("p", {}, warning))));
}

function drawChangesMade() {
  const { answer, canUndo } = state, aim = answer.aim.target === null ? answer.aim.goal : "target";
  const aims = [["stable", "fewest blocking"], ["max-fill", "max-fill"], !answer.revision && ["target", "so many placed"]].filter(Boolean);
  const target = numberBox("target", answer.aim.target ?? answer.assigned, { "aria-label": "How many placed", hidden: aim !== "target", required: true });
  fill("changes", make("h3", {}, `Changes, from ${answer.revision ? "the orders in " : ""}“${answer.origin}”`),
    make("div", { class: "chips" }, answer.changes.map((text, at) => chip(text, () => onAnswer("take_back", { at }))),
      canUndo && button("Undo", () => isWaiting() || act("undo"), { "data-waits": true })),
    !answer.changes.length && quiet("None yet."),
    form("Solve", (given) => onAnswer("aim", given.goal === "target" ? { goal: "stable", target: Number(given.target) } : { goal: given.goal, target: null }),
      labelled("Aim for", menu("goal", aims, aim, (goal) => (target.hidden = goal !== "target"))), target),
    form("Keep", (given) => onAnswer("keep", given),
      textBox("name", "", { required: true, maxlength: 60, size: 14, placeholder: "Name this scenario", "aria-label": "Name of the scenario" }),
      textBox("note", "", { maxlength: 500, size: 14, placeholder: "A note, if any", "aria-label": "Note on the scenario" })));
}

function drawFound() {
  if (!shown) return;
  const { data } = shown, { sailor, billet } = data.words, words = byId("finder").value.toLowerCase().split(/\s+/).filter(Boolean);
  const entry = (kind, names) => (id, at) => ({ kind, id, text: names?.[at] ? `${id} · ${names[at]}` : id });
  shown.entries ??= [...data.sailors.map(entry("sailor", data.sailorNames)), ...data.billets.map(([id]) => id).map(entry("billet", data.billetNames))];
  const found = words.length ? shown.entries.filter(({ text }) => words.every((word) => text.toLowerCase().includes(word))) : [];
  byId("finder-label").textContent = `Find any ${sailor.one} or ${billet.one}`;
  fill("found", found.slice(0, FOUND).map(({ kind, id, text }) => button([text, make("small", {}, ` ${data.words[kind].one}`)], () => explain(kind, id))),
    found.length > FOUND && quiet(`and ${number(found.length - FOUND)} more`), words.length > 0 && !found.length && quiet("Nothing matches."),
    !words.length && quiet(`Or click any name below. You will see why things are as they are, and can pin, forbid or withdraw the ${sailor.one}, or change the ${billet.one}'s priority or seats.`));
}

function drawKept() {
  if (!state.kept) return fill("kept");
  const { numbers, grid: { header, rows } } = state.kept;
  const offer = (text, action) => (answer, at) => button(text, () => isWaiting() || act(action, { answer }), { class: "small-button", "aria-label": `${text} ${header[at + 1]}`, "data-waits": true });
  fill("kept", make("h2", {}, "Kept scenarios"),
    grid(header, [...rows, ["", ...numbers.map((answer, at) => [offer("Show", "show")(answer, at), " ", offer("Remove", "forget")(answer, at)])]]));
}

function drawPrices() {
  const { prices, answer, market } = state;
  if (!answer?.hasPriority && !prices) return fill("prices");
  const { billet } = market.words;
  fill("prices", make("h2", {}, `The price of each priority ${billet.one}`),
    prices ? [make("p", {}, prices.headline), make("div", { id: "price-list" }), prices.notes.map((note) => quiet(note))] : quiet(`What releasing each ${billet.one} alone would regain.`),
    !prices && make("p", {}, button("Price them", () => onAnswer("price"), { "data-waits": true })));
  if (!prices) return;
  const { header, rows, numeric } = prices.grid;
  table("price-list", "", header, rows, ([id, ...rest]) => [button(id, () => explain("billet", id), { class: "link" }), ...rest], { step: 12, numeric, empty: "" });
}

byId("finder").oninput = drawFound;
byId("finder").addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  byId("found").querySelector("button")?.click();
});
