// The table of weights. mtool_ui/app/views/weight_table.py makes the data, and takes each edit.
// While a slider is dragged, the chart shows the weighted mean of the densities that the core has sent.
// No number is computed here: the shares and the result come from the core when the slider is released.

const TYPING_PAUSE = 400; // ms, after which a typed weight is sent
const KEY_PAUSE = 200; // ms, after which a slider that is moved by keys is sent
const SLIDER_STEPS = 200;

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

// The smallest of 1, 2, 5, 10, 20 and so on that leaves the largest weight some room to rise.
function endOfSlider(largest) {
  const wanted = 1.25 * (largest || 1);
  const power = 10 ** Math.floor(Math.log10(wanted));
  return [1, 2, 5, 10].map((step) => step * power).find((end) => end >= wanted);
}

function unpacked(array) {
  array.numbers ??= Array.from(new Float32Array(Uint8Array.from(atob(array.bdata), (byte) => byte.charCodeAt(0)).buffer));
  return array.numbers;
}

function chartOfThePrior() {
  return [...document.querySelectorAll(".mt-chart .js-plotly-plot")].find((chart) => chart.data[0]?.meta === "prior");
}

// Draw the prior and its parts for weights that the core has not yet seen.
function preview({ m: packedM, densities, rows }, weightOf) {
  const m = unpacked(packedM);
  const chart = chartOfThePrior();
  const parts = rows.map((row) => [row, weightOf(row) * row.familyWeight]).filter(([row, weight]) => densities[row.id] && weight > 0);
  if (!chart || !parts.length) return;
  const total = parts.reduce((sum, [, weight]) => sum + weight, 0);
  const curves = parts.map(([row, weight]) => ({ family: row.family, y: unpacked(densities[row.id]).map((density) => (density * weight) / total) }));
  const sum = m.map((_, point) => curves.reduce((height, curve) => height + curve.y[point], 0));

  const indices = chart.data.flatMap((trace, index) => (trace.meta ? [index] : []));
  const traces = indices.map((index) => {
    if (chart.data[index].meta === "prior") return { x: m, y: sum };
    // A null breaks the line between two curves. A trace with no curve, such as the interval, is hidden.
    const ofFamily = curves.filter((curve) => curve.family === chart.data[index].meta);
    return { x: [null, ...ofFamily.flatMap(() => [...m, null])], y: [null, ...ofFamily.flatMap((curve) => [...curve.y, null])] };
  });
  const peak = Math.max(...sum);
  if (peak > chart.layout.yaxis.range[1]) window.Plotly.relayout(chart, { "yaxis.range": [-0.25 * peak, 1.3 * peak] });
  chart.moveTraces(traces, indices);
  chart.isPreview = true;
}

class WeightTable {
  constructor(parent) {
    this.lines = new Map(); // the elements of each row, by the estimator's id
    this.edits = {}; // weights that the core has not yet confirmed, as text
    this.lastEdit = 0;
    this.others = null; // while the other estimators are shown, their ids
    this.members = element("tbody");
    this.rest = element("tbody");
    this.button = element("button", { type: "button", ariaExpanded: "false", onclick: () => this.toggleOthers() });
    this.weightHeading = element("th", { scope: "col", colSpan: 2 });
    const heading = (text) => element("th", { scope: "col" }, text);
    const head = element("tr", {}, heading("M (1/yr) and 95% interval"), this.weightHeading, heading("Share"));
    const between = element("tbody", {}, element("tr", {}, element("td", { colSpan: 4 }, this.button)));
    this.table = element("table", { className: "mt-weights" }, element("thead", {}, head), this.members, between, this.rest);
    parent.append(this.table);
  }

  show(data, send) {
    const isAnotherPrior = data.prior !== this.data?.prior;
    Object.assign(this, { data, send });
    if (isAnotherPrior) Object.assign(this, { edits: {}, end: 0 });
    if (data.lastEdit >= this.lastEdit && !this.isUnsent) this.confirmEdits();
    const largest = Math.max(0, ...data.rows.map((row) => row.weight));
    if (largest > this.end || largest < this.end / 50 || !this.end) this.end = endOfSlider(largest);
    if (isAnotherPrior && this.others) this.others = this.nonMembers();
    this.draw();
  }

  // If the edits left the prior as it was, no new chart comes, and the preview must be replaced here.
  confirmEdits() {
    this.edits = {};
    setTimeout(() => chartOfThePrior()?.isPreview && !this.isUnsent && chartOfThePrior().redraw());
  }

  nonMembers() {
    return new Set(this.data.rows.filter((row) => !row.isMember).map((row) => row.id));
  }

  // An estimator that gets weight stays among the others until they are hidden, so that it does not jump away.
  toggleOthers() {
    this.others = this.others ? null : this.nonMembers();
    this.draw();
  }

  draw() {
    const { rows, label } = this.data;
    const isOther = (row) => !row.isMember || this.others?.has(row.id);
    const others = rows.filter(isOther);
    setText(this.weightHeading, label);
    this.fill(this.members, rows.filter((row) => !isOther(row)));
    this.fill(this.rest, this.others ? others : []);
    setText(this.button, this.others ? "Hide the other estimators" : `Show ${others.length} other estimators`);
    this.button.ariaExpanded = String(Boolean(this.others));
    this.button.hidden = !others.length;
    this.table.classList.toggle("mt-waiting", Object.keys(this.edits).length > 0);
  }

  fill(body, rows) {
    const order = rows.map((row) => row.id).join();
    if (body.dataset.order !== order) {
      const focused = document.activeElement;
      body.dataset.order = order;
      body.replaceChildren(...rows.flatMap((row, index) => {
        const { tr } = this.lineOf(row);
        return row.family === rows[index - 1]?.family ? [tr] : [this.familyHeading(row), tr];
      }));
      if (body.contains(focused)) focused.focus();
    }
    for (const row of rows) this.refresh(row);
  }

  familyHeading(row) {
    const cell = element("th", { colSpan: 4, className: "mt-family" }, row.familyName);
    cell.style.setProperty("--mt-family", row.colour);
    return element("tr", {}, cell);
  }

  lineOf({ id, colour }) {
    if (this.lines.has(id)) return this.lines.get(id);
    const name = element("div");
    const m = element("div", { className: "mt-estimate" });
    const share = element("td");
    const slider = element("input", { type: "range", min: 0 });
    const number = element("input", { type: "text", inputMode: "decimal", autocomplete: "off" });
    slider.style.setProperty("--mt-family", colour);
    slider.onpointerdown = () => { this.isDragged = true; };
    slider.onkeydown = () => { this.isDragged = false; };
    slider.oninput = () => this.slide(id, slider, number);
    slider.onchange = () => { if (!this.isDragged) this.sendAfter(KEY_PAUSE); };
    slider.onpointerup = slider.onpointercancel = () => this.release();
    number.onfocus = () => number.select();
    number.oninput = () => {
      this.edits[id] = number.value;
      this.isUnsent = true;
      if (number.value.trim()) this.sendAfter(TYPING_PAUSE);
    };
    number.onchange = () => this.sendNow();
    const cells = [element("th", { scope: "row" }, name, m), element("td", {}, slider), element("td", {}, number), share];
    this.lines.set(id, { tr: element("tr", {}, ...cells), name, m, slider, number, share });
    return this.lines.get(id);
  }

  refresh(row) {
    const { name, m, slider, number, share } = this.lineOf(row);
    setText(name, row.name);
    setText(m, row.m);
    setText(share, row.share);
    number.ariaLabel = `${this.data.label} of ${row.name}`;
    slider.ariaLabel = `Slider for ${row.name}`;
    if (row.id in this.edits) return;
    Object.assign(slider, { max: this.end, step: this.end / SLIDER_STEPS, value: row.weight });
    slider.ariaValueText = `${row.text}, share ${row.share}`;
    if (number.value !== row.text) number.value = row.text;
  }

  slide(id, slider, number) {
    this.edits[id] = number.value = slider.ariaValueText = slider.value;
    this.isUnsent = true;
    this.table.classList.add("mt-waiting");
    if (!this.data.densities) return;
    const weightOf = (row) => (row.id in this.edits ? Number(this.edits[row.id].replace(",", ".")) || 0 : row.weight);
    preview(this.data, weightOf); // the browser sends at most one such event for each frame
  }

  // A tap moves the slider just after the finger is lifted, so wait for that.
  release() {
    this.sendAfter(0);
  }

  sendAfter(pause) {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.sendNow(), pause);
  }

  // Every edit that is not yet confirmed is sent again, because Streamlit keeps only the last of several quick ones.
  sendNow() {
    clearTimeout(this.timer);
    this.timer = null;
    if (!this.isUnsent) return;
    this.isUnsent = false;
    this.lastEdit = Date.now();
    this.send({ number: this.lastEdit, weights: this.edits });
  }
}

export default function ({ data, parentElement, setTriggerValue }) {
  parentElement.weightTable ??= new WeightTable(parentElement);
  parentElement.weightTable.show(data, (edit) => setTriggerValue("edit", edit));
}
