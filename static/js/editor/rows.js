// What a contributor's row does beyond being cells.
import { announce, field, fieldsOf, focus, showMore, valueOf, write } from "../grid.js";

/** An id that no row has, and that no correlation still points at. */
export function freshId(root) {
  const cells = root.querySelectorAll("[data-field=id], [data-field=first], [data-field=second]");
  const taken = new Set([...cells].map((cell) => cell.value));
  let number = 1;
  while (taken.has(`row${number}`)) number += 1;
  return `row${number}`;
}

/** Offer these [value, label] choices, keeping what is chosen even if it is no longer among them. */
export function offer(select, choices) {
  const signature = JSON.stringify(choices);
  if (select.offered === signature) return;
  const chosen = select.value;
  select.replaceChildren(new Option("", ""), ...choices.map(([value, label]) => new Option(label, value)));
  select.offered = signature;
  write(select, chosen);
}

export function markRowsWithMore(grid) {
  for (const row of grid.rows) {
    const filled = fieldsOf(row.querySelector(".more")).some((cell) => cell.dataset.field !== "id" && valueOf(cell));
    row.classList.toggle("has-more", filled);
  }
}

export function watchRows(grid, budgetUnit) {
  grid.table.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text").trim();
    const lines = text.split(/[\r\n]/.test(text) ? /[\r\n]+/ : "\t");
    if (event.target.dataset.field !== "estimate" || lines.length < 2) return;
    event.preventDefault();
    const row = event.target.closest("tbody");
    field(row, "readings").value = lines.join("\n");
    field(row, "estimate").value = "";
    showMore(row, true);
    announce(field(row, "readings"));
    // The unit is left for the user: readings in inches under a budget in µin are usual.
    field(row, "unit").placeholder = budgetUnit() && `e.g. ${budgetUnit()}`;
    focus(field(row, "unit"));
  });
  grid.table.addEventListener("input", ({ target }) => {
    const row = target.closest("tbody");
    if (target.dataset.field === "readings" && target.value.trim()) {
      field(row, "type").value = "A";
      field(row, "distribution").value = "normal";
    }
    if (target.dataset.field === "distribution" && target.was) {
      // One distribution's divisor must not stay behind under another. It comes back with its own.
      const divisor = field(row, "divisor");
      row.divisors = { ...row.divisors, [target.was]: divisor.value };
      divisor.value = row.divisors[target.value] ?? "";
    }
    if (target.dataset.field === "id") {
      for (const select of document.querySelectorAll("[data-field=first], [data-field=second]")) {
        if (target.was && target.value && select.value === target.was) write(select, target.value);
      }
    }
    target.was = target.value || target.was;
  });
  grid.table.addEventListener("focusin", ({ target }) => (target.was = target.value));
}
