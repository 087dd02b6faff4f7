// A plotly chart that stays on the page and is redrawn in place. Streamlit builds its own charts anew after every
// edit, which takes three times as long. mtool_ui/app/widgets/live_chart.py makes the data.

const GRID = "rgba(136, 136, 136, 0.25)";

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

function makeBox(parent) {
  const box = Object.assign(document.createElement("div"), { className: "mt-chart" });
  const chart = box.appendChild(Object.assign(document.createElement("div"), { role: "figure" }));
  chart.redraw = () => {
    if (!box.isConnected || !box.width) return;
    if (!window.Plotly) return void setTimeout(chart.redraw, 50); // Streamlit is still loading it
    const { data, layout } = JSON.parse(box.figure);
    chart.isPreview = false; // see weight_table.js
    box.template ??= template(box);
    window.Plotly.react(chart, data, { ...layout, width: box.width, template: box.template }, { displayModeBar: false });
  };
  new ResizeObserver(([{ contentRect }]) => {
    if (Math.floor(contentRect.width) === box.width) return;
    box.width = Math.floor(contentRect.width);
    chart.redraw();
  }).observe(box);
  box.ontransitionend = () => { // page.css gives the colour a transition, so this is a change of theme
    box.template = null;
    chart.redraw();
  };
  return parent.appendChild(box);
}

export default function ({ data, parentElement }) {
  const box = parentElement.querySelector(".mt-chart") ?? makeBox(parentElement);
  const chart = box.firstChild;
  if (box.name !== data.name) box.replaceChildren(chart, saveButtons(box.name = data.name));
  if (box.figure === data.figure) return;
  box.figure = data.figure;
  chart.style.height = `${data.height}px`;
  chart.ariaLabel = data.description;
  chart.redraw();
}
