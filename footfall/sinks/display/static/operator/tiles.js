// The headline numbers. Each is blank unless it is current.

import { changeDetector, html, setAttribute, setText, show } from "../dom.js";
import { formatNumber, splitMeasure } from "../measures.js";

const MOST_TILES = 6;
// In order of preference, and whether each foot has its own number.
const HEADLINES = [
  ["step.speed_m_s", false],
  ["step.cadence_steps_min", false],
  ["step.step_length_m", true],
  ["stance.contact_time_s", true],
  ["symmetry.step_length_pct", false],
  ["oep.oep_pct", false],
  ["stance.peak_force_bw", true],
  ["step.step_time_s", true],
  ["stride.stride_time_s", true],
  ["pace.pace_s_km", false],
];

class Tile {
  #numbers;
  #field;
  #title = html("h2");
  #unit = html("small");
  #hasNewWords = changeDetector();

  constructor(measure, hasSides) {
    this.measure = measure;
    [this.topic, this.name] = splitMeasure(measure);
    this.#numbers = (hasSides ? ["left", "right"] : [null]).map((side) => [side, html("b")]);
    const parts = this.#numbers.map(([side, number]) =>
      html("span", { class: side }, side && html("i", {}, side[0].toUpperCase()), number),
    );
    const attributes = { class: `card tile${hasSides ? " sided" : ""}`, role: "group", hidden: true };
    this.element = html("div", attributes, this.#title, html("p", {}, ...parts, this.#unit));
  }

  #describe(field) {
    this.#field = field;
    setText(this.#title, field.label);
    setText(this.#unit, field.unit);
    setAttribute(this.element, "aria-label", field.label);
    setAttribute(this.element, "title", field.about);
  }

  draw(moment, catalogue) {
    const { words, sensor } = catalogue;
    if (this.#hasNewWords(words, sensor)) this.#describe(words.measure(this.measure, sensor));
    const records = catalogue.records(this.topic);
    for (const [side, number] of this.#numbers) {
      const record = records.findLast((each) => !side || each.side === side);
      setText(number, this.#field.format(moment.isCurrent(record) ? record[this.name] : null));
    }
  }
}

export class Tiles {
  #tiles = HEADLINES.map(([measure, hasSides]) => new Tile(measure, hasSides));
  #success = html("b");
  #score = html("div", { class: "card tile", role: "group", "aria-label": "On target", hidden: true });
  element = html("div", { class: "row tiles" }, ...this.#tiles.map((tile) => tile.element), this.#score);

  constructor() {
    this.#score.append(html("h2", {}, "On target"), html("p", {}, this.#success, html("small", {}, "%")));
  }

  draw(moment, catalogue, feedback) {
    const hasScore = feedback?.result != null;
    const shown = this.#tiles
      .filter((tile) => catalogue.measures.includes(tile.measure))
      .slice(0, MOST_TILES - hasScore);
    for (const tile of this.#tiles) show(tile.element, shown.includes(tile));
    for (const tile of shown) tile.draw(moment, catalogue);
    show(this.#score, hasScore);
    setText(this.#success, formatNumber(moment.isCurrent(feedback) ? feedback.success_pct : null, 0));
  }
}
