const MIN_SCALE = 1e-30, MAX_SCALE = 1e30;

/** Maps world units to the CSS pixels of a canvas. */
export class Camera {
  x = 0; // the world's point in the centre
  y = 0;
  scale = 1; // pixels per unit
  signX = 1; // -1 where the world's axis runs against the screen's
  signY = 1;
  width = 1;
  height = 1;

  /** @param {number} x */
  screenX(x) {
    return (x - this.x) * this.scale * this.signX + this.width / 2;
  }

  /** @param {number} y */
  screenY(y) {
    return (y - this.y) * this.scale * this.signY + this.height / 2;
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  toWorld(x, y) {
    return [this.x + ((x - this.width / 2) / this.scale) * this.signX, this.y + ((y - this.height / 2) / this.scale) * this.signY];
  }

  /** Returns the least and greatest x and y on screen, with a margin for dots at the edge. */
  view() {
    const across = (this.width / 2 + 12) / this.scale, down = (this.height / 2 + 12) / this.scale;
    return [this.x - across, this.y - down, this.x + across, this.y + down];
  }

  /** @param {number[]} bounds left, top, right and bottom */
  fit([left, top, right, bottom]) {
    this.x = left / 2 + right / 2;
    this.y = top / 2 + bottom / 2;
    this.signX = right < left ? -1 : 1;
    this.signY = bottom < top ? -1 : 1;
    const scale = 0.94 * Math.min(this.width / Math.abs(right - left), this.height / Math.abs(bottom - top));
    this.setScale(Number.isFinite(scale) ? scale : 20);
  }

  /** @param {number} scale */
  setScale(scale) {
    // Any nearer, and neighbouring pixels would have the same coordinates.
    const finest = 1e14 / Math.max(Math.abs(this.x), Math.abs(this.y));
    this.scale = Math.max(MIN_SCALE, Math.min(scale, finest, MAX_SCALE));
  }

  /**
   * Moves the picture by so many pixels.
   * @param {number} dx
   * @param {number} dy
   */
  pan(dx, dy) {
    this.x -= (dx / this.scale) * this.signX;
    this.y -= (dy / this.scale) * this.signY;
  }

  /**
   * Zooms around a point on screen.
   * @param {number} factor
   * @param {number} x
   * @param {number} y
   */
  zoom(factor, x, y) {
    const [worldX, worldY] = this.toWorld(x, y);
    this.setScale(this.scale * factor);
    this.pan(x - this.screenX(worldX), y - this.screenY(worldY));
  }
}
