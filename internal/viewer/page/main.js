import { connect } from "./controls.js";
import { byId, setText, typed } from "./dom.js";
import { bytes, clock, count, rounded } from "./format.js";
import { Panels } from "./panels.js";
import { makePlots } from "./plots.js";
import { fetchFrame, fetchInfo } from "./protocol.js";
import { Timeline } from "./timeline.js";
import { World } from "./world.js";

/**
 * @typedef {import("./protocol.js").Command} Command
 * @typedef {import("./protocol.js").Frame} Frame
 */

const MAX_COMMANDS = 64; // as in frame.go
// In milliseconds: between updates of the panels during play, and between
// requests when nothing moves.
const PANELS_EVERY = 125, IDLE = 500;

export class App {
  /** @type {Command[]} */
  commands = [];
  selected = "";
  revealing = false; // the selection is new
  playing = false;
  stale = true; // the page needs a frame even if the simulation has not moved
  moving = false; // the simulation was playing or seeking in the latest frame
  serial = 0;
  plotted = -1; // the serial of the frame that the plots show
  panelsAt = 0;
  pace = { time: 0, tick: 0, text: "" };
  wake = () => {};

  /** @param {import("./protocol.js").Info} info */
  constructor(info) {
    this.info = info;
    document.title = `${info.name} · Reprise`;
    setText(byId("name"), info.name);
    setText(byId("summary"), info.summary);
    setText(byId("seed"), info.seed);
    setText(byId("file"), info.file);
    byId("file").hidden = !info.file;
    byId("blank").hidden = info.draws;
    this.timeline = new Timeline((command) => this.send(command));
    this.plots = makePlots(info.metrics ?? [], this.timeline);
    this.panels = new Panels(info.params, (entity) => this.select(entity));
    this.world = new World(() => this.refresh(), (entity) => this.select(entity));
    connect(this);
  }

  refresh() {
    this.stale = true;
    this.wake();
  }

  /** @param {Command} command */
  send(command) {
    const last = this.commands.at(-1);
    if (last?.do === command.do) last.value = (command.value ?? 0) + (command.do === "step" ? last.value ?? 0 : 0);
    else this.commands.push(command);
    if (command.do === "play" || command.do === "pause" || command.do === "step") this.setPlaying(command.do === "play");
    this.refresh();
  }

  /** @param {string} entity an ID, an index, or "" for none */
  select(entity) {
    typed("find", HTMLInputElement).value = this.selected = entity;
    this.revealing = true;
    if (!entity) this.world.follow(false);
    typed("follow", HTMLButtonElement).disabled = !entity;
    this.refresh();
  }

  /** @param {boolean} playing */
  setPlaying(playing) {
    byId("play").ariaPressed = String((this.playing = playing));
  }

  async run() {
    for (;;) {
      let pause = IDLE;
      try {
        pause = await this.exchange();
        byId("offline").hidden = true;
      } catch (error) {
        showOffline(error);
        this.commands = [];
        this.stale = false;
        this.serial = 0;
      }
      if (!this.stale && pause > 0) {
        await new Promise((resolve) => {
          this.wake = () => resolve(null);
          setTimeout(resolve, pause);
        });
      }
      await new Promise(requestAnimationFrame); // which also stops a hidden tab from asking
    }
  }

  /** Gets and shows one frame, and returns how long to wait before the next. */
  async exchange() {
    const view = this.world.view(), entity = this.selected;
    const panels = !this.playing || this.commands.length > 0 || performance.now() - this.panelsAt > PANELS_EVERY;
    const plots = panels && (this.moving || this.commands.length > 0 || this.plotted !== this.serial);
    const request = { commands: this.commands.splice(0, MAX_COMMANDS), view, entity, plots, have: this.stale ? 0 : this.serial };
    this.stale = this.commands.length > 0;
    const answer = await fetchFrame(request);
    if (!answer) return this.playing ? 0 : IDLE;
    const { frame, shapes } = answer;
    if (frame.run !== this.info.run) {
      location.reload();
      return IDLE;
    }
    this.serial = frame.serial;
    const current = entity === this.selected;
    if (current) this.showSelection(frame);
    this.world.show(frame.picture, shapes, view === null);
    if (this.revealing && current) {
      this.world.reveal();
      this.revealing = false;
    }
    this.showClock(frame);
    this.moving = frame.playing || frame.seeking;
    if (panels) {
      this.panelsAt = performance.now();
      this.panels.show(frame);
    }
    if (frame.plots) {
      this.plotted = frame.serial;
      for (const plot of this.plots) plot.show(frame, frame.plots);
    }
    if (!this.moving && (!panels || this.plotted !== frame.serial)) this.stale = true; // catch up with the last tick
    // Leave the simulation at least as much time as drawing took from it.
    return this.moving ? Math.max(0, 1.5 * frame.cost - 8) : IDLE;
  }

  /** @param {Frame} frame */
  showSelection({ entity, noEntity }) {
    const find = typed("find", HTMLInputElement);
    // An index stands for whichever entity has it now; stay with that one.
    if (entity && entity.id !== this.selected) find.value = this.selected = entity.id;
    find.ariaInvalid = String(noEntity !== "");
    this.world.selected = entity?.id ?? "";
  }

  /** @param {Frame} frame */
  showClock(frame) {
    this.timeline.show(frame);
    setText(byId("entities"), count(frame.entities));
    setText(byId("hash"), frame.hash);
    setText(byId("memory"), `history ${bytes(frame.memory)} of ${bytes(frame.budget)}`);
    byId("memory").title = `${frame.checkpoints.length} checkpoints, marked under the timeline. --memory sets the budget.`;
    const tick = typed("tick", HTMLInputElement), speed = typed("speed", HTMLSelectElement);
    if (document.activeElement !== tick) tick.value = count(frame.tick);
    if (this.commands.length === 0) {
      this.setPlaying(frame.playing);
      if (Number(speed.value) !== frame.speed) speed.value = String(frame.speed);
    }
    const time = performance.now(), elapsed = time - this.pace.time;
    if (!frame.playing || frame.seeking || this.pace.time === 0) {
      this.pace = { time: frame.playing && !frame.seeking ? time : 0, tick: frame.tick, text: "playing" };
    } else if (elapsed > 1000 && frame.tick > this.pace.tick) {
      this.pace = { time, tick: frame.tick, text: `${rounded(((frame.tick - this.pace.tick) * 1000) / elapsed, 2)} ticks/s` };
    }
    const state = frame.seeking ? `going to tick ${count(frame.target)}…` : frame.playing ? this.pace.text : "paused";
    setText(byId("pace"), `${clock(frame.tick / this.info.rate)} · ${state}`);
  }
}

/** @param {unknown} error */
function showOffline(error) {
  byId("offline").hidden = false;
  const unreachable = error instanceof TypeError && /fetch|network|load failed/i.test(error.message);
  setText(byId("offline"), unreachable ? "The view command has stopped. This page reloads when it is back." : String(error));
}

fetchInfo().then((info) => new App(info).run(), showOffline);
