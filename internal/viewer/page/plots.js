import { byId, make, onScrub, setText, surface, theme } from "./dom.js";
import { count, mark, multiples, niceStep, rounded } from "./format.js";

/**
 * @typedef {import("./protocol.js").Frame} Frame
 * @typedef {import("./protocol.js").Series} Series
 * @typedef {import("./timeline.js").Timeline} Timeline
 */

const MAX_PLOTS = 64; // as in series.go
const COLORS = ["#6cb2ff", "#4cd4a0", "#ffc46b", "#b79bff", "#ff7b93", "#5fd7e6"];
const TOP = 10, BOTTOM = 18; // pixels around the curve

/**
 * Adds a plot for each metric.
 * @param {string[]} names
 * @param {Timeline} timeline
 */
export function makePlots(names, timeline) {
  const plots = names.slice(0, MAX_PLOTS).map((name, i) => new Plot(name, i, timeline));
  if (names.length > MAX_PLOTS) byId("plots").append(make("div", "plot", `${names.length - MAX_PLOTS} more metrics are not plotted.`));
  return plots;
}

class Plot {
  canvas = make("canvas");
  output = make("output");
  /** @type {{frame: Frame, series: Series} | null} */
  data = null;
  /** @type {number | null} the pointer's distance from the left edge */
  hover = null;
  left = 0; // of the curve

  /**
   * @param {string} name
   * @param {number} index
   * @param {Timeline} timeline
   */
  constructor(name, index, timeline) {
    this.index = index;
    this.timeline = timeline;
    this.color = COLORS[index % COLORS.length];
    Object.assign(this.canvas, { role: "img", ariaLabel: `A plot of ${name}` });
    this.output.ariaLive = "off";
    byId("plots").append(make("div", "plot", make("p", "", make("span", "", name), this.output), this.canvas));
    onScrub(this.canvas, (x) => timeline.scrub(this.tickAt(x)), () => timeline.release());
    /** @param {number | null} x */
    const hover = (x) => {
      this.hover = x;
      this.paint();
    };
    this.canvas.addEventListener("pointermove", (event) => hover(event.offsetX));
    this.canvas.addEventListener("pointerleave", () => hover(null));
    new ResizeObserver(() => this.paint()).observe(this.canvas);
  }

  /**
   * @param {Frame} frame
   * @param {Series} series
   */
  show(frame, series) {
    this.data = { frame, series };
    this.paint();
  }

  /** @param {number} x */
  tickAt(x) {
    return this.timeline.tickAt((x - this.left) / (this.canvas.clientWidth - this.left - 4));
  }

  paint() {
    if (!this.data) return;
    const { frame, series } = this.data, { ctx, width, height } = surface(this.canvas);
    const lows = series.low[this.index] ?? [], highs = series.high[this.index] ?? [];
    const [low, high] = range(lows, highs), floor = height - BOTTOM;
    /** @param {number} value */
    const y = (value) => floor - ((value / 2 - low / 2) / (high / 2 - low / 2)) * (floor - TOP);

    ctx.font = `10.5px ${theme.sans}`;
    const most = (floor - TOP) / 16; // levels that fit
    let step = niceStep(high / most - low / most);
    if (multiples(low, high, step).length < 2) step = niceStep(step / 2.6);
    const levels = multiples(low, high, step);
    const left = (this.left = Math.max(22, ...levels.map((level) => ctx.measureText(mark(level, step)).width)) + 7);
    /** @param {number} tick */
    const x = (tick) => left + this.timeline.shareOf(tick) * (width - left - 4);
    ctx.textAlign = "right";
    ctx.textBaseline = "middle";
    for (const level of levels) {
      ctx.fillStyle = theme.line;
      ctx.fillRect(left, Math.round(y(level)), width - left, 1);
      ctx.fillStyle = theme.dim;
      ctx.fillText(mark(level, step), left - 7, y(level) + 1);
    }
    this.timeline.paintAxis(ctx, x, width - left, height - 6);

    // Each stretch without a gap is a band: out along the highs, back along the lows.
    /** @param {number} i */
    const middle = (i) => x(series.first + i * series.stride + (series.stride - 1) / 2);
    ctx.beginPath();
    for (let start = 0, end = 0; start < lows.length; start = end + 1) {
      for (end = start; typeof lows[end] === "number"; ) end++;
      if (end === start) continue;
      ctx.moveTo(middle(start) - 0.1, y(highs[start] ?? 0));
      for (let i = start; i < end; i++) ctx.lineTo(middle(i), y(highs[i] ?? 0));
      for (let i = end - 1; i >= start; i--) ctx.lineTo(middle(i), y(lows[i] ?? 0));
    }
    ctx.fillStyle = ctx.strokeStyle = this.color;
    ctx.lineWidth = 1.5;
    ctx.lineJoin = ctx.lineCap = "round";
    ctx.fill();
    ctx.stroke();

    const text = frame.metrics?.[this.index] ?? "", now = Number(text);
    ctx.fillStyle = theme.dim;
    ctx.fillRect(Math.round(x(frame.tick)), TOP - 4, 1, floor - TOP + 6);
    if (Number.isFinite(now)) {
      ctx.fillStyle = theme.text;
      ctx.beginPath();
      ctx.arc(x(frame.tick) + 0.5, y(now), 3, 0, 2 * Math.PI);
      ctx.fill();
    }
    this.output.title = text;
    if (this.hover === null) {
      setText(this.output, Number.isFinite(now) ? rounded(now, Number.isInteger(now) ? 17 : 8) : text);
      return;
    }
    const tick = this.tickAt(this.hover), i = Math.floor((tick - series.first) / series.stride), from = lows[i], to = highs[i];
    ctx.fillStyle = this.color;
    ctx.fillRect(Math.round(x(tick)), TOP - 4, 1, floor - TOP + 6);
    const value = from == null || to == null ? "no value" : from === to ? rounded(from, 7) : `${rounded(from, 5)} to ${rounded(to, 5)}`;
    setText(this.output, `${value} @ ${count(tick)}`);
  }
}

/**
 * Returns the ends of a value axis, which always differ.
 * @param {(number | null)[]} lows
 * @param {(number | null)[]} highs
 */
function range(lows, highs) {
  const low = Math.min(...lows.map((n) => n ?? Infinity)), high = Math.max(...highs.map((n) => n ?? -Infinity));
  if (low > high) return [0, 1];
  const size = Math.max(Math.abs(low), Math.abs(high));
  const margin = high - low > size * 1e-14 ? high / 20 - low / 20 : size / 100 || 1;
  return [Math.max(low - margin, -Number.MAX_VALUE), Math.min(high + margin, Number.MAX_VALUE)];
}
