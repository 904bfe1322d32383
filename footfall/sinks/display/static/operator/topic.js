// The latest record of one topic, as a table. Any topic gets one, a lab's own too.

import { changeDetector, html, setText } from "../dom.js";
import { describeTopic, inWords } from "../measures.js";
import { groupOf, groupsOf } from "./catalogue.js";
import { Panel } from "./panel.js";

const NOT_WORDS = new Set(["side", "point", "flag"]);

export class TopicPanel extends Panel {
  #topic;
  #onPick;
  #count = html("span", { class: "count", title: "Records that this page has had" });
  #table = html("table");
  #note = html("p", { class: "about" });
  #hasNewShape = changeDetector();
  #cells = [];

  constructor(topic, onPick) {
    const { label, about } = describeTopic(topic);
    super("topic", label, about);
    this.#topic = topic;
    this.#onPick = onPick;
    this.tools.append(this.#count);
    this.element.append(this.#table, this.#note);
  }

  /** `published` is the topic with its sensor's prefix. */
  draw(moment, { records, count, measures }, words, published) {
    const latest = records.at(-1);
    if (!this.followRecord(moment, latest) || !this.hasChanged(latest, words)) return;
    const groups = groupsOf(records);
    const fieldOf = (name) => words.field(published, name);
    if (this.#hasNewShape(words, published, ...groups, ...measures)) this.#build(groups, [...measures], fieldOf);
    const newest = groups.map((group) => records.findLast((record) => groupOf(record) === group));
    for (const { cell, column, name, field } of this.#cells) {
      setText(cell, field.format(newest[column][name]));
      cell.classList.toggle("flagged", Boolean(newest[column].flag));
    }
    const labels = Object.entries(latest).filter(([name, value]) => typeof value === "string" && !NOT_WORDS.has(name));
    const flags = [...new Set(newest.map((record) => record.flag).filter(Boolean))].map((flag) => ["Flagged", flag]);
    const notes = [...labels.map(([name, word]) => [fieldOf(name).label, word]), ...flags];
    setText(this.#note, notes.map(([label, word]) => `${label}: ${word}.`).join(" "));
    setText(this.#count, String(count));
  }

  #build(groups, names, fieldOf) {
    this.#cells = [];
    const rows = names.map((name) => {
      const field = fieldOf(name);
      const cells = groups.map((_, column) => ({ cell: html("td"), column, name, field }));
      this.#cells.push(...cells);
      const pick = html(
        "button",
        { title: "Plot its trend", onclick: () => this.#onPick(`${this.#topic}.${name}`) },
        field.label,
      );
      const heading = html("th", { scope: "row" }, pick, html("small", {}, field.about));
      return html("tr", {}, heading, ...cells.map(({ cell }) => cell), html("td", { class: "unit" }, field.unit));
    });
    const headings = groups.map((group) => html("th", { scope: "col", class: group }, inWords(group ?? "")));
    const head = groups.some(Boolean) ? [html("thead", {}, html("tr", {}, html("td"), ...headings, html("td")))] : [];
    this.#table.replaceChildren(...head, html("tbody", {}, ...rows));
  }
}
