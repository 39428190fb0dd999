// Starts the Go client, gives it the keyboard, and shows the scenes that it returns.
import { Painter } from "./draw.js";

/** @typedef {import("./draw.js").Scene} Scene */
/** @typedef {{x: number, y: number, fire: boolean, dash: boolean}} Keys */

/** @param {string} selector */
const element = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));
const painter = new Painter(/** @type {HTMLCanvasElement} */ (element("canvas")));

const controls = new Map(Object.entries({
  ArrowLeft: "left", KeyA: "left", ArrowRight: "right", KeyD: "right", ArrowUp: "up", KeyW: "up",
  ArrowDown: "down", KeyS: "down", Space: "fire", ShiftLeft: "dash", ShiftRight: "dash",
}));
/** @type {Set<string>} */
const held = new Set();
/** Pressed since the last tick, so that a quick tap counts. @type {Set<string>} */
const tapped = new Set();

addEventListener("keydown", (e) => {
  if (controls.has(e.code) && !e.ctrlKey && !e.metaKey && !e.altKey) {
    e.preventDefault();
    held.add(e.code);
    tapped.add(e.code);
  }
});
addEventListener("keyup", (e) => held.delete(e.code));
addEventListener("blur", () => held.clear());
addEventListener("hashchange", () => location.reload());

/** @returns {Keys} */
function keys() {
  const on = new Set([...held, ...tapped].map((code) => controls.get(code)));
  tapped.clear();
  return { x: +on.has("right") - +on.has("left"), y: +on.has("down") - +on.has("up"), fire: on.has("fire"), dash: on.has("dash") };
}

/** @param {string} selector @param {string} text */
function say(selector, text) {
  if (element(selector).textContent !== text) element(selector).textContent = text;
}

/** @param {string} tag @param {Scene} scene @param {number} player */
function label(tag, scene, player) {
  const e = document.createElement(tag);
  e.textContent = player === scene.Player ? "You" : `P${player + 1}`;
  e.style.color = scene.Colors[player];
  return e;
}

let shownScores = "", shownAt = 0, secret = "", hash = "";

/** @param {Scene} scene */
function showText(scene) {
  const ranked = [...scene.Ships].sort((a, b) => b.Score - a.Score || a.Player - b.Player);
  const scores = `${scene.Player} ${ranked.map((s) => [s.Player, s.Score])}`;
  if (scores !== shownScores) {
    shownScores = scores;
    element("#scores").replaceChildren(...ranked.map((ship) => {
      const item = label("li", scene, ship.Player);
      item.classList.toggle("me", ship.Player === scene.Player);
      item.appendChild(document.createElement("b")).textContent = String(ship.Score);
      return item;
    }));
  }
  const news = element("#news");
  for (const hit of scene.News) {
    news.appendChild(document.createElement("li")).append(label("b", scene, hit.By), " shot down ", label("b", scene, hit.Player));
    if (news.childElementCount > 5) news.firstElementChild?.remove();
  }
  const { Field: field, Stats: stats } = scene;
  const winner = field.Winner === scene.Player ? "You win the round" : `P${field.Winner + 1} wins the round`;
  say("#banner", scene.Ended || (!stats.Playing ? "Reconnecting…" : field.Pause > 0 ? winner : ""));
  hash = scene.Confirmed.at(-1)?.Hash ?? hash;
  if (performance.now() - shownAt > 250 || scene.Ended) {
    shownAt = performance.now();
    say("#stats", [
      `round trip ${Math.round(stats.RTT / 1e6)} ms`, `delay ${stats.Delay}`, `rollback ${stats.Depth}`,
      `${((stats.Up + stats.Down) / 1024).toFixed(1)} KiB/s`, `tick ${stats.Confirmed} hash ${hash.slice(0, 8)}`,
    ].join(" · "));
  }
}

/** @param {(keys: () => Keys) => string} update */
function start(update) {
  let updated = 0;
  const step = () => {
    updated = performance.now();
    const scene = /** @type {Scene} */ (JSON.parse(update(keys)));
    if (scene.Secret !== secret) sessionStorage.setItem("secret", secret = scene.Secret);
    showText(scene);
    dispatchEvent(new CustomEvent("scene", { detail: scene }));
    return scene;
  };
  // A hidden tab gets no frames, and a slow machine too few.
  const timer = setInterval(() => performance.now() - updated > 25 && step(), 15);
  requestAnimationFrame(function frame(now) {
    const scene = step();
    painter.paint(scene, now);
    if (scene.Ended) clearInterval(timer);
    else requestAnimationFrame(frame);
  });
  addEventListener("scene", (e) => painter.react(/** @type {CustomEvent<Scene>} */ (e).detail));
}

/** @param {string} why */
const failed = (why) => say("#banner", why);

// The token is in the fragment, which a browser sends to nobody.
const options = new URLSearchParams(location.hash.slice(1));
const globals = /** @type {any} */ (globalThis);
globals.arena = {
  url: new URL("match", location.href).href.replace(/^http/, "ws"),
  token: options.get("token") ?? "",
  watch: options.has("watch"),
  secret: sessionStorage.getItem("secret") ?? "", // so that a reload keeps the ship
  start, failed,
};
const go = new globals.Go();
WebAssembly.instantiateStreaming(fetch("main.wasm"), go.importObject)
  .then(({ instance }) => go.run(instance))
  .catch((err) => failed(String(err)));
