// The result view. It runs the scenario, and always says what its figures are worth.

import * as api from "./api.js";
import { byId } from "./dom.js";

const pane = byId("result", HTMLElement);
const status = byId("status", HTMLElement);
const report = byId("report", HTMLElement);
const sweepTab = byId("sweep-tab", HTMLElement);
const asRun = byId("as-run", HTMLInputElement);

let current = new AbortController();

/**
 * @param {"running" | "quick" | "done" | "failed"} state
 * @param {string} words
 */
function say(state, words) {
  pane.dataset.state = state;
  status.textContent = status.title = words;
}

/** @param {boolean | undefined} hasSweep */
function offerSweep(hasSweep) {
  if (hasSweep === undefined) return;
  sweepTab.hidden = !hasSweep;
  if (!hasSweep) asRun.checked = true;
}

/** Cancels the run in progress, and marks the figures as out of date. */
export function cancel() {
  current.abort();
  say("running", "Running…");
}

/** Takes away the figures of another scenario. */
export function clear() {
  report.replaceChildren();
  asRun.checked = true;
  offerSweep(false);
}

/**
 * Takes a quick look, and then makes the scenario's own run if that is longer.
 * @param {api.Job} job
 * @param {(mistakes: api.Mistake[]) => void} mark
 */
export async function run(job, mark) {
  cancel();
  const { signal } = (current = new AbortController());
  for (const quick of [true, false]) {
    try {
      const view = await api.view(job, quick, signal);
      if (signal.aborted) return;
      report.innerHTML = view.html; // the server escapes the user's text, and the policy forbids inline code
      // The first plot moves up to the result and its warnings, where it can be seen to follow the edits.
      const plot = report.querySelector("figure.density");
      if (plot) [...report.querySelectorAll("h2")].find((h) => h.textContent === "Model")?.before(plot);
      offerSweep(view.has_sweep);
      mark([]);
      const trials = `${view.trials.toLocaleString("en").replaceAll(",", "\u202f")} trials`;
      if (!view.quick) return say("done", trials);
      say("quick", `Quick look, ${trials}. Running in full…`);
    } catch (error) {
      if (signal.aborted) return;
      const refusal = api.Refusal.of(error);
      offerSweep(refusal.hasSweep);
      // A scenario that could be read may have failed only for want of trials.
      if (quick && refusal.hasSweep !== undefined) continue;
      mark(refusal.mistakes);
      if (pane.dataset.state === "quick" && refusal.hasSweep === undefined) return say("quick", "Quick look only: the full run did not finish.");
      return say("failed", report.hasChildNodes() ? "No result. These figures are out of date." : "No result.");
    }
  }
}
