// Whatever comes from a simulation reaches the page through setText, and so is
// never read as markup.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
export function typed(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page lacks #${id}`);
  return found;
}

/** @param {string} id */
export const byId = (id) => typed(id, HTMLElement);

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function make(tag, className = "", ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/**
 * Leaves unchanged text alone, so that the user can select it.
 * @param {Node} node
 * @param {string} text
 */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/**
 * Returns a function that shows a list in parent. It keeps each row's elements
 * from one call to the next, so that a click is not lost between two frames.
 * @template T
 * @param {HTMLElement} parent
 * @param {() => [HTMLElement, (item: T) => void]} newRow the row, and how to fill it in
 * @returns {(items: T[] | null) => void}
 */
export function list(parent, newRow) {
  /** @type {[HTMLElement, (item: T) => void][]} */
  const rows = [];
  return (items) => {
    for (const [element] of rows.splice(items?.length ?? 0)) element.remove();
    items?.forEach((item, i) => {
      if (i === rows.length) parent.append((rows[i] = newRow())[0]);
      rows[i][1](item);
    });
  };
}

/**
 * Clears a canvas, and returns a context that draws on it in CSS pixels.
 * @param {HTMLCanvasElement} canvas
 */
export function surface(canvas) {
  const width = canvas.clientWidth, height = canvas.clientHeight, ratio = Math.min(devicePixelRatio, 2);
  const across = Math.max(1, Math.round(width * ratio)), down = Math.max(1, Math.round(height * ratio));
  if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
  const ctx = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  ctx.setTransform(ratio, 0, 0, ratio, 0, 0);
  ctx.clearRect(0, 0, width + 1, height + 1);
  return { ctx, width, height, ratio };
}

/**
 * Calls fn with the pointer's distance from the left edge while it is held down.
 * @param {HTMLElement} element
 * @param {(x: number) => void} fn
 * @param {() => void} release
 */
export function onScrub(element, fn, release) {
  /** @param {PointerEvent} event */
  const report = (event) => fn(event.clientX - element.getBoundingClientRect().left);
  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    report(event);
  });
  element.addEventListener("pointermove", (event) => element.hasPointerCapture(event.pointerId) && report(event));
  element.addEventListener("lostpointercapture", release);
}

const style = getComputedStyle(document.documentElement);

/** The colours and the font of style.css, for canvases. */
export const theme = Object.fromEntries(
  ["stage", "panel", "line", "text", "dim", "accent", "changed", "sans"].map((name) => [name, style.getPropertyValue(`--${name}`)]),
);
