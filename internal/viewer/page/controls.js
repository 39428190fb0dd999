import { byId, typed } from "./dom.js";

const ZOOM = 1.6, PAN = 90; // per press

/**
 * Connects the buttons, the two text boxes and the keyboard.
 * @param {import("./main.js").App} app
 */
export function connect(app) {
  const { world } = app, help = typed("help", HTMLDialogElement), speed = typed("speed", HTMLSelectElement);
  const find = typed("find", HTMLInputElement), tick = typed("tick", HTMLInputElement);

  /** @param {number} ticks */
  const step = (ticks) => app.send({ do: "step", value: ticks });
  /** @param {number} to */
  const seek = (to) => app.send({ do: "seek", value: to });
  /** @param {number} by */
  const shift = (by) => {
    speed.selectedIndex = Math.max(0, Math.min(speed.length - 1, speed.selectedIndex + by));
    app.send({ do: "speed", value: Number(speed.value) });
  };
  const buttons = {
    play: () => app.send({ do: app.playing ? "pause" : "play" }),
    start: () => seek(0),
    back: () => step(-1),
    forward: () => step(1),
    end: () => seek(app.timeline.last),
    "zoom-in": () => world.zoom(ZOOM),
    "zoom-out": () => world.zoom(1 / ZOOM),
    fit: () => world.fit(),
    follow: () => world.follow(!world.following && app.selected !== ""),
    "show-help": () => (help.open ? help.close() : help.showModal()),
  };
  for (const [id, action] of Object.entries(buttons)) {
    byId(id).addEventListener("click", (event) => {
      action();
      if (event.detail > 0) byId(id).blur(); // after a click, Space is play again
    });
  }
  speed.addEventListener("change", () => shift(0));
  help.addEventListener("click", () => help.close());

  find.addEventListener("focus", () => find.select());
  find.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    find.blur();
    app.select(find.value.trim());
  });
  tick.addEventListener("focus", () => tick.select());
  tick.addEventListener("blur", () => {
    tick.ariaInvalid = "false";
    app.refresh();
  });
  tick.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    const digits = tick.value.replace(/[,_\s]/g, "");
    tick.ariaInvalid = String(!/^\d+$/.test(digits) || !Number.isSafeInteger(Number(digits)));
    if (tick.ariaInvalid === "true") return;
    app.send({ do: "pause" });
    seek(Number(digits));
    tick.blur();
  });

  /** @type {Record<string, (event: KeyboardEvent) => void>} */
  const keys = {
    " ": buttons.play,
    arrowleft: (event) => step(event.shiftKey ? -app.info.rate : -1),
    arrowright: (event) => step(event.shiftKey ? app.info.rate : 1),
    home: buttons.start,
    end: buttons.end,
    g: () => tick.focus(),
    "[": () => shift(-1),
    "]": () => shift(1),
    w: () => world.pan(0, PAN),
    a: () => world.pan(PAN, 0),
    s: () => world.pan(0, -PAN),
    d: () => world.pan(-PAN, 0),
    "+": buttons["zoom-in"],
    "=": buttons["zoom-in"],
    "-": buttons["zoom-out"],
    f: buttons.fit,
    c: buttons.follow,
    "/": () => {
      find.closest("details")?.setAttribute("open", "");
      find.focus();
    },
    "?": buttons["show-help"],
    escape: () => (help.open ? help.close() : app.select("")),
  };
  document.addEventListener("keydown", (event) => {
    const { target } = event, action = keys[event.key.toLowerCase()];
    if (target instanceof HTMLInputElement) {
      if (event.key === "Escape") target.blur();
      return;
    }
    const presses = event.key === " " && target instanceof Element && target.matches("button, summary:focus-visible");
    // Some layouts need AltGr, which is Ctrl and Alt, for the brackets.
    const browsers = event.metaKey || event.ctrlKey !== event.altKey && !"[]".includes(event.key);
    if (!action || presses || browsers) return;
    event.preventDefault();
    action(event);
  });
}
