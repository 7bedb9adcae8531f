// The page: what is chosen, and how each part shows it.

const data = JSON.parse(byId("data").textContent);
const subsystems = data.subsystems;
const safeSet = subsystems && safeStates(subsystems, data.states.length);
const newView = (frame, point, [across, up] = [0, 1]) => ({ frame, point, across, up: point.length > 1 ? up : null });
const stateView = newView(data.frame, data.start, data.axes);
const inputView = safeSet && newView(data.inputs.map(inputRange), data.inputs.map(() => 0));
const chosen = { mode: safeSet ? "set" : "iterates", stage: null, sampled: [], iterate: 0 };
let statePlot, inputsHere;

function inputRange(_, j) {
  const ends = subsystems.flatMap(({ parts: [{ factors }], blocks }) => factors
    .flatMap(({ inputs, block }) => blocks[block].inputBoxes.flatMap(box => box[inputs.indexOf(j)] ?? [])));
  const low = Math.min(...ends), high = Math.max(...ends);
  const border = (high - low) * 0.06 || 1;
  return [low - border, high + border];
}

function chooseStage(index) {
  byId("stage").value = index;
  chosen.stage = data.stages[index];
  chosen.sampled = chosen.stage?.steps.filter(step => step.set) ?? [];
  chosen.iterate = byId("iterate").max = Math.max(0, chosen.sampled.length - 1);
}

function iterateLayers() {
  const drawn = chosen.sampled.slice(0, chosen.iterate + 1).map(step => cut(stateView, step.set));
  const last = Math.max(1, chosen.sampled.findLastIndex(step => step.set.length));
  return drawn.map((polygons, i) => ({
    kind: i === chosen.iterate ? "iterate current" : "iterate", polygons, style: `--age: ${Math.min(100, 100 * i / last)}%`,
  }));
}

function showStates() {
  const { outer, obstacles } = cutLimits(stateView, data.bounds, data.limits);
  const ofSet = chosen.mode === "set";
  const layers = ofSet ? [{ kind: "safe", polygons: within(stateView, safeSet) }] : iterateLayers();
  const chart = byId("states");
  const height = stateView.up === null ? 170 : Math.max(300, Math.round(chart.getBoundingClientRect().width * 0.66));
  statePlot = drawSlice(chart, height, stateView, data.states,
    [{ kind: "allowed", polygons: outer }, { kind: "avoided", polygons: obstacles }, ...layers]);
  if (ofSet) {
    const { point, across, up } = stateView;
    const cx = statePlot.x(point[across]), cy = statePlot.y(up === null ? 0.5 : point[up]);
    chart.append(svg("circle", { class: "marker", cx, cy, r: 6 }));
  }
  drawLegend(byId("legend"), [
    ofSet ? ["safe", "Safe set"] : ["iterate", "Iterates, from first to last"],
    ["allowed", ofSet ? "Allowed, but not in the safe set" : "Allowed"],
    ...(obstacles.length ? [["avoided", "Avoided"]] : [])]);
  return layers;
}

function showIterate(layers) {
  const step = chosen.sampled[chosen.iterate];
  byId("iterate").value = chosen.iterate;
  if (!step) {
    return byId("iterate-note").replaceChildren(
      chosen.stage ? "This stage builds a lifted set, whose iterates are not drawn."
        : safeSet ? "The parts were solved side by side, so no iterates were kept."
          : "The search ended before its first iterate.");
  }
  const count = step.set.length, where = layers.at(-1).polygons.length ? "" : ", but not on this slice";
  const size = count === 0 ? "Nothing is left." : `${count} ${count === 1 ? "piece is" : "pieces are"} left${where}.`;
  byId("iterate-note").replaceChildren(html("b", {}, `${step.index} of ${chosen.stage.steps.at(-1).index}`), size);
}

/** One input's safe values in words. */
function intervals(polygons) {
  const merged = [];
  const spans = polygons.map(polygon => polygon.map(([x]) => x)).map(ends => [Math.min(...ends), Math.max(...ends)]);
  for (const [low, high] of spans.sort((a, b) => a[0] - b[0])) {
    if (merged.length && low <= merged.at(-1)[1]) merged.at(-1)[1] = Math.max(high, merged.at(-1)[1]);
    else merged.push([low, high]);
  }
  const whole = [merged[0][0], merged.at(-1)[1]];
  const end = value => label(whole[0] < whole[1] ? tidy(value, whole) : value);
  return merged.map(([low, high]) => (low === high ? `{${end(low)}}` : `[${end(low)}, ${end(high)}]`)).join(" or ");
}

function showPick() {
  const inside = holds(safeSet, stateView.point);
  const allowed = satisfies(data.limits, stateView.point);
  const verdict = html("b", { class: inside ? "inside" : "outside" },
    inside ? "In the safe set" : allowed ? "Not in the safe set" : "Outside the limits");
  byId("inputs").toggleAttribute("hidden", !data.inputs.length);
  if (!data.inputs.length) return byId("membership").replaceChildren(verdict, "Click the picture to move the mark.");

  const safe = within(inputView, inputsHere);
  const admissible = within(inputView, admissibleInputs(subsystems, stateView.point, data.inputs.length));
  drawSlice(byId("inputs"), inputView.up === null ? 90 : 250, inputView, data.inputs,
    [{ kind: "allowed", polygons: admissible }, { kind: "safe", polygons: safe }]);
  drawLegend(byId("input-legend"), [["safe", "Safe inputs"], ["allowed", "Admissible"]]);
  byId("membership").replaceChildren(verdict,
    !safe.length ? (data.inputs.length > 2 ? "No safe input is on this slice." : "No input is safe here.")
      : inputView.up === null ? `Safe inputs: ${data.inputs[0]} in ${intervals(safe)}` : "Click the picture to move the mark.");
}

function showConvergence() {
  const steps = chosen.stage.steps, last = steps.at(-1).index;
  const current = chosen.mode === "iterates" && chosen.sampled[chosen.iterate]?.index;

  // The scale is logarithmic, so the stop itself gets a line of its own at the foot.
  const powers = steps.filter(step => step.distance > 0).map(step => Math.log10(step.distance));
  const foot = Math.floor(Math.min(0, ...powers)) - 1, head = Math.ceil(Math.max(foot + 1, ...powers));
  const distances = steps.filter(step => step.distance !== null && step.pieces > 0)
    .map(step => [step.index, step.distance > 0 ? Math.log10(step.distance) : foot]);
  const power = exponent => (exponent === foot ? "0" : label(10 ** exponent));
  drawCurve(byId("distances"), last, distances, { range: [foot - 0.3, head + 0.3], whole: true, label: power }, current);

  const convex = steps.every(step => step.pieces <= 1);
  const sizes = steps.map(step => [step.index, convex ? step.planes : step.pieces]).filter(([, size]) => size !== null);
  byId("sizes").parentElement.hidden = !sizes.length;
  const most = Math.max(1, ...sizes.map(([, size]) => size));
  byId("sizes").previousElementSibling.textContent = convex ? "Facets" : "Polytopes worked with";
  drawCurve(byId("sizes"), last, sizes, { range: [-0.06 * most, 1.1 * most], whole: true }, current);
}

function show() {
  const ofSet = chosen.mode === "set";
  for (const button of byId("mode").children) button.setAttribute("aria-pressed", button.value === chosen.mode);
  byId("pick-panel").hidden = !ofSet;
  byId("iterate-panel").hidden = ofSet;
  showStateControls(ofSet);
  showInputControls?.(false);
  const layers = showStates();
  if (ofSet) showPick();
  else showIterate(layers);
  if (chosen.stage) showConvergence();
}

/** With three inputs or more their picture is a slice too, so it is taken through a safe one. */
function stateChanged() {
  inputsHere = safeSet && safeInputs(subsystems, stateView.point, data.inputs.length);
  if (showInputControls) moveInto(inputsHere, inputView.point, inputView.frame);
  show();
}

function pick(event) {
  if (chosen.mode !== "set" || event.buttons !== 1) return;
  statePlot.valuesAt(event).forEach((value, i) => {
    const j = i === 0 ? stateView.across : stateView.up;
    if (j !== null) stateView.point[j] = tidy(value, stateView.frame[j]);
  });
  stateChanged();
}

const showStateControls = buildControls(byId("state-controls"), stateView, data.states, "State", stateChanged);
const showInputControls = safeSet && data.inputs.length > 2
  ? buildControls(byId("input-controls"), inputView, data.inputs, "Other inputs", show)
  : null;
const on = (id, type, change) => byId(id).addEventListener(type, event => { change(event.target); show(); });
on("mode", "click", button => (chosen.mode = button.value ?? chosen.mode));
on("stage", "change", select => chooseStage(Number(select.value)));
on("iterate", "input", slider => (chosen.iterate = slider.valueAsNumber));
byId("states").onpointerdown = byId("states").onpointermove = pick;
addEventListener("resize", () => { show(); showFlight(data); });

byId("stage").append(...data.stages.map((stage, i) => html("option", { value: i }, stage.name)));
byId("stage").hidden = data.stages.length < 2;
byId("convergence").hidden = !data.stages.length;

// A search may end with short stages of tidying up, so the longest is the one to show, unless a later one lost everything.
const longest = data.stages.findLastIndex(stage => data.stages.every(other => other.steps.length <= stage.steps.length));
const emptied = safeSet ? -1 : data.stages.findLastIndex(stage => stage.steps.at(-1).pieces === 0);
chooseStage(emptied >= 0 ? emptied : longest);
stateChanged();
showFlight(data);
