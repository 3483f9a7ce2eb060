/** Detectors that answer with a number. */
import { protocolError } from '../../model/errors.js';
import type { Caller } from '../../model/value.js';
import { builtInDetector, COUNTS_UP_TO, DETECTOR_OPTIONS, type Detector, type DetectorOptions } from './detector.js';
import { between, checkOptions, product } from './sets.js';

function liveCount(l: number, excess: number, options?: DetectorOptions): Detector<number> {
  return builtInDetector<number>(
    {
      outputs: ({ alive, processes }) => between(Math.max(1, alive.length - l + 1), processes.length + excess),
      allows: (output, _, { correct }) => output <= correct.length,
      countsOnly: true,
    },
    options,
    { assumes: [excess > 0 && COUNTS_UP_TO] },
  );
}

/**
 * ψ: a number up to n that is never below that of the live processes, and eventually equals it. With `l`, ψ_l: it may
 * be up to l - 1 too low, for ever.
 */
export function psi(options: DetectorOptions & { readonly l?: number } = {}): Detector<number> {
  checkOptions(options, { l: 1 }, DETECTOR_OPTIONS);
  const { l = 1, ...rest } = options;
  return liveCount(l, 0, rest);
}

/** AP: ψ with no ceiling. n + 1 stands for all the numbers above n. */
export function ap(options?: DetectorOptions): Detector<number> {
  return liveCount(1, 1, options);
}

/** The options of N and ◇N. */
export interface CountOptions extends DetectorOptions {
  /** No answer is lower. By default 0. Any other is stronger than the class. */
  readonly min?: number;
}

function correctCount(foresees: boolean, options: CountOptions): Detector<number> {
  checkOptions(options, { min: 0 }, DETECTOR_OPTIONS);
  const { min = 0, ...rest } = options;
  return builtInDetector<number>(
    {
      outputs(query) {
        const floor = foresees && query.correct.includes(query.reader) ? query.correct.length : 0;
        return between(Math.max(min, floor), query.processes.length);
      },
      allows: (output, _, { correct }) => output === correct.length,
      foresees,
      countsOnly: !foresees,
      hidesCrashes: true,
    },
    rest,
    { assumes: [min > 0 && `never answers below ${min}, which is stronger than its class`] },
  );
}

/**
 * N, as a count of the live: eventually the number of correct processes, and never less at one of them. Unlike ψ, it
 * may count a process out before it crashes.
 */
export function count(options: CountOptions = {}): Detector<number> {
  return correctCount(true, options);
}

/** ◇N, as a count of the live: eventually the number of correct processes. */
export function eventualCount(options: CountOptions = {}): Detector<number> {
  return correctCount(false, options);
}

/** The options of C and C_k. */
export interface SignalOptions extends Pick<DetectorOptions, 'watched'> {
  /** The lowest output. By default 0. */
  readonly min?: number;
  /** The highest output. Histories that go above it are left out, so no verdict is better than `bounded`. */
  readonly max: number;
  /** With `false`, no crash has to raise the output, which is weaker than the class. */
  readonly signaling?: boolean;
}

interface Signals {
  /** What each process has read last, if that is above the lowest output. */
  readonly last: ReadonlyMap<Caller, number>;
  /** The highest output so far. */
  readonly top: number;
  /** The `top` at each of the last k crashes. */
  readonly marks: readonly number[];
}

function signal(
  k: number,
  agree: (correct: number) => boolean,
  options: SignalOptions & { readonly common?: boolean },
): Detector<number> {
  const { min = 0, max, signaling = true, watched } = options;
  if (!(max >= min)) throw protocolError('The detectors C and C_k need a "max", which is at least their "min".');
  return builtInDetector<number, ReadonlyMap<Caller, number>, Signals>(
    {
      history: { last: new Map(), top: min - 1, marks: [] },
      outputs: ({ history, reader }) => between(history.last.get(reader) ?? min, max),
      remember: (output, { history, reader }) => ({
        ...history,
        last: output === min ? history.last : new Map([...history.last, [reader, output]]),
        top: Math.max(history.top, output),
      }),
      afterCrash: ({ history: { last, top, marks }, alive }) => ({
        last: new Map([...last].filter(([process]) => alive.includes(process))),
        top,
        marks: signaling ? [...marks, top].slice(-k) : [],
      }),
      limits({ history: { last, top, marks }, correct }) {
        const floor = marks.length === k ? marks[0] + 1 : min;
        const finals = agree(correct.length)
          ? between(Math.max(floor, top), max).map((value) => correct.map(() => value))
          : product(correct.map((process) => between(Math.max(floor, last.get(process) ?? min), max)));
        return finals.map((values) => new Map(correct.map((process, index) => [process, values[index]])));
      },
      allows: (output, finals, { reader }) => output === finals.get(reader),
      bound: (output) => (output === max ? `detector outputs above ${max}` : undefined),
      hidesCrashes: true,
    },
    { watched },
    { assumes: [options.common && 'ends on one value at all correct processes, which is stronger than its class'] },
  );
}

/** C: a number that never falls. After a crash, every process gets above all that was output before it. */
export function c(options: SignalOptions): Detector<number> {
  checkOptions(options ?? {}, { min: 0, max: 0 }, ['signaling', 'watched']);
  return signal(1, () => false, options ?? {});
}

/**
 * C_k: the rise is owed only after k crashes, and more than k correct processes end on one value. With `common`, any
 * number of them do, which is stronger than the class.
 */
export function ck(options: SignalOptions & { readonly k: number; readonly common?: boolean }): Detector<number> {
  checkOptions({ ...options, k: options?.k ?? 0 }, { k: 1, min: 0, max: 0 }, ['signaling', 'watched', 'common']);
  return signal(options.k, (correct) => options.common === true || correct > options.k, options);
}
