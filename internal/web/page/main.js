// Joins the draft to its two views and to the result.

import * as api from "./api.js";
import { byId, download, make } from "./dom.js";
import { Draft } from "./draft.js";
import * as editor from "./editor.js";
import * as result from "./result.js";
import * as table from "./table.js";

const typingPause = 200; // ms
const undoPause = 1000; // ms

const input = (/** @type {string} */ id) => byId(id, HTMLInputElement);
const button = (/** @type {string} */ id) => byId(id, HTMLButtonElement);
const menu = byId("examples", HTMLSelectElement);
const draft = new Draft();

/** @param {string} words what went wrong, other than in the scenario; "" to take it away */
function notify(words) {
  byId("notice", HTMLElement).hidden = !words;
  byId("notice-text", HTMLElement).textContent = words;
}

let queue = Promise.resolve();

/**
 * Does whatever needs the server's word on the text, one thing after another.
 * @param {() => unknown} step
 */
function inTurn(step) {
  queue = queue.then(async () => {
    try {
      await step();
    } catch (error) {
      notify(api.Refusal.of(error).message);
    }
  });
}

const job = () => ({ scenario: draft.scenario, sweep: input("as-sweep").checked, sensitivity: input("sensitivity").checked });

let timer = 0;

/** @param {number} delay before the run, in ms */
function changed(delay) {
  editor.show(draft.text);
  byId("name", HTMLElement).textContent = draft.state.opened.name + (draft.edited ? ", edited" : "");
  document.title = `${draft.stem} · Montegum`;
  menu.value = draft.edited ? "" : draft.state.opened.name;
  if (menu.selectedIndex < 0) menu.value = "";
  button("undo").disabled = draft.past.length === 0;
  button("redo").disabled = draft.future.length === 0;
  result.cancel();
  clearTimeout(timer);
  timer = setTimeout(() => result.run(job(), showMistakes), delay);
}

/** @param {api.Mistake[]} mistakes */
function showMistakes(mistakes) {
  editor.mark(mistakes);
  table.mark(mistakes);
  const items = mistakes.map(({ line, message }) => {
    if (!line) return make("li", "", message);
    const link = make("button", "", `Line ${line}`);
    link.onclick = () => {
      if (input("as-table").checked && table.goTo(line)) return;
      input("as-text").click();
      editor.goTo(line);
    };
    return make("li", "", link, message);
  });
  byId("mistakes", HTMLElement).replaceChildren(...items);
}

/** Shows the chosen view of the text. */
async function showView() {
  const asTable = input("as-table").checked;
  byId("editor", HTMLElement).hidden = asTable;
  table.element.hidden = !asTable;
  if (!asTable) return;
  try {
    table.show((await api.inputs(draft.text)).rows, "");
  } catch (error) {
    table.explain(`There is no table until this is mended: ${api.Refusal.of(error).message}`);
  }
}

/** @param {api.Scenario} scenario */
async function load(scenario) {
  if (draft.unsaved && !confirm(`Your edits to ${draft.stem} have not been downloaded. Open ${scenario.name} anyway?`)) return changed(0);
  draft.edit(scenario.text, "", scenario);
  notify("");
  result.clear();
  showMistakes([]);
  changed(0);
  await showView();
  for (const id of ["table", "editor"]) byId(id, HTMLElement).scrollTop = 0;
}

/** @param {File | undefined} file */
function openFile(file) {
  if (!file) return;
  inTurn(async () => {
    try {
      await load(await api.open(file));
    } catch (error) {
      notify(`Cannot open ${file.name}: ${api.Refusal.of(error).message}`);
    }
    input("file").value = "";
  });
}

/** @param {boolean} back */
function travel(back) {
  inTurn(() => {
    draft.travel(back);
    changed(0);
    return showView();
  });
}

function save() {
  inTurn(() => {
    download(`${draft.stem}.toml`, new Blob([draft.text]));
    draft.downloaded = draft.text;
  });
}

async function downloadReport() {
  const pressed = button("download");
  if (pressed.ariaBusy === "true") return;
  pressed.ariaBusy = "true";
  await queue;
  const [asked, format] = [job(), byId("format", HTMLSelectElement).value];
  const name = `${draft.stem}-${asked.sweep ? "sweep" : "report"}.${format}`;
  try {
    download(name, await api.report(asked, format));
    notify("");
  } catch (error) {
    notify(`There is no report to download: ${api.Refusal.of(error).message}`);
  }
  pressed.ariaBusy = "false";
}

let lastTyped = 0;
editor.area.oninput = ({ timeStamp }) => {
  if (timeStamp - lastTyped > undoPause) draft.author = "";
  lastTyped = timeStamp;
  draft.edit(editor.area.value, "text");
  changed(typingPause);
};

// A control's changes all apply to the text as it was before the first. So
// passing over a choice in a menu, or emptying a field to retype it, loses nothing.
let changesMade = 0;
table.listen((change) => {
  const number = ++changesMade;
  result.cancel();
  clearTimeout(timer);
  inTurn(async () => {
    const id = table.idOf(change.path, change.key);
    const { text, rows } = await api.inputs(draft.before(id), change).catch((error) => {
      timer = setTimeout(() => result.run(job(), showMistakes));
      showView(); // the field must not show what the scenario does not say
      throw error;
    });
    draft.edit(text, id);
    changed(typingPause);
    if (document.getElementById(id) instanceof HTMLSelectElement) table.show(rows, "");
    else if (number === changesMade) table.show(rows, id);
  });
});

input("as-table").onchange = input("as-text").onchange = showView;
input("as-run").onchange = input("as-sweep").onchange = input("sensitivity").onchange = () => changed(0);
input("file").onchange = () => openFile(input("file").files?.[0]);
button("open").onclick = () => input("file").click();
button("save").onclick = save;
button("download").onclick = downloadReport;
button("undo").onclick = () => travel(true);
button("redo").onclick = () => travel(false);
button("dismiss").onclick = () => notify("");

window.addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
window.ondrop = (event) => {
  if (event.dataTransfer?.files.length) event.preventDefault();
  openFile(event.dataTransfer?.files[0]);
};
window.addEventListener("beforeunload", (event) => draft.unsaved && event.preventDefault());
window.addEventListener("keydown", (event) => {
  const action = { s: save, z: () => travel(!event.shiftKey), y: () => travel(false) }[event.key.toLowerCase()];
  if (!action || !(event.ctrlKey || event.metaKey) || event.altKey) return;
  event.preventDefault();
  action();
});

inTurn(async () => {
  const examples = await api.examples();
  for (const [group, label] of [["main", "Start here"], ["laboratory", "Laboratory models"], ["published", "Published cases"]]) {
    const options = examples.filter((e) => e.group === group).map((e) => new Option(e.title || e.name, e.name));
    menu.append(Object.assign(make("optgroup", "", ...options), { label }));
  }
  const scenarioOf = (/** @type {api.Example} */ { name, text }) => ({ name, text });
  menu.onchange = () => {
    const chosen = examples.find((e) => e.name === menu.value);
    if (chosen) inTurn(() => load(scenarioOf(chosen)));
  };
  if (!draft.restore()) draft.become({ opened: scenarioOf(examples[0]), text: examples[0].text });
  changed(0);
  await showView();
});
