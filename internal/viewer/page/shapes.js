// The kinds of shape, as in package drawing.
export const DOT = 0, CIRCLE = 1, RECT = 2, LINE = 3;

/**
 * A frame's shapes, read in place. Each has 48 bytes: x, y, a and b as float64,
 * then the kind, the colour, and the entity's generation and index as uint32.
 */
export class Shapes {
  /**
   * @param {ArrayBuffer} buffer
   * @param {number} offset
   */
  constructor(buffer, offset) {
    this.floats = new Float64Array(buffer, offset);
    this.words = new Uint32Array(buffer, offset);
    this.length = this.floats.length / 6;
  }

  /** @param {number} i */
  entity(i) {
    const generation = this.words[12 * i + 10];
    return generation ? `${this.words[12 * i + 11]}v${generation}` : "";
  }

  /**
   * Returns left, top, right and bottom of everything, or null if there is nothing.
   * @param {{x: number, y: number}[]} labels
   */
  extent(labels) {
    const box = [Infinity, Infinity, -Infinity, -Infinity];
    /** @type {(x: number, y: number, r: number) => void} */
    const add = (x, y, r) => {
      box[0] = Math.min(box[0], x - r);
      box[1] = Math.min(box[1], y - r);
      box[2] = Math.max(box[2], x + r);
      box[3] = Math.max(box[3], y + r);
    };
    for (let i = 0; i < this.length; i++) {
      const kind = this.words[12 * i + 8], f = this.floats;
      add(f[6 * i], f[6 * i + 1], kind === CIRCLE ? Math.abs(f[6 * i + 2]) : 0);
      if (kind >= RECT) add(f[6 * i + 2], f[6 * i + 3], 0);
    }
    for (const label of labels) add(label.x, label.y, 0);
    return box[0] <= box[2] ? box : null;
  }
}

/** One shape at a time, in CSS pixels. Loading the next allocates nothing. */
export class Cursor {
  kind = DOT;
  color = 0;
  // The centre and radius of a dot or circle, or two corners or ends.
  x = 0.5;
  y = 0.5;
  radius = 0.5;
  x1 = 0.5;
  y1 = 0.5;

  /**
   * @param {Shapes} shapes
   * @param {import("./camera.js").Camera} camera
   * @param {number} dot the radius of a dot
   */
  constructor(shapes, camera, dot) {
    this.shapes = shapes;
    this.camera = camera;
    this.dot = dot;
  }

  /** @param {number} i */
  load(i) {
    const { floats, words } = this.shapes, camera = this.camera;
    this.kind = words[12 * i + 8];
    this.color = words[12 * i + 9];
    this.x = camera.screenX(floats[6 * i]);
    this.y = camera.screenY(floats[6 * i + 1]);
    if (this.kind <= CIRCLE) {
      this.radius = this.kind === DOT ? this.dot : Math.max(0.9, Math.abs(floats[6 * i + 2]) * camera.scale);
      return;
    }
    const x = camera.screenX(floats[6 * i + 2]), y = camera.screenY(floats[6 * i + 3]);
    if (this.kind === LINE) {
      this.x1 = x;
      this.y1 = y;
      return;
    }
    // A rectangle runs left to right, is at least a pixel wide, and ends just
    // off screen, as a canvas has only float32.
    const left = Math.max(-8, Math.min(this.x, x)), top = Math.max(-8, Math.min(this.y, y));
    this.x1 = Math.max(left + 1, Math.min(camera.width + 8, Math.max(this.x, x)));
    this.y1 = Math.max(top + 1, Math.min(camera.height + 8, Math.max(this.y, y)));
    this.x = left;
    this.y = top;
  }

  /** Returns the longer side of the shape's box. */
  size() {
    return this.kind <= CIRCLE ? 2 * this.radius : Math.max(Math.abs(this.x1 - this.x), Math.abs(this.y1 - this.y));
  }

  /**
   * Returns how far a point is from the shape: 0 inside it.
   * @param {number} x
   * @param {number} y
   */
  distance(x, y) {
    if (this.kind <= CIRCLE) return Math.max(0, Math.hypot(x - this.x, y - this.y) - this.radius);
    if (this.kind === RECT) return Math.hypot(Math.max(this.x - x, 0, x - this.x1), Math.max(this.y - y, 0, y - this.y1));
    const dx = this.x1 - this.x, dy = this.y1 - this.y;
    const along = Math.max(0, Math.min(1, ((x - this.x) * dx + (y - this.y) * dy) / (dx * dx + dy * dy) || 0));
    return Math.hypot(x - this.x - along * dx, y - this.y - along * dy);
  }

  /**
   * Adds the shape to the context's path.
   * @param {CanvasRenderingContext2D} ctx
   * @param {number} margin
   */
  outline(ctx, margin) {
    if (this.kind <= CIRCLE) {
      ctx.arc(this.x, this.y, this.radius + margin, 0, 2 * Math.PI);
    } else if (this.kind === RECT) {
      ctx.rect(this.x - margin, this.y - margin, this.x1 - this.x + 2 * margin, this.y1 - this.y + 2 * margin);
    } else {
      ctx.moveTo(this.x, this.y);
      ctx.lineTo(this.x1, this.y1);
    }
  }
}
