// The budget editor: gathers the cells, and wires the parts together. All mathematics is on the server.
import { Grid, field, fieldsOf, focus, read, write } from "../grid.js";
import { recomputing } from "../live.js";
import { Problems } from "../problems.js";
import { Saving } from "../saving.js";
import { showFigures } from "./figures.js";
import { showLinks, watchLinks } from "./links.js";
import { freshId, markRowsWithMore, offer, watchRows } from "./rows.js";

const root = document.getElementById("editor");
const start = JSON.parse(document.getElementById("start").textContent);
const settings = fieldsOf(root);
const setting = (name) => settings.find((cell) => cell.dataset.field === name);
const table = (name) => root.querySelector(`[data-grid=${name}]`);
const grids = {
  quantities: new Grid(table("quantities")),
  contributors: new Grid(table("contributors"), () => ({ id: freshId(root) })),
  correlations: new Grid(table("correlations")),
};
const problems = new Problems(root, (cell) => {
  if (cell.closest(".more")) grids.contributors.showMore(cell.closest("tbody"), true);
});

function collect() {
  const rows = Object.entries(grids).map(([name, grid]) => [name, grid.values()]);
  return { fields: read(settings.filter((cell) => !cell.closest("[hidden]"))), ...Object.fromEntries(rows) };
}

/** Show only the cells that apply, and keep the drop-downs in step with the rows. */
function arrange() {
  const method = setting("coverage_method").value;
  for (const label of root.querySelectorAll("[data-for-methods]")) {
    const applies = label.dataset.forMethods.split(" ").includes(method);
    // A stored value that does not go with its method stays in view, beside its error.
    label.hidden = !applies && !(method === start.cells.fields.coverage_method && start.cells.fields[fieldsOf(label)[0].dataset.field]);
  }
  const rows = grids.contributors.values();
  const withModel = Boolean(setting("model").value || rows.some((row) => row.of));
  table("contributors").classList.toggle("with-model", withModel);
  for (const cell of table("contributors").querySelectorAll(".more > td")) cell.colSpan = withModel ? 13 : 12;
  const choices = rows.map((row) => [row.id, row.source || row.id]);
  for (const select of table("correlations").querySelectorAll("select")) offer(select, choices);
  for (const label of root.querySelectorAll("[data-unless]:not([data-seen])")) {
    label.hidden = fieldsOf(label)[0].value === label.dataset.unless;
    label.dataset.seen = "";
  }
  markRowsWithMore(grids.contributors);
}

function show(preview) {
  if (preview.message) {
    document.getElementById("summary").textContent = `No result. ${preview.message}`;
    return;
  }
  showLinks(root, preview.links);
  showFigures(root, preview);
  for (const row of grids.contributors.rows) offer(field(row, "of"), preview.names.map((name) => [name, name]));
  problems.show(preview.problems);
}

for (const cell of settings) write(cell, start.cells.fields[cell.dataset.field]);
for (const [name, grid] of Object.entries(grids)) start.cells[name].forEach((values) => grid.insert(values));
if (!grids.quantities.rows.length) grids.quantities.insert({});
if (!grids.contributors.rows.length) grids.contributors.insert({ id: freshId(root) });
root.hidden = false; // not before, or what is typed while this loads would be written over
arrange();
show(start.cells.contributors.length ? start.preview : { ...start.preview, problems: [] }); // a blank page is no error
if (!setting("title").value) focus(setting("title"));

const saving = new Saving(root, collect);
const recompute = recomputing(root.dataset.preview, collect, show);
watchLinks(root, grids, collect);
watchRows(grids.contributors, () => setting("unit").value);
root.addEventListener("input", (event) => {
  if (event.target.closest("form")) return;
  arrange();
  saving.showState();
  recompute();
  document.getElementById("job").replaceChildren(); // that PDF is of the budget as it was
});

const undoToast = document.getElementById("undo");
const undoes = [];
let toastTimer;
root.addEventListener("row-deleted", (event) => {
  undoes.push(event.detail);
  undoToast.hidden = false;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (undoToast.hidden = true), 15000);
});

const actions = {
  save: () => saving.save(),
  "save-copy": () => saving.saveCopy(),
  "first-problem": () => problems.goToFirst(),
  undo() {
    undoes.pop()?.();
    undoToast.hidden = !undoes.length;
  },
};
document.addEventListener("click", ({ target }) => {
  actions[target.closest("[data-action]")?.dataset.action]?.();
  grids[target.dataset.add]?.add();
});

// The PDF is of the stored draft, so store it first.
document.getElementById("report").addEventListener("htmx:confirm", async (event) => {
  if (event.target !== event.currentTarget) return;
  event.preventDefault();
  if (await saving.save()) event.detail.issueRequest(true);
});
