// The running agreement of two sensors on one measure, as a Bland-Altman plot.

import { html, setChoices, show } from "../dom.js";
import { MISSING, inWords, splitMeasure } from "../measures.js";
import { agreement, isUsable, pairEvents } from "../statistics.js";
import { PlotPanel } from "./panel.js";
import { rangeOf, styleOf } from "./plot.js";

const FEWEST_PAIRS = 5;
const FIRST_CHOICES = ["step.step_length_m", "step.step_time_s"];

export class AgreementPanel extends PlotPanel {
  #measure = html("select", {
    "aria-label": "Measure to compare",
    onchange: () => (this.#picked = this.#measure.value),
  });
  #sensors = html("select", {
    "aria-label": "Sensors to compare",
    onchange: () => (this.#pickedPair = this.#sensors.value),
  });
  #figures = html("p", { class: "figures" });
  #picked;
  #pickedPair;

  constructor() {
    super(
      "agreement",
      "Agreement",
      "Two sensors on the same steps of the last two minutes: their difference against their mean.",
    );
    this.tools.append(this.#measure, this.#sensors);
    this.element.append(this.#figures);
  }

  draw(moment, catalogue) {
    const { shared, words } = catalogue;
    const measure = [this.#picked, ...FIRST_CHOICES].find((each) => shared.has(each)) ?? shared.keys().next().value;
    if (!measure) return show(this.element, false);
    const couples = shared
      .get(measure)
      .flatMap((first, index, all) => all.slice(index + 1).map((second) => [first, second]));
    const couple = couples.find((each) => each.join("/") === this.#pickedPair) ?? couples[0];
    const [topic, name] = splitMeasure(measure);
    const both = couple.map((sensor) => catalogue.records(topic, sensor));
    const [older, newer] = both
      .map((records) => records.at(-1))
      .sort((one, other) => moment.ageS(other) - moment.ageS(one));
    if (!this.followRecord(moment, older) || !this.needsDrawing(words, shared, measure, older, newer)) return;

    setChoices(this.#measure, words.choices([...shared.keys()], couple[0]));
    setChoices(
      this.#sensors,
      couples.map(([first, second]) => [`${first}/${second}`, `${inWords(second)} − ${first}`]),
    );
    if (this.#measure.value !== measure) this.#measure.value = measure;
    if (this.#sensors.value !== couple.join("/")) this.#sensors.value = couple.join("/");
    // A flagged record keeps its partner, which would otherwise go to a neighbour.
    const pairs = pairEvents(...both).filter((pair) => pair.every((record) => isUsable(record, name)));
    this.#drawPairs(pairs, name, words.measure(measure, couple[0]));
  }

  #drawPairs(pairs, name, field) {
    const pointOf = ([first, second]) => [(first[name] + second[name]) / 2, second[name] - first[name]];
    const points = pairs.map(pointOf);
    const differences = points.map(([, difference]) => difference);
    const { bias, low, high } = pairs.length >= FEWEST_PAIRS ? agreement(differences) : {};
    const x = rangeOf(points.map(([average]) => average));
    this.plot.begin({ x, y: rangeOf([0, low, high, ...differences]), yLabel: field.unit });
    if (bias != null) {
      this.plot.area(
        [
          [x[0], low],
          [x[1], low],
          [x[1], high],
          [x[0], high],
        ],
        "accent",
        0.08,
      );
      for (const level of [low, bias, high]) {
        this.plot.line(
          x.map((end) => [end, level]),
          "accent",
          { width: 1.2, dash: level === bias ? [] : [5, 4] },
        );
      }
    }
    for (const side of ["left", "right", null]) {
      const own = pairs.filter(([first]) => (first.side ?? null) === side);
      this.plot.dots(own.map(pointOf), ...styleOf(side), { alpha: 0.8, radius: 2.8 });
    }
    const figures = {
      Bias: field.withUnit(bias, 1),
      "95 % limits": bias == null ? MISSING : `${field.format(low, 1)} to ${field.withUnit(high, 1)}`,
      Pairs: String(pairs.length),
    };
    this.#figures.replaceChildren(
      ...Object.entries(figures).map(([word, text]) => html("span", {}, `${word} `, html("b", {}, text))),
    );
  }
}
