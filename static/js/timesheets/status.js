"use strict";

// Says whether everything is saved, and lists each edit that needs the user's decision.
class SheetStatus {
  static PROBLEMS_SHOWN = 20;

  constructor(data, store, decided) {
    Object.assign(this, { data, store, decided });
    this.badge = document.getElementById("sheet-state");
    this.list = document.getElementById("sheet-problems");
  }

  word(name, values = {}) {
    return this.data.words[name].replace(/\{(\w+)\}/g, (_, key) => values[key]);
  }

  // Stays until it is acknowledged.
  remark(text) {
    this.remarked = text;
    this.paint();
  }

  paint() {
    if (!this.badge) return;
    const { trouble, waiting, problems, merges } = this.store;
    const state = waiting.length ? trouble || "saving" : problems.length ? "problems" : "saved";
    const text = this.word(state, { count: problems.length });
    if (this.badge.textContent !== text) this.badge.textContent = text;
    this.badge.className = `ms-auto badge tone-${{ saved: "green", saving: "yellow" }[state] ?? "red"}`;
    // Redrawn only when it changes: a screen reader speaks it each time, and a click must find its button.
    const drawn = JSON.stringify([problems, [...merges], this.remarked]);
    if (drawn === this.drawn) return;
    this.drawn = drawn;
    this.list.replaceChildren();
    for (const edit of problems.slice(0, SheetStatus.PROBLEMS_SHOWN)) this.#problem(edit);
    if (problems.length > 1) {
      this.#line("red", this.word("problems", { count: problems.length }), { discardAll: () => this.store.drop(problems) });
    }
    if (this.remarked) this.#line("yellow", this.remarked, { understood: () => (this.remarked = "") });
    for (const [id, editor] of merges) {
      const values = { editor: editor || this.word("someone"), name: this.store.rows.get(id).name };
      this.#line("blue", this.word("merged", values), { understood: () => merges.delete(id) });
    }
  }

  #problem(edit) {
    const { message, theirs, editor } = edit.problem;
    const where = `${this.store.rows.get(edit.id).name}, ${this.data.days[edit.day].date}`;
    const drop = () => this.store.drop([edit]);
    if (message) return this.#line("red", `${where}: ${message}`, { discard: drop });
    const clash = this.word("conflict", { editor: editor || this.word("someone"), theirs, mine: edit.text });
    this.#line("red", `${where}: ${clash}`, { keepMine: () => this.store.set([edit]), useTheirs: drop });
  }

  #line(tone, text, buttons) {
    const line = SheetTable.cell(this.list, "div", `tone-${tone}`);
    SheetTable.cell(line, "span", "", text);
    for (const [name, act] of Object.entries(buttons)) {
      SheetTable.cell(line, "button", "btn btn-sm", this.word(name)).addEventListener("click", () => {
        act();
        this.paint();
        this.decided();
      });
    }
  }
}
