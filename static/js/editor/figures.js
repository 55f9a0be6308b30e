// Shows the server's figures. It writes beside the cells and never into them, so typing is not disturbed.
import { fieldsOf } from "../grid.js";

export function showFigures(root, preview) {
  for (const part of ["summary", "breakdown"]) document.getElementById(part).innerHTML = preview[part].trim();
  for (const heading of root.querySelectorAll("[data-unit]")) {
    const unit = preview.units[heading.dataset.unit];
    heading.textContent = unit ? `(${unit})` : "\u00a0";
  }
  for (const row of root.querySelectorAll("tbody[data-key]")) {
    const { outputs = {}, hints = {}, share = 0, counted = true } = preview.rows[row.dataset.key] ?? {};
    for (const output of row.querySelectorAll("[data-output]")) {
      output.title = output.textContent = outputs[output.dataset.output] ?? "";
    }
    for (const cell of fieldsOf(row.querySelector(".main"))) {
      if (cell.tagName === "INPUT") cell.placeholder = hints[cell.dataset.field] ?? "";
      cell.title = cell.value || cell.placeholder || "";
    }
    row.style.setProperty("--share", share);
    row.classList.toggle("uncounted", !counted);
  }
}
