// The table view. The server says which controls a row has, and edits the text.

import { byId, make } from "./dom.js";

/**
 * @typedef {import("./api.js").Row} Row
 * @typedef {import("./api.js").Control} Control
 * @typedef {import("./api.js").Mistake} Mistake
 */

export const element = byId("table", HTMLElement);

/** @type {Row[]} */
let rows = [];
/** @type {Mistake[]} */
let marked = [];
let layout = "";

/** @type {(path: string[], key: string) => string} */
export const idOf = (path, key) => [...path, key].join(":");

/**
 * Calls back whenever the user changes a control.
 * @param {(change: import("./api.js").Change) => void} changed
 */
export function listen(changed) {
  element.addEventListener("input", ({ target }) => {
    if (!(target instanceof HTMLInputElement || target instanceof HTMLSelectElement)) return;
    changed({ path: JSON.parse(target.dataset.path ?? ""), key: target.dataset.key ?? "", text: target.value });
  });
}

/** @param {Row} row @param {Control} control */
function makeControl(row, control) {
  const field = control.choices ? make("select", "", ...control.choices.map((c) => new Option(c.label, c.text))) : make("input", "");
  field.id = idOf(row.path, control.key);
  field.spellcheck = false;
  field.autocomplete = "off";
  field.setAttribute("autocapitalize", "off");
  field.setAttribute("aria-label", `${control.label} of ${row.label}`);
  Object.assign(field.dataset, { path: JSON.stringify(row.path), key: control.key });
  return make("label", `key-${control.key || "whole"}`, make("span", "", control.label), field);
}

/** @param {Row} row */
function makeRow(row) {
  const kind = row.path.length > 2 ? "component" : row.path[0] === "constants" ? "constant" : "input";
  const title = make("div", "title", make("b", "", row.label), make("span", "", row.description || (kind === "constant" ? "constant" : "")));
  const controls = row.controls.map((c) => makeControl(row, c));
  const widths = controls.splice(row.controls.findIndex((c) => c.key === "distribution") + 1 || controls.length);
  const made = make("div", `row ${kind}`, title, make("div", "controls", ...controls, make("div", "widths", ...widths)));
  made.setAttribute("role", "group");
  made.setAttribute("aria-label", row.label);
  return made;
}

/**
 * Shows the rows. They are rebuilt only if their controls differ, so that typing is not disturbed.
 * @param {Row[]} next
 * @param {string} typing the id of a field whose text is the user's, and is left alone
 */
export function show(next, typing) {
  rows = next;
  const shape = JSON.stringify(rows.map((r) => [r.path, r.label, r.description, r.controls.map((c) => [c.key, c.choices])]));
  if (shape !== layout && !typing) {
    const focused = element.contains(document.activeElement) ? document.activeElement?.id : "";
    layout = shape;
    element.replaceChildren(...rows.map(makeRow));
    if (rows.length === 0) explain("This scenario has no inputs of its own. Add them in the text.");
    if (focused) document.getElementById(focused)?.focus();
  }
  for (const row of rows) {
    for (const control of row.controls) {
      const field = /** @type {HTMLInputElement?} */ (document.getElementById(idOf(row.path, control.key)));
      if (!field) continue;
      if (field.id !== typing && field.value !== control.text) field.value = control.text;
      if (!control.choices) field.placeholder = control.hint ?? "";
    }
  }
  mark(marked);
}

/**
 * Says why there is no table.
 * @param {string} reason
 */
export function explain(reason) {
  rows = [];
  layout = "";
  element.replaceChildren(make("p", "empty", reason));
}

/**
 * Marks each row that has a mistake, and its field if that has the line to itself.
 * @param {Mistake[]} mistakes
 */
export function mark(mistakes) {
  marked = mistakes;
  const wrong = new Set(mistakes.map((m) => m.line).filter(Boolean));
  rows.forEach((row, i) => {
    element.children[i]?.classList.toggle("wrong", wrong.has(row.line) || row.controls.some((c) => wrong.has(c.line)));
    for (const control of row.controls) {
      const alone = row.controls.filter((c) => c.line === control.line).length === 1;
      document.getElementById(idOf(row.path, control.key))?.setAttribute("aria-invalid", String(wrong.has(control.line) && (alone || !control.text)));
    }
  });
}

/**
 * Moves to the field of a line, and reports whether there is one.
 * @param {number} line
 */
export function goTo(line) {
  for (const row of rows) {
    const control = row.controls.find((c) => c.line === line) ?? (row.line === line ? row.controls[0] : undefined);
    if (!control) continue;
    document.getElementById(idOf(row.path, control.key))?.focus();
    return true;
  }
  return false;
}
