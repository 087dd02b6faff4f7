// The first rows of a user's table, with a menu for the role and one for the unit above each column.
// mtool_ui/app/widgets/preview.py makes the data, and takes each choice as { column, choice }.

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// `options` are pairs of a value and a label. If `chosen` is not among them, `otherwise` is shown.
function menu(label, options, chosen, otherwise, send) {
  const select = element("select", { ariaLabel: label, onchange: () => send(select.value) });
  if (!options.some(([value]) => value === chosen)) select.append(new Option(otherwise, "", true, true));
  for (const [value, text] of options) select.append(new Option(text, value, false, value === chosen));
  return select;
}

function heading(column, { roles, roleLabel }, send) {
  const choose = (choice) => send({ column: column.label, choice });
  const cell = element("th", { scope: "col", className: column.doubtful ? "mt-doubtful" : "" });
  cell.append(element("div", { className: "mt-header" }, column.label));
  if (column.doubtful) cell.append(element("div", { className: "mt-mark" }, "Check this column"));
  if (roles.length) cell.append(menu(`${column.label}: ${roleLabel}`, roles, column.role, column.readAs, choose));
  if (column.units.length) cell.append(menu(`${column.label}: Unit`, column.units, column.unit, column.noUnit, choose));
  return cell;
}

function bodyRow(columns, row) {
  const cells = columns.map((column) => {
    const className = column.doubtful ? "mt-doubtful" : column.readAs === "ignored" ? "mt-ignored" : "";
    return element("td", { className }, column.cells[row] ?? "");
  });
  return element("tr", {}, ...cells);
}

export default function ({ data, parentElement, setTriggerValue }) {
  const { columns } = data;
  const rowCount = Math.max(0, ...columns.map((column) => column.cells.length));
  const headings = columns.map((column) => heading(column, data, (edit) => setTriggerValue("edit", edit)));
  const rows = Array.from({ length: rowCount }, (_, row) => bodyRow(columns, row));
  const table = element("table", {}, element("thead", {}, element("tr", {}, ...headings)), element("tbody", {}, ...rows));

  // The box stays when the table is drawn again, so that the user keeps their place and the focus.
  const box = parentElement.querySelector(".mt-preview") ?? parentElement.appendChild(
    element("div", { className: "mt-preview", tabIndex: 0, role: "region", ariaLabel: "The first rows of your table" }));
  const focused = box.contains(document.activeElement) ? document.activeElement.ariaLabel : null;
  box.replaceChildren(table);
  [...box.querySelectorAll("select")].find((select) => select.ariaLabel === focused)?.focus();
}
