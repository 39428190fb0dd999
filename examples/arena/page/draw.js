// Draws a scene on the canvas. Nothing here reaches the simulation, so it is free
// to use the wall clock and Math.random.

/** @typedef {{X: number, Y: number}} Vec */
/** @typedef {{Player: number, By: number, Fatal: boolean}} Hit */
/** @typedef {{Player: number, Pos: Vec, Facing: Vec, Thrusting: boolean, Health: number, Score: number, Shield: number}} Ship */
/**
 * @typedef {object} Scene
 * @property {number} Width
 * @property {number} Height
 * @property {string[]} Colors
 * @property {{Pillars: {Pos: Vec, Radius: number}[], Winner: number, Pause: number}} Field
 * @property {Ship[]} Ships
 * @property {{Player: number, Pos: Vec, Vel: Vec}[]} Shots
 * @property {number} Player
 * @property {string} Secret
 * @property {{Playing: boolean, Confirmed: number, RTT: number, Delay: number, Depth: number, Up: number, Down: number}} Stats
 * @property {string} Ended
 * @property {Hit[]} Sparks
 * @property {Hit[]} News
 * @property {{Tick: number, Hash: string}[]} Confirmed
 */
/** @typedef {{x: number, y: number, vx: number, vy: number, life: number, color: string}} Spark */
/** @typedef {CanvasRenderingContext2D} Context */

const maxSparks = 1000;

/** @param {HTMLCanvasElement} canvas */
const context = (canvas) => /** @type {Context} */ (canvas.getContext("2d"));

/** @param {Context} c @param {number} x @param {number} y @param {number} radius */
function circle(c, x, y, radius) {
  c.beginPath();
  c.arc(x, y, radius, 0, 2 * Math.PI);
}

/** Strokes the path with a halo, which is far cheaper than a shadow.
 * @param {Context} c @param {string} color @param {number} width */
function neon(c, color, width) {
  for (const [alpha, extra] of /** @type {const} */ ([["14", 12], ["30", 5], ["", 0]])) {
    c.strokeStyle = color + alpha;
    c.lineWidth = width + extra;
    c.stroke();
  }
}

/** @param {Context} c @param {number[]} points */
function path(c, ...points) {
  c.beginPath();
  for (let i = 0; i < points.length; i += 2) c.lineTo(points[i], points[i + 1]);
}

export class Painter {
  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    this.floor = document.createElement("canvas");
    this.floorKey = "";
    /** @type {Spark[]} */
    this.sparks = [];
    this.last = 0;
  }

  /** @param {Vec} at @param {number} angle @param {number} speed @param {number} life @param {string} color */
  spark(at, angle, speed, life, color) {
    if (this.sparks.length < maxSparks) {
      this.sparks.push({ x: at.X, y: at.Y, vx: speed * Math.cos(angle), vy: speed * Math.sin(angle), life, color });
    }
  }

  /** Bursts once for each hit. @param {Scene} scene */
  react(scene) {
    for (const hit of document.hidden ? [] : scene.Sparks) {
      const ship = scene.Ships.find((s) => s.Player === hit.Player);
      for (let i = 0; ship && i < (hit.Fatal ? 70 : 12); i++) {
        const color = i % 4 ? scene.Colors[hit.Player] : "#ffffff";
        this.spark(ship.Pos, Math.random() * 7, 60 + Math.random() * (hit.Fatal ? 420 : 220), 0.3 + Math.random() * 0.7, color);
      }
    }
  }

  /** @param {Scene} scene @param {number} now in milliseconds */
  paint(scene, now) {
    const { canvas, floor } = this, c = context(canvas);
    const width = Math.max(1, Math.round(canvas.clientWidth * devicePixelRatio));
    const height = Math.max(1, Math.round(canvas.clientHeight * devicePixelRatio));
    const scale = Math.min(width / (scene.Width + 24), height / (scene.Height + 24));
    const view = new DOMMatrix([scale, 0, 0, scale, (width - scale * scene.Width) / 2, (height - scale * scene.Height) / 2]);
    const key = JSON.stringify([width, height, scene.Field.Pillars]);
    if (key !== this.floorKey) {
      this.floorKey = key;
      canvas.width = floor.width = width;
      canvas.height = floor.height = height;
      paintFloor(context(floor), view, scene);
    }
    c.resetTransform();
    c.drawImage(floor, 0, 0);
    c.setTransform(view);
    c.lineCap = c.lineJoin = "round";
    this.paintSparks(c, Math.min((now - this.last) / 1000, 0.1));
    this.last = now;
    for (const { Player, Pos, Vel } of scene.Shots) {
      path(c, Pos.X - 1.6 * Vel.X, Pos.Y - 1.6 * Vel.Y, Pos.X, Pos.Y);
      neon(c, scene.Colors[Player], 3.5);
    }
    for (const ship of scene.Ships) {
      if (ship.Health > 0) this.paintShip(c, ship, scene.Colors[ship.Player], ship.Player === scene.Player);
    }
  }

  /** @param {Context} c @param {number} dt in seconds */
  paintSparks(c, dt) {
    this.sparks = this.sparks.filter((s) => (s.life -= dt) > 0);
    const drag = Math.exp(-3 * dt);
    c.lineWidth = 2.5;
    for (const s of this.sparks) {
      s.x += (s.vx *= drag) * dt;
      s.y += (s.vy *= drag) * dt;
      c.globalAlpha = Math.min(1, 2 * s.life);
      c.strokeStyle = s.color;
      path(c, s.x, s.y, s.x - s.vx * 0.03, s.y - s.vy * 0.03);
      c.stroke();
    }
    c.globalAlpha = 1;
  }

  /** @param {Context} c @param {Ship} ship @param {string} color @param {boolean} mine */
  paintShip(c, ship, color, mine) {
    const angle = Math.atan2(ship.Facing.Y, ship.Facing.X);
    c.save();
    c.translate(ship.Pos.X, ship.Pos.Y);
    for (let i = 0; i < 3; i++) {
      c.fillStyle = i < ship.Health ? color : "#ffffff22";
      c.fillRect(-16 + 11 * i, 31, 9, 3);
    }
    if (mine) {
      path(c, -6, -41, 6, -41, 0, -33);
      c.fillStyle = "#ffffff";
      c.fill();
    }
    if (ship.Shield > 0) {
      circle(c, 0, 0, 26);
      c.globalAlpha = Math.min(0.7, ship.Shield / 40);
      neon(c, color, 1);
      c.globalAlpha = 1;
    }
    c.rotate(angle);
    if (ship.Thrusting) {
      path(c, -10, -5, -22 - 9 * Math.random(), 0, -10, 5);
      c.fillStyle = "#ffe9b8";
      c.fill();
      this.spark(ship.Pos, angle + Math.PI + (Math.random() - 0.5) * 0.7, 70, 0.35, color);
    }
    path(c, 21, 0, -14, 15, -8, 0, -14, -15);
    c.closePath();
    c.fillStyle = "#0d1330";
    c.fill();
    neon(c, color, 2.5);
    circle(c, 3, 0, 3);
    c.fillStyle = color;
    c.fill();
    c.restore();
  }
}

/** @param {Context} c @param {DOMMatrix} view @param {Scene} scene */
function paintFloor(c, view, { Width, Height, Field }) {
  c.fillStyle = "#070a16";
  c.fillRect(0, 0, c.canvas.width, c.canvas.height);
  c.setTransform(view);
  c.fillStyle = "#0e1430";
  c.fillRect(0, 0, Width, Height);
  c.beginPath();
  for (let x = 0; x < Width; x += 60) c.rect(x, 0, 0, Height);
  for (let y = 0; y < Height; y += 60) c.rect(0, y, Width, 0);
  c.strokeStyle = "#182148";
  c.stroke();
  circle(c, Width / 2, Height / 2, 180);
  c.strokeStyle = "#222d60";
  c.stroke();
  c.beginPath();
  c.roundRect(0, 0, Width, Height, 8);
  neon(c, "#5b6fe0", 2);
  for (const { Pos, Radius } of Field.Pillars) {
    circle(c, Pos.X, Pos.Y, Radius);
    c.fillStyle = "#151d45";
    c.fill();
    neon(c, "#5b6fe0", 2);
    circle(c, Pos.X, Pos.Y, Radius - 12);
    c.strokeStyle = "#2c3878";
    c.stroke();
  }
}
