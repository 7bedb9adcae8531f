// A flight under the guard: a small chart over time for the depth, each input and each state.

/** Draws curves, each { kind, values }, and a line at each of the marks that is near them. */
function drawOverTime(chart, flight, curves, marks) {
  const unit = flight.sampleTime ?? 1, values = curves.flatMap(curve => curve.values);
  const span = list => [Math.min(...list), Math.max(...list)];
  const [least, most] = span(values), near = 4 * (most - least) || Infinity;
  const shown = marks.filter(mark => mark > least - near && mark < most + near);
  const [low, high] = span([least, most, ...shown]), border = 0.08 * (high - low) || 1;
  const across = { range: [0, Math.max(1, flight.depth.length - 1) * unit], name: flight.sampleTime ? "seconds" : "step" };
  const plot = axes(chart, 170, { ...across, whole: !flight.sampleTime }, { range: [low - border, high + border] });
  chart.append(
    ...shown.map(mark => svg("polyline", { class: "limit", points: pixels(plot, across.range.map(time => [time, mark])) })),
    ...curves.map(({ kind, values }) =>
      svg("polyline", { class: `curve ${kind}`, points: pixels(plot, values.map((value, step) => [step * unit, value])) })));
}

function showFlight({ flight, states, inputs, bounds, frame }) {
  byId("flight").hidden = !flight;
  if (!flight) return;
  const lanes = [
    ["Depth in the safe set", [{ kind: "depth", values: flight.depth }], [0]],
    ...inputs.map((name, j) =>
      [name, [{ kind: "desired", values: flight.desired[j] }, { kind: "applied", values: flight.applied[j] }], []]),
    ...states.map((name, j) => [
      name,
      [{ kind: "estimate", values: flight.estimates[j] }, { kind: "state", values: flight.states[j] }].filter(each => each.values),
      bounds[j].filter(end => end >= frame[j][0] && end <= frame[j][1])]),
  ];
  const figures = lanes.map(([name]) => html("figure", {}, html("figcaption", {}, name), svg("svg", { role: "img" })));
  byId("lanes").replaceChildren(...figures);
  lanes.forEach(([, curves, marks], k) => drawOverTime(figures[k].lastChild, flight, curves, marks));
  drawLegend(byId("flight-legend"), [
    ["desired", "Desired input"], ["applied", "Applied input"], ["state", "State"],
    ...(flight.estimates.length ? [["estimate", "Estimate"]] : []), ["limit", "Limit"]]);
}
