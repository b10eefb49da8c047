// The scenario being edited, its history, and its survival of a reload.

/**
 * @typedef {import("./api.js").Scenario} Scenario
 * @typedef {{opened: Scenario, text: string}} State
 */

const storageKey = "montegum.draft";
const stepsKept = 200;

export class Draft {
  /** @type {State} */
  state = { opened: { name: "scenario", text: "" }, text: "" };
  /** @type {State[]} */
  past = [];
  /** @type {State[]} */
  future = [];
  /** What made the last step. Further edits by the same author join it. */
  author = "";
  downloaded = "";

  get text() {
    return this.state.text;
  }

  get edited() {
    return this.text !== this.state.opened.text;
  }

  get unsaved() {
    return this.edited && this.text !== this.downloaded;
  }

  /** The name without its extension. */
  get stem() {
    return this.state.opened.name.replace(/\.[a-z]+$/i, "") || "scenario";
  }

  /**
   * Once edited, it is no longer the example or the file, and what an importer
   * said of that no longer holds.
   * @returns {Scenario}
   */
  get scenario() {
    return this.edited ? { name: `${this.stem}.toml`, text: this.text } : this.state.opened;
  }

  /**
   * The text before this author's run of edits.
   * @param {string} author
   */
  before(author) {
    return author === this.author ? this.past[this.past.length - 1].text : this.text;
  }

  /**
   * @param {string} text
   * @param {string} author
   * @param {Scenario} opened
   */
  edit(text, author, opened = this.state.opened) {
    if (!author || author !== this.author) this.past = [...this.past.slice(-stepsKept), this.state];
    this.future = [];
    this.author = author;
    this.become({ opened, text });
  }

  /** @param {boolean} back */
  travel(back) {
    const [from, to] = back ? [this.past, this.future] : [this.future, this.past];
    const state = from.pop();
    if (!state) return;
    to.push(this.state);
    this.author = "";
    this.become(state);
  }

  /** @param {State} state */
  become(state) {
    this.state = state;
    try {
      // The first keeps tabs apart; the second outlives them.
      for (const storage of [sessionStorage, localStorage]) storage.setItem(storageKey, JSON.stringify(state));
    } catch {
      // Storage is full or forbidden. The page still asks before it is closed.
    }
  }

  /** Takes up the last visit's state, and reports whether there was one. */
  restore() {
    try {
      const state = JSON.parse(sessionStorage.getItem(storageKey) ?? localStorage.getItem(storageKey) ?? "");
      if (typeof state.text !== "string" || typeof state.opened.name !== "string") return false;
      this.state = state;
      return true;
    } catch {
      return false;
    }
  }
}
