// The calibration worksheet.
import { Editor } from "./editing.js";
import { showHtml } from "./figures.js";
import { announce, field } from "./grid.js";
import { post } from "./http.js";

// The cells that a pasted block's columns fill, by the cell that it is pasted into. The last takes all the rest.
const PASTED = { nominal: ["nominal", "found"], found: ["found"], left: ["left"], lower: ["lower", "upper"], upper: ["upper"], reference: ["reference"] };

const editor = new Editor();
const { points } = editor.grids;
editor.run();

points.table.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text").replace(/[\r\n]+$/, "");
  const names = PASTED[event.target.dataset.field];
  if (!names || !/[\t\r\n]/.test(text)) return;
  event.preventDefault();
  const first = points.rows.indexOf(event.target.closest("tbody"));
  for (const [offset, line] of text.split(/\r\n|[\r\n]/).entries()) {
    const row = points.rows[first + offset] ?? points.insert({});
    // A space inside a cell groups digits; in the worksheet it would part two readings.
    const columns = line.split("\t").map((cell) => cell.replace(/(?<=\d)\s(?=\d{3}\b)/g, "").trim());
    for (const [index, name] of names.slice(0, columns.length).entries()) {
      field(row, name).value = index < names.length - 1 ? columns[index] : columns.slice(index).join(" ").trim();
    }
  }
  announce(points.table);
});

points.table.addEventListener("click", async ({ target }) => {
  if (target.dataset.action !== "budget") return;
  const sent = editor.collect();
  sent.points = sent.points.filter((point) => point.key === target.closest("tbody").dataset.key);
  const reply = await post(editor.root.dataset.point, sent);
  const shown = document.getElementById("point-budget");
  if (reply.html) showHtml(reply.html);
  else shown.textContent = reply.message;
  shown.closest("dialog").showModal();
});
