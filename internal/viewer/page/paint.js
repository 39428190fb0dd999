import { CIRCLE, LINE, RECT } from "./shapes.js";

/** @typedef {import("./shapes.js").Cursor} Cursor */

// Each call of a canvas costs microseconds, which is too slow for a crowd. So
// among more than CROWD shapes, those under SMALL pixels are written straight
// into an image, which is laid over the others.
const CROWD = 2500, SMALL = 16;

/** @param {number} color transparency, red, green and blue */
export function css(color) {
  return `#${(((color << 8) | (255 - (color >>> 24))) >>> 0).toString(16).padStart(8, "0")}`;
}

export class Painter {
  layer = document.createElement("canvas");
  image = new ImageData(1, 1);
  pixels = new Uint32Array(1); // of the image
  color = 0; // the present shape's, as in pixels but without alpha
  opacity = 1;

  /**
   * @param {CanvasRenderingContext2D} ctx
   * @param {number} ratio device pixels per CSS pixel
   * @param {Cursor} shape
   */
  paint(ctx, ratio, shape) {
    const total = shape.shapes.length, crowded = total > CROWD;
    if (crowded) this.clear(ctx.canvas.width, ctx.canvas.height);
    let color = -1;
    ctx.lineWidth = 1.2;
    for (let i = 0; i < total; i++) {
      shape.load(i);
      if (crowded && shape.size() < SMALL) {
        this.plot(shape, ratio);
        continue;
      }
      if (shape.color !== color) ctx.fillStyle = ctx.strokeStyle = css((color = shape.color));
      ctx.beginPath();
      shape.outline(ctx, 0);
      if (shape.kind === LINE) ctx.stroke();
      else ctx.fill();
    }
    if (crowded) {
      this.layer.getContext("2d")?.putImageData(this.image, 0, 0);
      ctx.drawImage(this.layer, 0, 0, this.layer.width / ratio, this.layer.height / ratio);
    }
  }

  /**
   * @param {number} width
   * @param {number} height
   */
  clear(width, height) {
    if (this.image.width === width && this.image.height === height) {
      this.pixels.fill(0);
      return;
    }
    Object.assign(this.layer, { width, height });
    this.image = new ImageData(width, height);
    this.pixels = new Uint32Array(this.image.data.buffer);
  }

  /**
   * Writes a small shape into the image, with smooth edges.
   * @param {Cursor} shape
   * @param {number} ratio
   */
  plot(shape, ratio) {
    const { kind, color } = shape, { width, height } = this.image;
    this.color = ((color & 255) << 16) | (color & 0xff00) | ((color >> 16) & 255);
    this.opacity = 255 - (color >>> 24);
    const round = kind <= CIRCLE, reach = (round ? shape.radius : kind === RECT ? 0 : 0.6) * ratio + 0.5;
    const x0 = shape.x * ratio, y0 = shape.y * ratio;
    const x1 = round ? x0 : shape.x1 * ratio, y1 = round ? y0 : shape.y1 * ratio;
    const left = Math.max(0, Math.round(Math.min(x0, x1) - reach)), right = Math.min(width, Math.round(Math.max(x0, x1) + reach));
    const top = Math.max(0, Math.round(Math.min(y0, y1) - reach)), bottom = Math.min(height, Math.round(Math.max(y0, y1) + reach));
    const dx = x1 - x0, dy = y1 - y0, inverse = dx === 0 && dy === 0 ? 0 : 1 / (dx * dx + dy * dy);
    for (let y = top; y < bottom; y++) {
      for (let x = left; x < right; x++) {
        let cover;
        if (kind === RECT) {
          cover = Math.max(0, Math.min(x + 1, x1) - Math.max(x, x0)) * (Math.min(y + 1, y1) - Math.max(y, y0));
        } else {
          let u = x + 0.5 - x0, v = y + 0.5 - y0;
          if (!round) {
            const along = Math.max(0, Math.min(1, (u * dx + v * dy) * inverse));
            u -= along * dx;
            v -= along * dy;
          }
          cover = reach - Math.sqrt(u * u + v * v);
        }
        if (cover > 0) this.blend(y * width + x, cover < 1 ? (cover * this.opacity) | 0 : this.opacity);
      }
    }
  }

  /**
   * @param {number} i
   * @param {number} alpha from 0 to 255
   */
  blend(i, alpha) {
    const under = this.pixels[i] | 0, color = this.color;
    if (under >>> 24 === 0 || alpha === 255) {
      this.pixels[i] = color | (alpha << 24);
      return;
    }
    const total = alpha + ((((under >>> 24) * (255 - alpha)) / 255) | 0), share = ((alpha << 8) / total) | 0;
    const redBlue = (Math.imul(color & 0xff00ff, share) + Math.imul(under & 0xff00ff, 256 - share)) >>> 8;
    const green = ((color & 0xff00) * share + (under & 0xff00) * (256 - share)) >>> 8;
    this.pixels[i] = (redBlue & 0xff00ff) | (green & 0xff00) | (total << 24);
  }
}
