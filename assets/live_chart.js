// A plotly chart that stays on the page and is redrawn in place. Streamlit builds its own charts anew after every
// edit, which takes three times as long. mtool_ui/app/widgets/live_chart.py makes the data.

const GRID = "rgba(136, 136, 136, 0.25)";
const LEAST_SHARE_OF_AXIS = 0.6; // an axis stands still while the curves fill at least this share of it
const MOVING = new Set(["x", "y", "array", "arrayminus", "range"]); // what an edit changes in a figure

// The colours and fonts of the page, so that the chart looks like Streamlit's own in both themes.
function template(box) {
  const { color, fontFamily, backgroundColor } = getComputedStyle(box);
  const axis = { gridcolor: GRID, zerolinecolor: GRID, title: { font: { size: 14 }, standoff: 14 }, ticklabeloverflow: "allow" };
  return {
    layout: {
      font: { color, family: fontFamily, size: 12 },
      paper_bgcolor: backgroundColor,
      plot_bgcolor: backgroundColor,
      hoverlabel: { bgcolor: backgroundColor, font: { color } },
      xaxis: { ...axis, showgrid: false, zeroline: false },
      yaxis: { ...axis, ticklabelstandoff: 4 },
    },
  };
}

function saveButtons(name) {
  const group = Object.assign(document.createElement("div"), { className: "mt-save", role: "group", ariaLabel: "Save the chart" });
  for (const format of ["png", "svg"]) {
    const button = Object.assign(document.createElement("button"), { textContent: format.toUpperCase() });
    Object.assign(button.dataset, { format, name });
    group.append(button);
  }
  return group;
}

// Plotly takes as long over its legend as over the curves, so the page has a plain one, unless dashes must be told apart.
function showLegend(legend, traces) {
  const entries = traces.filter((trace) => trace.showlegend !== false).map(({ name, mode, line, marker }) => ({
    name,
    colour: line?.color ?? marker.color,
    style: mode === "markers" ? "point" : "line",
  }));
  if (legend.dataset.entries === JSON.stringify(entries)) return;
  legend.dataset.entries = JSON.stringify(entries);
  legend.replaceChildren(...entries.map(({ name, colour, style }) => {
    const entry = Object.assign(document.createElement("span"), { className: `mt-${style}` });
    entry.textContent = name.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&"); // it was escaped for plotly
    entry.style.setProperty("--mt-colour", colour);
    return entry;
  }));
}

// The layout on the page. Its margins are fixed, because fitting them would draw the axes twice.
function onThePage(layout) {
  const fixed = (axis) => ({ ...axis, automargin: false });
  const margin = { ...layout.margin, t: 8, autoexpand: false };
  const height = layout.height - layout.margin.t + margin.t;
  return { ...layout, height, margin, showlegend: false, xaxis: fixed(layout.xaxis), yaxis: fixed(layout.yaxis) };
}

// A text that is the same for two figures if they differ only in the positions of their points, lines and axes.
function structureOf({ data, layout }) {
  const xaxis = { ...layout.xaxis, tickvals: null, ticktext: null };
  return JSON.stringify([data, { ...layout, xaxis }], (key, value) => (MOVING.has(key) ? undefined : value));
}

// The axis to show in place of `wanted`. It covers the old one too if there is room, so that the eye can follow the curves.
function steadyAxis(wanted, old) {
  const [from, to] = wanted.range;
  if (from > to) return wanted; // it lists rows
  const range = [Math.min(from, old.range[0]), Math.max(to, old.range[1])];
  if (to - from < LEAST_SHARE_OF_AXIS * (range[1] - range[0])) return wanted;
  if (!wanted.tickvals) return { ...wanted, range };
  const tickvals = [...new Set([...old.tickvals, ...wanted.tickvals])];
  return { ...wanted, range, tickvals, ticktext: tickvals.map((tick) => String(Number(tick.toPrecision(6)))) };
}

// Plotly redraws everything to move a shape. So a band or a line over the chart's full height is drawn as a trace.
function withoutShapes({ data, layout: { shapes = [], ...layout } }) {
  const [bottom, top] = layout.yaxis.range;
  const traces = shapes.map(({ type, x0, x1, line, fillcolor }) => ({
    ...(type === "rect" ? { x: [x0, x0, x1, x1], y: [bottom, top, top, bottom], fill: "toself", fillcolor } : { x: [x0, x1], y: [bottom, top] }),
    type: "scatter", mode: "lines", line, showlegend: false, hoverinfo: "skip",
  }));
  return { data: [...traces, ...data], layout };
}

function makeBox(parent) {
  const box = Object.assign(document.createElement("div"), { className: "mt-chart" });
  const legend = box.appendChild(Object.assign(document.createElement("div"), { className: "mt-legend" }));
  const chart = box.appendChild(Object.assign(document.createElement("div"), { role: "figure" }));
  const pane = parent.closest('[data-testid="stVerticalBlock"]');
  const currentFigure = () => pane.querySelector(".mt-figure")?.dataset.figure;
  let drawnFigure;
  let drawnStructure;
  let width;
  let theme;

  chart.redraw = () => {
    if (!box.isConnected || !width || !currentFigure()) return;
    if (!window.Plotly) return void setTimeout(chart.redraw, 50); // Streamlit is still loading it
    drawnFigure = currentFigure();
    chart.isPreview = false; // see weight_table.js
    theme ??= template(box);
    const { data, layout } = withoutShapes(JSON.parse(drawnFigure));
    const hasDashes = data.some((trace) => trace.showlegend !== false && (trace.line?.dash ?? "solid") !== "solid");
    showLegend(legend, hasDashes ? [] : data);
    const figure = { data, layout: { ...(hasDashes ? layout : onThePage(layout)), width, template: theme } };
    const isSameChart = structureOf(figure) === drawnStructure;
    drawnStructure = structureOf(figure);
    const axes = ["xaxis", "yaxis"];
    if (isSameChart) for (const axis of axes) figure.layout[axis] = steadyAxis(figure.layout[axis], chart.layout[axis]);
    const hasSameAxes = isSameChart && axes.every((axis) => `${figure.layout[axis].range}` === `${chart.layout[axis].range}`);
    // A move can misplace plotly's own legend, if that is still being drawn.
    if (hasSameAxes && !hasDashes) chart.moveTraces(data, [...data.keys()]);
    else window.Plotly.react(chart, data, figure.layout, { displayModeBar: false });
  };
  chart.moveTraces = (data, traces) => { // an animation of no length redraws only the curves, which is much quicker
    const atOnce = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
    window.Plotly.animate(chart, { data, traces }, atOnce).catch(() => {}); // a later move may interrupt it
  };
  chart.wholeFigure = () => { // for saving it, with plotly's own legend
    const { data, layout } = JSON.parse(drawnFigure);
    return { data, layout: { ...layout, template: theme } };
  };
  const figures = new MutationObserver(() => {
    if (!box.isConnected) figures.disconnect();
    else if (currentFigure() !== drawnFigure) chart.redraw();
  });
  figures.observe(pane, { childList: true, subtree: true });
  new ResizeObserver(([{ contentRect }]) => {
    if (Math.floor(contentRect.width) === width) return;
    width = Math.floor(contentRect.width);
    requestAnimationFrame(chart.redraw);
  }).observe(box);
  box.ontransitionend = () => { // page.css gives the colour a transition, so this is a change of theme
    theme = null;
    chart.redraw();
  };
  return parent.appendChild(box);
}

export default function ({ data, parentElement }) {
  const box = parentElement.querySelector(".mt-chart") ?? makeBox(parentElement);
  box.querySelector("[role=figure]").ariaLabel = data.description;
  box.querySelector(".mt-save")?.remove();
  box.append(saveButtons(data.name));
}
