// Rows pasted from a spreadsheet. The server reads them, as it reads an uploaded file.
import { announce, write } from "../grid.js";
import { post } from "../http.js";
import { addCells } from "./links.js";
import { freshId } from "./rows.js";

const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

export function watchPaste(editor) {
  const { root, grids } = editor;
  const notice = document.getElementById("pasted");

  async function paste(sent) {
    const reply = await post(root.dataset.paste, { ...sent, unit: editor.setting("unit").value });
    const remarks = reply.remarks ?? [reply.message];
    if (reply.contributors) {
      const isFirst = grids.contributors.values().every((row) => !row.estimate && !row.readings);
      if (!editor.setting("unit").value) write(editor.setting("unit"), reply.unit);
      if (reply.k && isFirst) {
        write(editor.setting("coverage_method"), "fixed");
        write(editor.setting("coverage_k"), String(reply.k));
      }
      if (reply.k) remarks.push(`The sheet states k = ${reply.k}${isFirst ? ", which is now fixed" : ". The budget keeps its own"}.`);
      for (const row of reply.contributors) addCells(root, grids, { contributors: [{ ...row, id: freshId(root) }] }, false);
      announce(root);
    }
    const choices = (reply.questions ?? []).flatMap(({ name, choices }) =>
      Object.entries(choices).map(([value, words]) => element("button", { textContent: words, onclick: () => paste({ ...sent, [name]: value }) })));
    notice.replaceChildren(...remarks.map((words) => element("p", { textContent: words })), ...choices);
    notice.hidden = !remarks.length;
  }

  grids.contributors.table.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text");
    const isOneLine = !/[\r\n]/.test(text.trim());
    const areReadings = event.target.dataset.field === "estimate" && (isOneLine || !/\p{L}{2}/u.test(text));
    if (!text.trim().includes("\t") || areReadings || !event.target.closest(".main")) return;
    event.preventDefault();
    event.stopPropagation();
    paste({ text });
  }, true);
}
