const grouped = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 21 });

/** @param {number} n */
export const count = (n) => grouped.format(n);

/** @param {number} n at least 0 */
const threeDigits = (n) => n.toFixed(n >= 99.95 ? 0 : n >= 9.995 ? 1 : 2);

/** @param {number} n */
export function bytes(n) {
  if (n < 1024) return `${n} B`;
  const power = Math.min(4, Math.floor(Math.log2(n) / 10));
  return `${threeDigits(n / 1024 ** power)} ${"KMGT"[power - 1]}iB`;
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds >= 1) return `${threeDigits(seconds)} s`;
  return seconds >= 1e-3 ? `${threeDigits(seconds * 1e3)} ms` : `${threeDigits(seconds * 1e6)} µs`;
}

/** @param {number} seconds of simulated time */
export function clock(seconds) {
  const hundredths = Math.floor(seconds * 100 + 1e-6), minutes = Math.floor(hundredths / 6000);
  const rest = ((hundredths % 6000) / 100).toFixed(2).padStart(5, "0");
  return minutes < 60 ? `${minutes}:${rest}` : `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}:${rest}`;
}

/**
 * Writes n to at most that many digits, with an exponent if it is far from 1.
 * @param {number} n
 * @param {number} digits
 */
export function rounded(n, digits) {
  const short = Number(n.toPrecision(Math.max(1, Math.min(17, digits)))), size = Math.abs(short);
  return size !== 0 && (size < 1e-4 || size >= 1e12) ? short.toExponential() : count(short + 0);
}

/**
 * Writes a mark on an axis with the digits that tell it from its neighbours.
 * @param {number} n
 * @param {number} step
 */
export function mark(n, step) {
  const size = Math.abs(n);
  if (size < step / 2) return "0";
  const digits = Math.floor(Math.log10(size)) - Math.floor(Math.log10(step)) + 1;
  if (size < 1e12 && step >= 1e4 && size >= 1e6) return `${rounded(n / 1e6, digits)}M`;
  return size < 1e6 && step >= 1e3 ? `${rounded(n / 1e3, digits)}k` : rounded(n, digits);
}

/**
 * Returns the least of 1, 2, 5, 10, 20... or 0.5, 0.2... that is at least n.
 * @param {number} n
 */
export function niceStep(n) {
  const power = 10 ** Math.floor(Math.log10(n));
  return power * ([1, 2, 5].find((m) => m * power >= n) ?? 10);
}

/**
 * Returns the multiples of step from low to high, at most 200 of them.
 * @param {number} low
 * @param {number} high
 * @param {number} step
 */
export function multiples(low, high, step) {
  const first = Math.ceil(low / step), length = Math.min(200, Math.floor(high / step) - first + 1);
  return Array.from({ length }, (_, i) => (first + i) * step);
}
