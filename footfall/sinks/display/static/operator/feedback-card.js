// Where the operator picks the walker's measure and target.

import { changeDetector, html, setChoices, setText, show } from "../dom.js";
import { formatBand, inWords, splitMeasure } from "../measures.js";
import { median, usable } from "../statistics.js";
import { SettingsCard, labelled } from "./form.js";

const USUAL_OVER = 10;
const SUGGESTED_TOLERANCE_PCT = 5;
// name: [label, choices]
const MAIN = {
  measure: ["Measure", []],
  goal: [
    "Goal",
    [
      ["near", "Near"],
      ["at_least", "At least"],
      ["at_most", "At most"],
    ],
  ],
  relative: [
    "Given as",
    [
      ["none", "A value"],
      ["difference", "Baseline +"],
      ["percent", "Baseline + %"],
    ],
  ],
  target: ["Target"],
  tolerance: ["Tolerance"],
};
const MORE = {
  feedback_side: [
    "Side",
    [
      ["both", "Both"],
      ["left", "Left"],
      ["right", "Right"],
    ],
  ],
  schedule: [
    "Show",
    [
      ["always", "Every step"],
      ["misses", "Misses"],
      ["fading", "Fading"],
    ],
  ],
  baseline_steps: ["Baseline, steps"],
  smoothing_steps: ["Smoothing, steps"],
  fade_s: ["Fade over, s"],
};

const measuresOf = (graph) => graph?.topics?.feedback?.labels?.measure;

/** The settings that this card takes over from the general one. */
export function feedbackSettings(graph) {
  const isOffered = measuresOf(graph) && graph.settings?.measure;
  return isOffered ? Object.keys({ ...MAIN, ...MORE }).filter((name) => name in graph.settings) : [];
}

export class FeedbackCard extends SettingsCard {
  #store;
  #now = html("p", { class: "about now" });
  #hasNewGraph = changeDetector();
  #hasNewShape = changeDetector();

  constructor(store, command) {
    super("Feedback", command);
    this.#store = store;
  }

  draw(moment, cues) {
    const { graph, words } = this.#store;
    if (this.#hasNewGraph(graph)) {
      const names = feedbackSettings(graph);
      show(this.element, names.length);
      if (!names.length) return;
      if (this.#hasNewShape(words, ...names, ...measuresOf(graph))) this.#build(names, measuresOf(graph));
      this.follow(graph.settings);
    }
    setText(this.#now, moment.isCurrent(cues.latest) ? describeLatest(cues.latest, words) : "");
  }

  showEdits() {
    super.showEdits();
    const measure = this.controls.get("measure").value;
    const goal = this.controls.get("goal")?.value ?? "near";
    this.controls.get("tolerance")?.toggleAttribute("disabled", goal !== "near");
    const unit = this.controls.get("relative")?.value === "percent" ? "%" : this.#store.words.measure(measure).unit;
    for (const name of ["target", "tolerance"].filter((each) => this.controls.has(each))) {
      setText(this.controls.get(name).previousSibling, [MAIN[name][0], unit].filter(Boolean).join(", "));
    }
  }

  #build(names, measures) {
    const controls = new Map();
    const offered = [["", "None"], ...this.#store.words.choices(measures)];
    const rowsFor = (group) =>
      Object.entries(group)
        .filter(([name]) => names.includes(name))
        .map(([name, [words, choices]]) => {
          const control = choices ? html("select", { name }) : html("input", { name, autocomplete: "off" });
          if (choices) setChoices(control, name === "measure" ? offered : choices);
          if (name === "measure" || name === "relative")
            control.addEventListener("change", () => this.#suggestTarget());
          controls.set(name, control);
          return labelled(words, control);
        });
    const more = html(
      "details",
      {},
      html("summary", {}, "Side, schedule and smoothing"),
      html("div", { class: "pairs" }, ...rowsFor(MORE)),
    );
    this.build(controls, html("div", { class: "pairs lead" }, ...rowsFor(MAIN)), more, this.#now);
  }

  /** The last target was in another unit. Offer how the person walks now, to start from. */
  #suggestTarget() {
    const measure = this.controls.get("measure").value;
    if (!measure) return;
    const relative = this.controls.get("relative")?.value ?? "none";
    const [topic, name] = splitMeasure(measure);
    const field = this.#store.words.measure(measure);
    const usual = median(
      usable(this.#store.records(topic), name)
        .slice(-USUAL_OVER)
        .map((record) => record[name]),
    );
    const isInPercent = relative === "percent" || field.isAsymmetry;
    const suggested = {
      target: relative === "none" ? usual : 0,
      tolerance: isInPercent ? SUGGESTED_TOLERANCE_PCT : (Math.abs(usual) * SUGGESTED_TOLERANCE_PCT) / 100,
    };
    for (const [setting, value] of Object.entries(suggested).filter(([each]) => this.controls.has(each))) {
      this.controls.get(setting).value = Number.isFinite(value) ? field.format(value).replace("−", "-") : "";
    }
  }
}

function describeLatest(record, words) {
  const field = words.measure(record.measure);
  if (record.result == null) return `Taking the baseline: ${record.baseline_steps_left} to go.`;
  const step = `${inWords(record.side ?? "latest")} ${field.withUnit(record.value)}`;
  const outcome = (record.result === "hit" ? "on target" : record.result) + (record.cue === "hide" ? ", withheld" : "");
  return `${step}: ${outcome}.\nTarget ${formatBand(record, field)}.`;
}
