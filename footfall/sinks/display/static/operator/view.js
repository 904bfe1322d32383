// The operator's view. A panel appears once the graph has published what it shows.

import { changeDetector, html, setText, show } from "../dom.js";
import { AgreementPanel } from "./agreement.js";
import { BowTiePanel } from "./bow-tie.js";
import { ButterflyPanel } from "./butterfly.js";
import { Catalogue } from "./catalogue.js";
import { Everything } from "./everything.js";
import { FeedbackCard } from "./feedback-card.js";
import { InputsPanel } from "./inputs.js";
import { Notices } from "./notices.js";
import { PartitionPanel } from "./partition.js";
import { SessionCard } from "./session-card.js";
import { GraphSettingsCard } from "./settings-card.js";
import { ForcePanel } from "./signals.js";
import { Tiles } from "./tiles.js";
import { TrendPanel } from "./trend.js";

const MOST_FRAMES_SKIPPED = 3;

const row = (...panels) => html("div", { class: "row" }, ...panels.map((panel) => panel.element));

export class OperatorView {
  #store;
  #cues;
  #catalogue;
  #everything;
  #cards;
  #notices;
  #headline = html("strong");
  #advice = html("span");
  #banner = html("p", { class: "banner" }, this.#headline, this.#advice);
  #chosen = html("p", { class: "chosen" });
  #watching = html(
    "p",
    { class: "card about" },
    "This display only watches. To send commands, start it with --to and the engine's listen address.",
  );
  #tiles;
  #force = new ForcePanel();
  #butterfly = new ButterflyPanel();
  #trend = new TrendPanel();
  #bowTie = new BowTiePanel();
  #partition = new PartitionPanel();
  #agreement = new AgreementPanel();
  #inputs = new InputsPanel();
  #hasNewRecord = changeDetector();
  #framesSkipped = 0;

  constructor(element, store, cues, command) {
    this.#store = store;
    this.#cues = cues;
    this.#catalogue = new Catalogue(store);
    this.#tiles = new Tiles(store);
    this.#everything = new Everything(this.#catalogue, (measure) => this.#trend.pick(measure));
    this.#notices = new Notices(document.getElementById("notices"), store, command);
    this.#cards = {
      feedback: new FeedbackCard(store, command),
      session: new SessionCard(command),
      settings: new GraphSettingsCard(command),
    };
    const pelvis = { element: row(this.#bowTie, this.#partition) };
    const rows = [row(this.#force, this.#butterfly), row(this.#trend, pelvis), row(this.#agreement, this.#inputs)];
    element.append(
      html(
        "aside",
        { "aria-label": "Controls" },
        ...Object.values(this.#cards).map((card) => card.element),
        this.#watching,
      ),
      html(
        "div",
        { class: "results" },
        this.#banner,
        this.#chosen,
        this.#tiles.element,
        ...rows,
        ...this.#everything.elements,
      ),
    );
  }

  draw(moment) {
    this.#catalogue.update();
    this.#notices.draw(moment);
    show(this.#banner, moment.advice);
    this.#banner.classList.toggle("alone", !this.#store.topics.size && !this.#store.signals.size);
    setText(this.#headline, moment.title);
    setText(this.#advice, moment.advice);
    this.#drawResults(moment);
    this.#drawControls(moment);
  }

  #drawResults(moment) {
    const catalogue = this.#catalogue;
    show(this.#chosen, catalogue.sensor);
    setText(this.#chosen, `Measures from ${catalogue.sensor} only`);
    this.#tiles.draw(moment, catalogue, this.#cues.latest);
    this.#trend.draw(moment, catalogue, this.#cues, this.#store.marks);
    this.#drawOtherPlots(moment);
    this.#inputs.draw(moment, this.#store.health);
    this.#everything.draw(moment);
  }

  /** Painting them takes most of a frame, so they wait while a new record's numbers and trend go first. */
  #drawOtherPlots(moment) {
    const catalogue = this.#catalogue;
    const givesWay = this.#hasNewRecord(this.#store.recordCount) && moment.isLive;
    this.#framesSkipped = givesWay && this.#framesSkipped < MOST_FRAMES_SKIPPED ? this.#framesSkipped + 1 : 0;
    if (this.#framesSkipped) {
      for (const panel of [this.#force, this.#butterfly]) panel.skipFrame();
      return;
    }
    this.#force.draw(moment, catalogue.signal("grf_live"));
    this.#butterfly.draw(moment, catalogue.signal("cop"));
    this.#bowTie.draw(moment, catalogue.anyRecords("loop"));
    this.#partition.draw(moment, catalogue.records("oep"));
    this.#agreement.draw(moment, catalogue);
  }

  #drawControls(moment) {
    const { graph, health, onlyWatches } = this.#store;
    const { feedback, session, settings } = this.#cards;
    feedback.draw(moment, this.#cues);
    session.draw(moment, graph, health);
    settings.draw(graph);
    for (const card of [feedback, session, settings]) card.body.toggleAttribute("disabled", !moment.canControl);
    show(this.#watching, onlyWatches);
  }
}
