// The walker's view. It shows one thing: bars, a dial, or the reason why there is no feedback.

import { changeDetector, html, icon, setText, show } from "../dom.js";
import { formatBand, formatNumber } from "../measures.js";
import { Bar } from "./bar.js";
import { Dial } from "./dial.js";
import { scaleFor } from "./scale.js";

const SIDES = ["left", "right", null];
// It only says that there is no feedback, where another notice may say why.
const LAST_RESORT = "feedback_withheld";

export class WalkerView {
  #store;
  #cues;
  #hasChanged = changeDetector();
  #title = html("h2");
  #target = html("p", { class: "target" });
  #bars = [new Bar("left"), new Bar("right")];
  #feet = html("div", { class: "feet" }, ...this.#bars.map((bar) => bar.element));
  #dial = new Dial();
  #score = html("p", { class: "score" });
  #stage = html("div", { class: "stage" }, this.#title, this.#target, this.#feet, this.#dial.element, this.#score);
  #notice = html("div", { class: "notice", role: "status" });

  constructor(element, store, cues) {
    this.#store = store;
    this.#cues = cues;
    element.append(this.#stage, this.#notice);
  }

  draw(moment) {
    const { latest, shown } = this.#cues;
    const records = SIDES.map((side) => (moment.isCurrent(shown.get(side)) ? shown.get(side) : null));
    const brief = briefOf(moment.notices);
    if (!this.#hasChanged(moment.state, this.#store.graph, brief, latest, moment.isCurrent(latest), ...records)) return;
    const notice = this.#reasonForNone(moment, brief);
    show(this.#stage, !notice);
    show(this.#notice, notice);
    if (notice) this.#drawNotice(...notice);
    else this.#drawFeedback(latest, records);
  }

  /** A sign, a headline and a line below it, or null while there is feedback. */
  #reasonForNone(moment, brief) {
    const { latest } = this.#cues;
    const { graph } = this.#store;
    if (moment.state === "waiting" && brief) return [icon("warning"), "No feedback", brief];
    if (!moment.isLive)
      return [icon("pause"), "Feedback paused", moment.state === "stale" ? "The data is stale" : moment.title];
    if (moment.isCurrent(latest)) {
      return latest.result != null
        ? null
        : [formatNumber(latest.baseline_steps_left, 0), "Walk as you usually do", "Measuring your baseline"];
    }
    if (graph?.topics && !graph.topics.feedback) return [icon("target"), "No target", "This graph gives no feedback"];
    if (this.#store.setting("measure") === null) return [icon("target"), "No target yet", "The operator picks one"];
    return brief ? [icon("warning"), "No feedback", brief] : [icon("target"), "Waiting for steps", ""];
  }

  #drawNotice(sign, headline, detail) {
    this.#notice.replaceChildren(
      html("span", { class: "sign" }, sign),
      html("h2", {}, headline),
      html("p", {}, detail),
    );
  }

  #drawFeedback(latest, records) {
    const { bands } = this.#cues;
    const field = this.#store.words.measure(latest.measure);
    const place = scaleFor([...bands.values()], field.unit);
    const hasSide = latest.side != null;
    setText(this.#title, field.label);
    setText(this.#target, describeTarget(bands, field));
    show(this.#feet, hasSide);
    show(this.#dial.element, !hasSide);
    if (hasSide) this.#drawBars(records, place, field);
    else this.#dial.draw(records[2], latest, place, field);

    // The score would give away a result that is withheld.
    const score = [
      [formatNumber(latest.streak, 0), "in a row"],
      [`${formatNumber(latest.success_pct, 0)} %`, "on target"],
    ];
    const parts = records.includes(latest) ? score : [];
    this.#score.replaceChildren(
      ...parts.map(([number, words]) => html("span", {}, html("strong", {}, number), ` ${words}`)),
    );
  }

  #drawBars(records, place, field) {
    const chosen = this.#store.setting("feedback_side");
    this.#bars.forEach((bar, index) => {
      show(bar.element, chosen !== SIDES[1 - index]);
      bar.draw(records[index], this.#cues.bands.get(bar.side), place, field);
    });
  }
}

function briefOf(notices) {
  const reasons = notices.filter((notice) => notice.brief);
  return (reasons.find((notice) => notice.code !== LAST_RESORT) ?? reasons[0])?.brief;
}

function describeTarget(bands, field) {
  const sides = SIDES.filter((side) => bands.has(side));
  const texts = sides.map((side) => formatBand(bands.get(side), field));
  if (new Set(texts).size === 1) return `Target ${texts[0]}`;
  return `Target ${texts.map((text, index) => `${sides[index] ?? ""} ${text}`).join(", ")}`;
}
