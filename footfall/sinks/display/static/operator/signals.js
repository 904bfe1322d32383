// Scrolling plots: each foot's force, and any other signal that a graph publishes.

import { html, setText } from "../dom.js";
import { describeField, describeTopic } from "../measures.js";
import { FlowingPanel, key } from "./panel.js";
import { rangeOf } from "./plot.js";

const SHOWN_S = 6;
const TIME_AXIS = [-SHOWN_S, 0];
const READING_LASTS_S = 0.2;
const LINE_STYLES = [
  ["left", []],
  ["right", []],
  ["accent", []],
  ["left", [5, 3]],
  ["right", [5, 3]],
  ["accent", [5, 3]],
];
const LOADED_N = 50;

/** One channel as unbroken runs of [seconds before the newest sample, value]. */
function runsOf({ rows, intervalS, channels }, channel) {
  const column = 1 + channels.indexOf(channel);
  const newestS = rows.at(-1)[0];
  const runs = [];
  let lastS = -Infinity;
  for (const row of rows) {
    if (row[0] < newestS - SHOWN_S - 1 || row[column] == null) continue;
    if (row[0] - lastS > 1.9 * intervalS) runs.push([]);
    runs.at(-1).push([row[0] - newestS, row[column]]);
    lastS = row[0];
  }
  return runs;
}

/** The middle of each spell of load that has ended. */
function stanceMiddlesS(run) {
  const middlesS = [];
  let beganS = null;
  for (const [timeS, forceN] of run) {
    if (forceN > LOADED_N) beganS ??= timeS;
    else if (beganS != null) {
      if (timeS - beganS > 0.1) middlesS.push((beganS + timeS) / 2);
      beganS = null;
    }
  }
  return middlesS;
}

export class ForcePanel extends FlowingPanel {
  #readings = { left: html("b"), right: html("b") };
  #readAtS = -Infinity;

  constructor() {
    super("force", "Force under each foot", "Vertical, over the last six seconds.");
    this.tools.append(
      key("left", "circle", "Left", this.#readings.left),
      key("right", "diamond", "Right", this.#readings.right),
    );
  }

  draw(moment, signal) {
    if (signal) this.#drawReadings(moment, signal);
    if (!this.followSignal(moment, signal)) return;
    const feet = ["left", "right"].map((side) => [side, runsOf(signal, `${side}_n`)]);
    const peakN = feet.flatMap(([, runs]) => runs.flat()).reduce((most, [, forceN]) => Math.max(most, forceN), 100);
    const topN = 250 * Math.ceil((1.05 * peakN) / 250);
    this.plot.begin({ x: TIME_AXIS, y: [0, topN], yLabel: "N" });
    for (const [side, runs] of feet) {
      for (const run of runs) {
        this.plot.area([[run[0][0], 0], ...run, [run.at(-1)[0], 0]], side, 0.14);
        this.plot.line(run, side);
        for (const timeS of stanceMiddlesS(run)) this.plot.label(side[0].toUpperCase(), timeS, 0.12 * topN, side);
      }
    }
  }

  /** A number that changed on every frame could not be read. */
  #drawReadings(moment, signal) {
    const isFlowing = moment.isFlowing(signal);
    if (isFlowing && Math.abs(moment.nowS - this.#readAtS) < READING_LASTS_S) return;
    this.#readAtS = moment.nowS;
    for (const [side, reading] of Object.entries(this.#readings)) {
      const forceN = signal.rows.at(-1)[1 + signal.channels.indexOf(`${side}_n`)];
      setText(reading, describeField("force_n").withUnit(isFlowing ? forceN : null));
    }
  }
}

/** The channels of one signal that share a unit. */
export class SignalPanel extends FlowingPanel {
  #channels;
  #unit;

  constructor(topic, unit, channels, fieldOf) {
    const { label, about } = describeTopic(topic);
    const shown = channels.slice(0, LINE_STYLES.length);
    const cut = shown.length < channels.length ? `The first ${shown.length} of ${channels.length} channels.` : "";
    super("signal", label, `${about || "The last six seconds."} ${cut}`);
    this.#channels = shown;
    this.#unit = unit;
    const keyFor = (name, [colour, dash]) => key(colour, dash.length ? "dashed" : "solid", fieldOf(name).label);
    this.tools.append(...shown.map((name, index) => keyFor(name, LINE_STYLES[index])));
  }

  draw(moment, signal) {
    if (!this.followSignal(moment, signal)) return;
    const lines = this.#channels.map((channel) => runsOf(signal, channel));
    this.plot.begin({ x: TIME_AXIS, y: rangeOf(lines.flat(2).map(([, value]) => value)), yLabel: this.#unit });
    lines.forEach((runs, index) => {
      const [colour, dash] = LINE_STYLES[index];
      for (const run of runs) this.plot.line(run, colour, { width: 1.5, dash });
    });
  }
}
