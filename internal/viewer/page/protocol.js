// The other side of frame.go. Go writes an empty list as null.

/**
 * @typedef {{path: string, value: string, before: string, link: boolean}} Field
 * @typedef {{name: string, change: string, by: string[] | null, fields: Field[] | null}} Group
 * @typedef {{id: string, status: "alive" | "spawned" | "despawned" | "absent", by: string, components: Group[] | null}} Entity
 * @typedef {{x: number, y: number, color: number, text: string, entity: string}} Label
 * @typedef {{inView: number, bounds: number[] | null, focus: number[] | null, labels: Label[] | null}} Picture
 * @typedef {{first: number, stride: number, low: ((number | null)[] | null)[], high: ((number | null)[] | null)[]}} Series
 * @typedef {{title: string, message: string, stack: string}} Problem
 * @typedef {{do: "play" | "pause" | "step" | "seek" | "speed", value?: number}} Command
 * @typedef {{commands: Command[], view: number[] | null, entity: string, plots: boolean, have: number}} Request
 *
 * @typedef {object} Info
 * @property {string} run
 * @property {string} name
 * @property {string} summary
 * @property {string} seed
 * @property {number} rate
 * @property {string} file
 * @property {boolean} replay
 * @property {boolean} draws
 * @property {string[] | null} metrics
 * @property {Group} params
 *
 * @typedef {object} Frame
 * @property {string} run
 * @property {number} serial
 * @property {number} tick
 * @property {string} hash
 * @property {number} entities
 * @property {number} first
 * @property {number} reached
 * @property {number} target
 * @property {boolean} playing
 * @property {boolean} seeking
 * @property {number} speed
 * @property {number} cost
 * @property {number[]} checkpoints
 * @property {number} memory
 * @property {number} budget
 * @property {Picture} picture
 * @property {Entity | null} entity
 * @property {string} noEntity
 * @property {Group[] | null} resources
 * @property {Group[] | null} inputs
 * @property {string[] | null} metrics
 * @property {Series | null} plots
 * @property {{name: string, seconds: number, hash: string}[] | null} systems
 * @property {{class: string, name: string, len: number, bytes: number, hash: string}[]} stores
 * @property {Problem[] | null} problems
 */

import { Shapes } from "./shapes.js";

/** @param {Response} response */
async function checked(response) {
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** @returns {Promise<Info>} */
export async function fetchInfo() {
  return (await checked(await fetch("info"))).json();
}

/**
 * Returns null if nothing has changed since the frame that the request names.
 * @param {Request} request
 * @returns {Promise<{frame: Frame, shapes: Shapes} | null>}
 */
export async function fetchFrame(request) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(request) };
  const response = await checked(await fetch("frame", options));
  if (response.status === 204) return null;
  const buffer = await response.arrayBuffer();
  const length = new DataView(buffer).getUint32(0, true);
  const frame = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 8, length)));
  return { frame, shapes: new Shapes(buffer, 8 + length) };
}
