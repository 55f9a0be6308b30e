// A table of cells that works like a spreadsheet. Each row is a <tbody> cloned from the table's <template>.
// Every change to its rows is announced as an "input" event, as typing is.

let keysMade = 0;
export const newKey = () => `new-${++keysMade}`;

export const fieldsOf = (scope) => [...scope.querySelectorAll("[data-field]")];
export const field = (scope, name) => scope.querySelector(`[data-field="${CSS.escape(name)}"]`);
// A linked cell only shows what the server filled in, so there is nothing in it to send.
export const valueOf = (cell) => (cell.matches(".linked") ? "" : cell.type === "checkbox" ? (cell.checked ? "on" : "") : cell.value);
export const read = (cells) => Object.fromEntries(cells.map((cell) => [cell.dataset.field, valueOf(cell)]));
export const announce = (element) => element.dispatchEvent(new Event("input", { bubbles: true }));

export function write(cell, text) {
  if (cell.type === "checkbox") {
    cell.checked = Boolean(text);
    return;
  }
  // A stored word that is not on offer is shown, so that saving does not change it unseen.
  if (cell.options && ![...cell.options].some((option) => option.value === text)) cell.add(new Option(text, text));
  cell.value = cell.tagName === "INPUT" ? text.replace(/[\r\n]+/g, " ") : text;
}

export class Grid {
  /** `fresh(values)` gives what a new row, or a copy of one, must have of its own. */
  constructor(table, fresh = () => ({})) {
    this.table = table;
    this.fresh = fresh;
    table.addEventListener("keydown", (event) => this.onKey(event));
    table.addEventListener("pointerdown", () => (this.tabbedFrom = null));
    table.addEventListener("click", (event) => {
      const button = event.target.closest("[data-action]");
      if (button) this.act(button.dataset.action, button.closest("tbody"));
    });
  }

  get rows() {
    return [...this.table.tBodies];
  }

  values() {
    return this.rows.map((row) => ({ key: row.dataset.key, ...read(fieldsOf(row)) }));
  }

  insert(values, after = this.table.lastElementChild) {
    const row = this.table.querySelector("template").content.firstElementChild.cloneNode(true);
    row.dataset.key = values.key ?? newKey();
    for (const cell of fieldsOf(row)) if (cell.dataset.field in values) write(cell, values[cell.dataset.field]);
    after.after(row);
    if (row.querySelector("[hx-get]")) htmx.process(row);
    return row;
  }

  add(values = {}, after = undefined) {
    const row = this.insert({ ...values, ...this.fresh(values) }, after);
    announce(this.table);
    focus(fieldsOf(row)[0]);
    return row;
  }

  act(action, row) {
    const rows = this.rows;
    const position = rows.indexOf(row);
    if (action === "more") {
      showMore(row, row.querySelector(".more").hidden);
    } else if (action === "duplicate") {
      this.add(read(fieldsOf(row)), row);
    } else if (action === "delete") {
      this.remove(row, rows[position + 1] ?? rows[position - 1]);
    } else if (action === "up" || action === "down") {
      // The neighbour is moved, because moving this row would take the focus from it.
      if (action === "up" && position > 0) row.after(rows[position - 1]);
      if (action === "down" && position + 1 < rows.length) row.before(rows[position + 1]);
      announce(this.table);
    }
  }

  remove(row, neighbour) {
    const before = row.previousElementSibling;
    row.remove();
    if (neighbour) focus(fieldsOf(neighbour)[0]);
    announce(this.table);
    const undo = () => {
      (before.isConnected ? before : this.table.lastElementChild).after(row);
      announce(this.table);
      focus(fieldsOf(row)[0]);
    };
    this.table.dispatchEvent(new CustomEvent("row-deleted", { bubbles: true, detail: undo }));
  }

  onKey(event) {
    const row = event.target.closest("tbody");
    if (!row || event.isComposing || event.altKey) return;
    const inMain = event.target.closest(".main");
    const done = event.ctrlKey || event.metaKey ? this.shortcut(event, row, inMain) : inMain && this.move(event, row);
    if (done) event.preventDefault();
  }

  shortcut({ key }, row, inMain) {
    const action = { ArrowUp: "up", ArrowDown: "down", d: "duplicate", Enter: "more" }[key];
    if (!row.querySelector(`[data-action=${action}]`) || !(inMain || action === "more")) return false;
    this.act(action, row);
    if (action === "more") focus(row.querySelector(".more:not([hidden]) [data-field]") ?? fieldsOf(row)[0]);
    return true;
  }

  move({ key, shiftKey, target }, row) {
    const column = stops(row).indexOf(target);
    const tabbedFrom = this.tabbedFrom;
    if (key === "Tab") this.tabbedFrom ??= column;
    else if (key === "Enter" || key.startsWith("Arrow")) this.tabbedFrom = null;

    const rows = this.rows;
    const position = rows.indexOf(row);
    if (key === "Enter" && target.tagName !== "BUTTON") {
      // As in a spreadsheet, Enter after a run of Tabs returns to the column where the run began.
      const next = rows[position + (shiftKey ? -1 : 1)];
      if (next) focus(stops(next)[tabbedFrom ?? column]);
      else if (!shiftKey) this.add();
      return true;
    }
    if (shiftKey) return false;
    if (key === "ArrowUp" || key === "ArrowDown") {
      const next = rows[position + (key === "ArrowUp" ? -1 : 1)];
      if (next) focus(stops(next)[column]);
      return true;
    }
    if ((key === "ArrowLeft" || key === "ArrowRight") && atEdge(target, key === "ArrowLeft")) {
      focus(stops(row)[column + (key === "ArrowLeft" ? -1 : 1)]);
      return true;
    }
    return false;
  }
}

export function showMore(row, open) {
  row.querySelector(".more").hidden = !open;
  row.querySelector("[data-action=more]").setAttribute("aria-expanded", open);
}

const stops = (row) => [...row.querySelectorAll(".main :is(input, select, button)")].filter((cell) => cell.offsetParent);

/** Whether an arrow leaves the cell: it does unless the caret has text to move through. */
function atEdge(cell, leftwards) {
  if (cell.selectionStart == null) return true;
  const { selectionStart: start, selectionEnd: end, value } = cell;
  return end - start === value.length || (start === end && start === (leftwards ? 0 : value.length));
}

export function focus(cell) {
  cell?.focus();
  if (cell?.tagName === "INPUT") cell.select();
}
