import { Camera } from "./camera.js";
import { byId, setText, surface, theme, typed } from "./dom.js";
import { count, mark, multiples, niceStep, rounded } from "./format.js";
import { css, Painter } from "./paint.js";
import { CIRCLE, Cursor, LINE, Shapes } from "./shapes.js";

const CLICK_SLOP = 4, PICK_REACH = 9; // pixels

/** The canvas that shows the world, with its camera and its pointer. */
export class World {
  canvas = typed("world", HTMLCanvasElement);
  camera = new Camera();
  painter = new Painter();
  shapes = new Shapes(new ArrayBuffer(0), 0);
  /** @type {import("./protocol.js").Picture} */
  picture = { inView: 0, bounds: null, focus: null, labels: null };
  selected = "";
  following = false;
  /** Set until a frame of the whole world has told the camera where to look. */
  unframed = true;
  /** @type {number[] | null} what the camera was fitted to, until the user moves it */
  fitted = null;
  /** @type {Map<number, number[]>} where each finger or button that is down was last */
  pointers = new Map();
  travel = 0;
  pending = false;

  /**
   * @param {() => void} moved is called when the camera needs another frame
   * @param {(entity: string) => void} select
   */
  constructor(moved, select) {
    this.moved = moved;
    const canvas = this.canvas;
    new ResizeObserver(() => {
      Object.assign(this.camera, { width: canvas.clientWidth, height: canvas.clientHeight });
      if (this.fitted) this.camera.fit(this.fitted);
      this.changed();
    }).observe(canvas);
    Object.assign(this.camera, { width: canvas.clientWidth, height: canvas.clientHeight });

    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 5 : 1);
      this.zoom(Math.exp(-Math.max(-300, Math.min(300, pixels)) / 450), event.offsetX, event.offsetY);
    }, { passive: false });
    canvas.addEventListener("pointerdown", (event) => {
      if (event.button > 1) return;
      canvas.setPointerCapture(event.pointerId);
      this.travel = this.pointers.size ? Infinity : 0;
      this.pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    });
    canvas.addEventListener("pointermove", (event) => this.point(event.pointerId, event.offsetX, event.offsetY));
    canvas.addEventListener("pointerup", (event) => {
      if (event.button === 0 && this.pointers.has(event.pointerId) && this.travel < CLICK_SLOP) select(this.pick(event.offsetX, event.offsetY));
    });
    canvas.addEventListener("lostpointercapture", (event) => {
      this.pointers.delete(event.pointerId);
      canvas.classList.remove("dragging");
    });
    canvas.addEventListener("pointerleave", () => setText(byId("pointer"), ""));
  }

  /** Returns the part of the world to ask for, or null for all of it. */
  view() {
    return this.unframed ? null : this.camera.view();
  }

  /**
   * @param {import("./protocol.js").Picture} picture
   * @param {Shapes} shapes
   * @param {boolean} whole whether the frame is of the whole world
   */
  show(picture, shapes, whole) {
    this.picture = picture;
    this.shapes = shapes;
    const bounds = whole ? picture.bounds ?? shapes.extent(picture.labels ?? []) : this.fitted && picture.bounds;
    if (bounds && (whole || String(bounds) !== String(this.fitted))) {
      this.camera.fit((this.fitted = bounds));
      this.unframed = false;
      this.moved();
    }
    if (this.following) this.centre();
    const shown = shapes.length + (picture.labels?.length ?? 0);
    byId("sample").hidden = shown >= picture.inView;
    setText(byId("sample"), `Showing a sample: ${count(shown)} of ${count(picture.inView)} shapes. Zoom in to see all.`);
    this.repaint();
  }

  /** Puts the selected entity in the centre. */
  centre() {
    const focus = this.picture.focus, camera = this.camera;
    if (!focus || (camera.x === focus[0] && camera.y === focus[1])) return;
    [camera.x, camera.y] = focus;
    this.fitted = null;
    this.changed();
  }

  /** Centres the selected entity if it is off screen. */
  reveal() {
    const [x, y] = this.picture.focus ?? [NaN, NaN], [left, top, right, bottom] = this.camera.view();
    if (x < left || x > right || y < top || y > bottom) this.centre();
  }

  /** @param {boolean} following */
  follow(following) {
    byId("follow").ariaPressed = String((this.following = following));
    if (following) this.centre();
  }

  fit() {
    this.follow(false);
    this.unframed = true;
    this.moved();
  }

  /**
   * @param {number} dx
   * @param {number} dy
   */
  pan(dx, dy) {
    this.follow(false);
    this.camera.pan(dx, dy);
    this.fitted = null;
    this.changed();
  }

  /** @param {number} factor */
  zoom(factor, x = this.camera.width / 2, y = this.camera.height / 2) {
    this.camera.zoom(factor, x, y);
    if (this.following) this.centre();
    this.fitted = null;
    this.changed();
  }

  changed() {
    this.repaint();
    this.moved();
  }

  /**
   * @param {number} id
   * @param {number} x
   * @param {number} y
   */
  point(id, x, y) {
    const last = this.pointers.get(id);
    if (!last) {
      const entity = this.pick(x, y), step = niceStep(0.5 / this.camera.scale);
      this.canvas.classList.toggle("over", entity !== "");
      setText(byId("pointer"), this.camera.toWorld(x, y).map((n) => mark(n, step)).join(", ") + (entity && ` · ${entity}`));
      return;
    }
    this.travel = Math.max(this.travel, Math.hypot(x - last[0], y - last[1]));
    if (this.travel < CLICK_SLOP) return;
    this.pointers.set(id, [x, y]);
    this.canvas.classList.add("dragging");
    const other = [...this.pointers].find(([key]) => key !== id)?.[1];
    if (other) {
      const spread = Math.hypot(x - other[0], y - other[1]) / Math.hypot(last[0] - other[0], last[1] - other[1]);
      if (spread > 0 && spread < Infinity) this.zoom(spread, other[0], other[1]);
    } else {
      this.pan(x - last[0], y - last[1]);
    }
  }

  cursor() {
    // Dots shrink as the screen fills.
    const room = Math.sqrt((this.camera.width * this.camera.height) / (this.shapes.length + 1));
    return new Cursor(this.shapes, this.camera, Math.max(0.8, Math.min(3, room / 7)));
  }

  /**
   * Returns the entity nearest to a point on screen, or "" if none is near.
   * @param {number} x
   * @param {number} y
   */
  pick(x, y) {
    const shape = this.cursor();
    let nearest = PICK_REACH, entity = "";
    for (let i = 0; i < this.shapes.length; i++) {
      shape.load(i);
      if (shape.distance(x, y) <= nearest && this.shapes.entity(i)) [nearest, entity] = [shape.distance(x, y), this.shapes.entity(i)];
    }
    for (const label of this.picture.labels ?? []) {
      const within = Math.abs(this.camera.screenX(label.x) - x) < 3.5 * label.text.length && Math.abs(this.camera.screenY(label.y) - y) < 7;
      if (within && label.entity) entity = label.entity;
    }
    return entity;
  }

  repaint() {
    if (this.pending) return;
    this.pending = true;
    requestAnimationFrame(() => {
      this.pending = false;
      const { ctx, ratio } = surface(this.canvas);
      this.paintGround(ctx);
      this.painter.paint(ctx, ratio, this.cursor());
      ctx.font = `12px ${theme.sans}`;
      ctx.textAlign = "center";
      ctx.textBaseline = "middle";
      for (const label of this.picture.labels ?? []) {
        ctx.fillStyle = css(label.color);
        ctx.fillText(label.text, this.camera.screenX(label.x), this.camera.screenY(label.y));
      }
      if (this.selected) this.paintSelection(ctx);
    });
  }

  /** @param {CanvasRenderingContext2D} ctx */
  paintGround(ctx) {
    const camera = this.camera, step = niceStep(56 / camera.scale), [left, top, right, bottom] = camera.view();
    byId("scale").hidden = this.unframed;
    if (this.unframed && !this.shapes.length) return;
    ctx.fillStyle = "#141923";
    for (const x of multiples(left, right, step)) ctx.fillRect(Math.round(camera.screenX(x)), 0, 1, camera.height);
    for (const y of multiples(top, bottom, step)) ctx.fillRect(0, Math.round(camera.screenY(y)), camera.width, 1);
    byId("scale-bar").style.width = `${step * camera.scale}px`;
    setText(byId("scale-text"), rounded(step, 1));
    if (this.picture.bounds) {
      const [x0, y0, x1, y1] = this.picture.bounds.map((n, i) => {
        const pixel = i % 2 ? camera.screenY(n) : camera.screenX(n);
        return Math.round(Math.max(-9, Math.min(1e5, pixel))) + 0.5;
      });
      ctx.strokeStyle = "#2f3849";
      ctx.lineWidth = 1;
      ctx.strokeRect(x0, y0, x1 - x0, y1 - y0);
    }
  }

  /** @param {CanvasRenderingContext2D} ctx */
  paintSelection(ctx) {
    if (!this.picture.focus) return;
    const shape = this.cursor(), [index, generation] = this.selected.split("v").map(Number), words = this.shapes.words;
    // Of its shapes, a line is the least likely to be its body.
    let body = -1;
    for (let i = 0; i < this.shapes.length; i++) {
      if (words[12 * i + 11] === index && words[12 * i + 10] === generation && (body < 0 || words[12 * body + 8] === LINE)) body = i;
    }
    if (body < 0) return;
    shape.load(body);
    ctx.beginPath();
    shape.outline(ctx, 5);
    for (const [color, width] of /** @type {const} */ ([[theme.stage, 5], ["#fff", 1.8]])) {
      ctx.strokeStyle = color;
      ctx.lineWidth = width;
      ctx.stroke();
    }
    const round = shape.kind <= CIRCLE, x = round ? shape.x : (shape.x + shape.x1) / 2;
    const y = (round ? shape.y - shape.radius : Math.min(shape.y, shape.y1)) - 20;
    const width = ctx.measureText(this.selected).width + 14;
    ctx.fillStyle = "#fff";
    ctx.beginPath();
    ctx.roundRect(x - width / 2, y - 9, width, 18, 5);
    ctx.fill();
    ctx.fillStyle = theme.stage;
    ctx.fillText(this.selected, x, y + 0.5);
  }
}
