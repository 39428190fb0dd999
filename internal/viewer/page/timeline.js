import { onScrub, surface, theme, typed } from "./dom.js";
import { mark, multiples, niceStep } from "./format.js";

const INSET = 8, TRACK = 13; // pixels from the sides and from the top

/** The scrubber, and the axis of ticks that the plots share with it. */
export class Timeline {
  canvas = typed("timeline", HTMLCanvasElement);
  /** @type {import("./protocol.js").Frame | null} */
  frame = null;
  first = 0;
  last = 0;
  /** @type {number | null} the tick under the pointer, while it is held down */
  held = null;

  /** @param {(command: import("./protocol.js").Command) => void} send */
  constructor(send) {
    this.send = send;
    onScrub(this.canvas, (x) => this.scrub(this.tickAt((x - INSET) / (this.canvas.clientWidth - 2 * INSET))), () => this.release());
    new ResizeObserver(() => this.paint()).observe(this.canvas);
  }

  /** @param {import("./protocol.js").Frame} frame */
  show(frame) {
    this.frame = frame;
    // The axis holds still under the pointer.
    if (this.held === null) [this.first, this.last] = [frame.first, Math.max(frame.reached, frame.seeking ? frame.target : 0)];
    Object.assign(this.canvas, { ariaValueMin: this.first, ariaValueMax: this.last, ariaValueNow: frame.tick });
    this.paint();
  }

  /** @param {number} tick */
  shareOf(tick) {
    return Math.min(1, (tick - this.first) / Math.max(1, this.last - this.first));
  }

  /** @param {number} share of the axis */
  tickAt(share) {
    return this.first + Math.round(Math.max(0, Math.min(1, share)) * (this.last - this.first));
  }

  /** @param {number} tick */
  scrub(tick) {
    if (this.held === null) this.send({ do: "pause" });
    if (this.held !== tick) this.send({ do: "seek", value: tick });
    this.held = tick;
    this.paint();
  }

  release() {
    if (this.frame && this.held !== null) Object.assign(this.frame, { target: this.held, seeking: this.held !== this.frame.tick });
    this.held = null;
  }

  /**
   * Writes tick numbers along a line.
   * @param {CanvasRenderingContext2D} ctx
   * @param {(tick: number) => number} x
   * @param {number} width of the axis
   * @param {number} y
   */
  paintAxis(ctx, x, width, y) {
    const step = niceStep(Math.max(1, ((this.last - this.first) * 58) / Math.max(58, width)));
    ctx.font = `10.5px ${theme.sans}`;
    ctx.textAlign = "center";
    ctx.textBaseline = "middle";
    ctx.fillStyle = theme.dim;
    for (const tick of multiples(this.first, this.last, step)) {
      const text = mark(tick, step), half = ctx.measureText(text).width / 2;
      ctx.fillText(text, Math.max(half, Math.min(x(tick), ctx.canvas.clientWidth - half)), y);
    }
  }

  paint() {
    const frame = this.frame;
    if (!frame) return;
    const { ctx, width } = surface(this.canvas);
    /** @param {number} tick */
    const x = (tick) => INSET + this.shareOf(tick) * (width - 2 * INSET);
    /** @type {(color: string, end: number) => void} */
    const bar = (color, end) => {
      ctx.fillStyle = color;
      ctx.beginPath();
      ctx.roundRect(INSET, TRACK - 2.5, end - INSET, 5, 2.5);
      ctx.fill();
    };
    bar("#2f3849", width - INSET);
    bar(theme.accent, x(frame.tick));
    ctx.fillStyle = "#4a566d";
    for (const tick of frame.checkpoints) ctx.fillRect(Math.round(x(tick)), TRACK + 6, 1, 3);
    this.paintAxis(ctx, x, width, TRACK + 21);
    ctx.fillStyle = frame.seeking ? theme.changed : theme.text;
    ctx.beginPath();
    ctx.arc(x(this.held ?? (frame.seeking ? frame.target : frame.tick)), TRACK, 6.5, 0, 2 * Math.PI);
    ctx.fill();
  }
}
