// Drawing in SVG. Text only ever enters the page as text nodes.

const byId = id => document.getElementById(id);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS(byId("states").namespaceURI, tag), attributes, children);

/** Rounds to about a ten-thousandth of a range. */
function tidy(value, [low, high]) {
  const decimals = 3 - Math.floor(Math.log10(high - low));
  return decimals > 0 ? Number(value.toFixed(Math.min(decimals, 100))) : Math.round(value);
}

function label(value) {
  const short = Number(value.toPrecision(12));
  return (short !== 0 && Math.abs(short) < 1e-3 ? short.toExponential() : String(short)).replaceAll("-", "−");
}

function ticks([low, high], wanted, least = 0) {
  const rough = (high - low) / Math.max(wanted, 2), power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(least, power * [1, 2, 5, 10].find(factor => factor * power >= rough * 0.85));
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

/**
 * Clears a chart and draws its axes, each { range, name, whole, label }; `up` may be null.
 * Returns the way from values to pixels and back, and a group to draw in beneath the grid.
 */
function axes(chart, height, across, up) {
  const width = chart.getBoundingClientRect().width, upLabel = up?.label ?? label;
  const upTicks = up ? ticks(up.range, height / 50, up.whole ? 1 : 0) : [];
  const left = 14 + (up?.name ? 22 : 0) + 7 * Math.max(0, ...upTicks.map(tick => upLabel(tick).length));
  const right = width - 14, top = 8, bottom = height - 42;
  const [x0, x1] = across.range, [y0, y1] = up?.range ?? [0, 1];
  const x = value => left + (value - x0) / (x1 - x0) * (right - left);
  const y = value => bottom - (value - y0) / (y1 - y0) * (bottom - top);
  const room = 30 + 7 * label(tidy(x1, across.range)).length;
  const canvas = svg("g", {});
  chart.setAttribute("height", height);
  chart.replaceChildren(
    canvas,
    ...ticks(across.range, (right - left) / room, across.whole ? 1 : 0).flatMap(tick => [
      svg("line", { class: "grid", x1: x(tick), x2: x(tick), y1: top, y2: bottom }),
      svg("text", { x: x(tick), y: bottom + 17, "text-anchor": "middle" }, label(tick))]),
    ...upTicks.flatMap(tick => [
      svg("line", { class: "grid", x1: left, x2: right, y1: y(tick), y2: y(tick) }),
      svg("text", { x: left - 7, y: y(tick) + 4, "text-anchor": "end" }, upLabel(tick))]),
    svg("rect", { class: "frame", x: left, y: top, width: Math.max(0, right - left), height: bottom - top }),
    svg("text", { class: "name", x: (left + right) / 2, y: height - 5, "text-anchor": "middle" }, across.name),
    svg("text", { class: "name", transform: `translate(13 ${(top + bottom) / 2}) rotate(-90)`, "text-anchor": "middle" },
      up?.name ?? ""));

  const within = share => Math.min(1, Math.max(0, share));
  const valuesAt = event => {
    const corner = chart.getBoundingClientRect();
    return [
      x0 + (x1 - x0) * within((event.clientX - corner.left - left) / (right - left)),
      y0 + (y1 - y0) * within((bottom - event.clientY + corner.top) / (bottom - top))];
  };
  return { canvas, x, y, valuesAt, top, bottom };
}

const pixels = (plot, points) => points.map(([x, y]) => `${plot.x(x).toFixed(2)},${plot.y(y).toFixed(2)}`).join(" ");

/** Draws layers, each { kind, polygons, style }, over a view. */
function drawSlice(chart, height, view, names, layers) {
  const axis = j => (j === null ? null : { range: view.frame[j], name: names[j] });
  const plot = axes(chart, height, axis(view.across), axis(view.up));
  for (const { kind, polygons, style = "" } of layers) {
    const d = polygons.map(polygon => `M${pixels(plot, polygon)}Z`).join("");
    plot.canvas.append(svg("g", { class: kind, style }, svg("path", { class: "edge", d }), svg("path", { class: "fill", d })));
  }
  return plot;
}

function drawLegend(list, entries) {
  list.replaceChildren(...entries.map(([kind, text]) => html("li", { class: kind }, text)));
}

/** Draws points [iteration, value] as a curve, with a line at the current iteration if there is one. */
function drawCurve(chart, lastIndex, points, up, current) {
  const plot = axes(chart, 210, { range: [0.5, lastIndex + 0.5], name: "iteration", whole: true }, up);
  if (current) {
    chart.append(svg("line", { class: "cursor", x1: plot.x(current), x2: plot.x(current), y1: plot.top, y2: plot.bottom }));
  }
  chart.append(svg("polyline", { class: "curve", points: pixels(plot, points) }));
  if (points.length <= 60) {
    chart.append(...points.map(([i, value]) => svg("circle", { class: "dot", cx: plot.x(i), cy: plot.y(value), r: 3 })));
  }
}

/** Builds selectors for a view's axes and a slider for each of its coordinates. Returns a function that updates them. */
function buildControls(container, view, names, heading, changed) {
  const select = role => {
    const options = names.map((name, j) => html("option", { value: j }, name));
    const element = html("select", { "aria-label": `${role} axis`, name: role }, ...options);
    element.onchange = () => {
      const chosen = Number(element.value), other = role === "across" ? "up" : "across";
      if (view[other] === chosen) view[other] = view[role];
      view[role] = chosen;
      changed();
    };
    return element;
  };
  const field = (type, j) => {
    const [min, max] = view.frame[j];
    const element = html("input", { type, "aria-label": names[j], step: "any", ...(type === "range" && { min, max }) });
    element.oninput = () => {
      if (!Number.isFinite(element.valueAsNumber)) return;
      view.point[j] = type === "range" ? tidy(element.valueAsNumber, view.frame[j]) : element.valueAsNumber;
      changed();
    };
    return element;
  };
  const across = select("across"), up = select("up");
  const rows = names.map((name, j) => [html("span", { title: name }, name), field("range", j), field("number", j)]);
  const chooser = html("div", { class: "axes" }, html("span", {}, "Across"), across, html("span", {}, "Up"), up);
  const title = html("h3", {}, heading);
  container.append(...(names.length > 1 ? [html("h3", {}, "Axes"), chooser] : []), title, ...rows.flat());

  return withAxes => {
    [across.value, up.value] = [view.across, view.up];
    title.hidden = !withAxes && names.length <= 2;
    rows.forEach((row, j) => {
      row.forEach(element => (element.hidden = !withAxes && (j === view.across || j === view.up)));
      row.slice(1).filter(input => input.valueAsNumber !== view.point[j]).forEach(input => (input.value = view.point[j]));
    });
  };
}
