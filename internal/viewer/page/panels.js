import { byId, list, make, setText } from "./dom.js";
import { bytes, count, duration } from "./format.js";

/**
 * @typedef {import("./protocol.js").Frame} Frame
 * @typedef {import("./protocol.js").Field} Field
 * @typedef {import("./protocol.js").Group} Group
 * @typedef {import("./protocol.js").Problem} Problem
 * @typedef {{name: string, note: string, share: number, cells: string[], title: string}} Row
 */

/** The side panels, and the problems that are shown over the world. */
export class Panels {
  /** @type {Set<string>} */
  dismissed = new Set();

  /**
   * @param {Group} params
   * @param {(entity: string) => void} select
   */
  constructor(params, select) {
    this.components = groups("components", select);
    this.resources = groups("resources", select);
    this.inputs = groups("inputs", select);
    this.systems = table("systems");
    this.stores = table("stores");
    this.problems = list(byId("problems"), () => this.problemRow());
    groups("params", select)([params]);
    showPanel("params", params.fields);
  }

  /** @param {Frame} frame */
  show(frame) {
    const status = frame.noEntity || (frame.entity ? describe(frame.entity) : "");
    byId("status").hidden = !status;
    setText(byId("status"), status);
    this.components(frame.entity?.components ?? null);
    this.resources(frame.resources);
    showPanel("resources", frame.resources);
    this.inputs(frame.inputs);
    showPanel("inputs", frame.inputs);
    this.problems(frame.problems);

    const systems = frame.systems ?? [], slowest = Math.max(...systems.map((s) => s.seconds));
    setText(byId("systems-total"), `${duration(sum(systems.map((s) => s.seconds)))} per tick`);
    this.systems(systems.map((s) => ({
      name: s.name, note: "", share: s.seconds / slowest, cells: [duration(s.seconds), s.hash.slice(0, 8) || "–"],
      title: `${s.name}\n${s.hash || "did not run in this tick"}`,
    })));

    const stores = frame.stores.filter((s) => s.bytes > 0 || s.len > 0), largest = Math.max(...stores.map((s) => s.bytes));
    setText(byId("stores-total"), bytes(sum(stores.map((s) => s.bytes))));
    this.stores(stores.map((s) => ({
      name: s.name || "entity IDs", note: s.name && s.class !== "component" ? s.class.replace(" of", "") : "",
      share: s.bytes / largest, cells: [count(s.len), bytes(s.bytes)], title: `${s.class} ${s.name}\n${s.hash}`,
    })));
  }

  /** @returns {[HTMLElement, (problem: Problem) => void]} */
  problemRow() {
    const title = make("h2"), message = make("p"), stack = make("pre"), close = make("button", "icon", "×");
    const details = make("details", "", make("summary", "", "Stack"), stack);
    const row = make("div", "problem", title, message, details, close);
    let key = "";
    close.ariaLabel = "Dismiss";
    close.onclick = () => {
      this.dismissed.add(key);
      row.hidden = true;
    };
    return [row, (problem) => {
      row.hidden = this.dismissed.has((key = problem.title + problem.message));
      details.hidden = !problem.stack;
      setText(title, problem.title);
      setText(message, problem.message);
      setText(stack, problem.stack);
    }];
  }
}

/** @param {number[]} numbers */
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

/**
 * Hides the panel around an element while it has nothing to show.
 * @param {string} id
 * @param {unknown[] | null} items
 */
function showPanel(id, items) {
  byId(id).parentElement?.toggleAttribute("hidden", !items?.length);
}

/** @param {import("./protocol.js").Entity} entity */
function describe({ id, status, by, components }) {
  if (status === "absent") return `${id} is not alive at this tick.`;
  if (status !== "alive") return `${id} was ${status} in this tick by ${by}.`;
  return components ? "" : `${id} has no components.`;
}

/**
 * @param {string} id
 * @param {(entity: string) => void} select
 */
function groups(id, select) {
  return list(byId(id), () => {
    const name = make("b"), change = make("small"), body = make("div"), fields = list(body, () => fieldRow(select));
    const row = make("div", "", make("p", "", name, change), body);
    return [row, /** @param {Group} group */ (group) => {
      row.className = `group ${group.change}`;
      setText(name, group.name);
      setText(change, (change.title = group.change + (group.change && group.by ? ` by ${group.by.join(", ")}` : "")));
      fields(group.fields);
    }];
  });
}

/**
 * @param {(entity: string) => void} select
 * @returns {[HTMLElement, (field: Field) => void]}
 */
function fieldRow(select) {
  const path = make("span"), before = make("del"), value = make("a");
  value.onclick = (event) => {
    event.preventDefault();
    if (value.hasAttribute("href")) select(value.textContent ?? "");
  };
  return [make("div", "field", path, make("span", "", before, value)), (field) => {
    setText(path, field.path || "value");
    setText(before, field.before);
    setText(value, field.value);
    value.toggleAttribute("href", field.link);
  }];
}

/** @param {string} id */
function table(id) {
  return list(byId(id), () => {
    const name = make("span"), note = make("small"), bar = make("i"), cells = [make("td"), make("td")];
    const row = make("tr", "", make("td", "", name, note), make("td", "", bar), ...cells);
    return [row, /** @param {Row} item */ (item) => {
      row.title = item.title;
      setText(name, item.name);
      setText(note, item.note);
      bar.style.width = `${100 * (item.share || 0)}%`;
      cells.forEach((cell, i) => setText(cell, item.cells[i]));
    }];
  });
}
