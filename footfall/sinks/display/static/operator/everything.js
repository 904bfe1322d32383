// A panel for each topic and signal that is published, whatever the graph.

import { changeDetector, html, setAttribute, show } from "../dom.js";
import { inWords, topicOf } from "../measures.js";
import { SignalPanel } from "./signals.js";
import { TopicPanel } from "./topic.js";

export class Everything {
  #catalogue;
  #onPick;
  #sensors = html("div", { class: "segments", role: "group", "aria-label": "Sensor" });
  #topicCards = html("div", { class: "topics" });
  #signalCards = html("div", { class: "row" });
  #topicPanels = new Map();
  #signalPanels = [];
  #hasNewSensors = changeDetector();
  #hasNewTopics = changeDetector();
  #hasNewSignals = changeDetector();
  #heading = html("div", { class: "heading" }, html("h2", {}, "Every measure"), this.#sensors);
  elements = [this.#heading, this.#topicCards, this.#signalCards];

  constructor(catalogue, onPick) {
    this.#catalogue = catalogue;
    this.#onPick = onPick;
  }

  draw(moment) {
    const catalogue = this.#catalogue;
    show(this.#heading, catalogue.topics.length || catalogue.sensors.length);
    this.#drawSensors();
    if (this.#hasNewTopics(...catalogue.topics)) this.#layOutTopics();
    const shapes = catalogue.signals.map((topic) => [topic, ...catalogue.signal(topic).channels].join());
    if (this.#hasNewSignals(catalogue.words, ...shapes)) this.#layOutSignals();
    for (const [topic, panel] of this.#topicPanels)
      panel.draw(moment, catalogue.entry(topic), catalogue.words, topicOf(topic, catalogue.sensor));
    for (const [topic, panel] of this.#signalPanels) panel.draw(moment, catalogue.signal(topic));
  }

  #drawSensors() {
    const catalogue = this.#catalogue;
    show(this.#sensors, catalogue.sensors.length);
    if (this.#hasNewSensors(...catalogue.sensors)) {
      const buttonFor = (value) =>
        html("button", { value, onclick: () => (catalogue.sensor = value) }, inWords(value || "best sensor"));
      this.#sensors.replaceChildren(...["", ...catalogue.sensors].map(buttonFor));
    }
    for (const button of this.#sensors.children)
      setAttribute(button, "aria-current", button.value === catalogue.sensor);
  }

  #layOutTopics() {
    const panelFor = (topic) => this.#topicPanels.get(topic) ?? new TopicPanel(topic, this.#onPick);
    this.#topicPanels = new Map(this.#catalogue.topics.map((topic) => [topic, panelFor(topic)]));
    this.#topicCards.replaceChildren(...[...this.#topicPanels.values()].map((panel) => panel.element));
  }

  #layOutSignals() {
    this.#signalPanels = this.#catalogue.signals.flatMap((topic) => {
      const { channels } = this.#catalogue.signal(topic);
      const fieldOf = (name) => this.#catalogue.words.field(this.#catalogue.signalTopic(topic), name);
      const unitOf = (name) => fieldOf(name).unit;
      const units = [...new Set(channels.map(unitOf))];
      return units.map((unit) => [
        topic,
        new SignalPanel(
          topic,
          unit,
          channels.filter((name) => unitOf(name) === unit),
          fieldOf,
        ),
      ]);
    });
    this.#signalCards.replaceChildren(...this.#signalPanels.map(([, panel]) => panel.element));
  }
}
