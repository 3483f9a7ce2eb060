/** Solves x = b + Px for a Markov chain that is sure to be left, by van der Vorst's BiCGSTAB over Gauss-Seidel sweeps. */
import type { Pass } from '../../explore/limits.js';

/** The rows of P, without its diagonal. */
export interface Chain {
  readonly first: Int32Array;
  readonly targets: Int32Array;
  readonly weights: Float64Array;
}

const [MOST_STALLS, SWEEPS_AFTER_STALL, LEAST_ROUNDS] = [8, 200, 100];

function sweep({ first, targets, weights }: Chain, x: Float64Array, b?: Float64Array): void {
  for (let row = 0; row < x.length; row++) {
    let sum = b ? b[row] : 0;
    for (let k = first[row]; k < first[row + 1]; k++) sum += weights[k] * x[targets[k]];
    x[row] = sum;
  }
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

function addTo(a: Float64Array, factor: number, b: Float64Array): void {
  for (let k = 0; k < a.length; k++) a[k] += factor * b[k];
}

function largest(a: Float64Array): number {
  let most = 0;
  for (let k = 0; k < a.length; k++) most = Math.max(most, Math.abs(a[k]));
  return most;
}

/** Puts into `change` what one sweep would take off `x`. */
function excess(chain: Chain, x: Float64Array, change: Float64Array, b?: Float64Array): void {
  change.set(x);
  sweep(chain, change, b);
  for (let k = 0; k < x.length; k++) change[k] = x[k] - change[k];
}

/** What to take off a guess whose excess is `r`. */
function* correction(chain: Chain, r: Float64Array, tolerance: number): Pass<Float64Array> {
  const [d, v, t] = [0, 1, 2].map(() => new Float64Array(r.length));
  const [shadow, p] = [r.slice(), r.slice()];
  let rho = dot(shadow, r);
  for (let round = 0; round < LEAST_ROUNDS + 4 * r.length; round++) {
    if (r.length > LEAST_ROUNDS) yield;
    excess(chain, p, v);
    const alpha = rho / dot(shadow, v);
    if (!Number.isFinite(alpha)) break;
    addTo(d, alpha, p);
    addTo(r, -alpha, v);
    excess(chain, r, t);
    const omega = dot(t, r) / dot(t, t);
    if (!Number.isFinite(omega)) break;
    addTo(d, omega, r);
    addTo(r, -omega, t);
    if (!(largest(r) > tolerance)) break;
    const earlier = rho;
    rho = dot(shadow, r);
    const beta = (rho / earlier) * (alpha / omega);
    for (let k = 0; k < p.length; k++) p[k] = r[k] + beta * (p[k] - omega * v[k]);
  }
  return d;
}

/** Improves `x` until a sweep changes it by less than `tolerance`, or rounding lets it get no better. */
export function* solveChain(chain: Chain, b: Float64Array, x: Float64Array, tolerance: number): Pass {
  const r = new Float64Array(x.length);
  const errorOf = (guess: Float64Array) => {
    excess(chain, guess, r, b);
    return largest(r);
  };
  for (let stalls = 0; stalls < MOST_STALLS; ) {
    const error = errorOf(x);
    const enough = Math.max(tolerance, 4 * Number.EPSILON * largest(x));
    if (!(error > enough)) return;
    const guess = x.slice();
    addTo(guess, -1, yield* correction(chain, r, enough / 2));
    const remaining = errorOf(guess);
    if (remaining < error) x.set(guess);
    if (remaining < error / 2) continue;
    stalls++;
    for (let k = 0; k < SWEEPS_AFTER_STALL; k++) yield sweep(chain, x, b);
  }
}
