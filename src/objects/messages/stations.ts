/** The cells of timed channels, and the state that they make up for traces and properties. */
import type { CellOperations, Cells, Shape } from '../../model/cells.js';
import { type Caller, equals } from '../../model/value.js';

export type Copy = readonly [message: unknown, age: number];

/** What belongs to no one process. */
export interface Common {
  readonly closed: ReadonlySet<Caller>;
  readonly loss: number;
  readonly late: number;
  /** With `turns`, the process that the others wait for. */
  readonly turn?: Caller;
  /** What Byzantine processes may deliver at any time. */
  readonly forged?: readonly unknown[];
}

/** What belongs to one process. */
export interface Station {
  /** Sorted. */
  readonly inbox: readonly Copy[];
  /** The ticks that are left on each timer. */
  readonly timers: ReadonlyMap<string, number>;
}

export interface TimedState extends Common {
  /** By receiver. No inbox is empty. */
  readonly transit: ReadonlyMap<Caller, Station['inbox']>;
  readonly timers: ReadonlyMap<Caller, Station['timers']>;
}

const COMMON = 'common';

export const EMPTY: Station = { inbox: [], timers: new Map() };

type Key = Caller | typeof COMMON;

/** The common cell too holds `EMPTY` until it changes. */
export type Stations = Cells<Key, Station | Common>;
export type StationOperations = CellOperations<Key, Station | Common>;

export function readStation<Part>(cells: Stations, process: Caller, select: (station: Station) => Part): Part {
  return cells.get(process, (station) => select(station as Station));
}

export function changeStation(cells: Stations, process: Caller, change: (own: Station) => Partial<Station>): Stations {
  return cells.update(process, (station) => ({ ...station, ...change(station as Station) }));
}

/** The way to the common cell of a network that begins with `initial`. */
export function commonCell(initial: Common) {
  const open = (held: Station | Common) => ('closed' in held ? held : initial);
  const store = (common: Common) => (equals(common, initial) ? EMPTY : common);
  const shape: Shape<Key, Station | Common, TimedState> = {
    *split({ transit, timers, ...common }) {
      for (const process of new Set([...transit.keys(), ...timers.keys()]))
        yield [process, { inbox: transit.get(process) ?? [], timers: timers.get(process) ?? EMPTY.timers }];
      if (store(common) !== EMPTY) yield [COMMON, common];
    },
    join(cells) {
      const stations = cells.filter((cell): cell is readonly [Caller, Station] => cell[0] !== COMMON);
      return {
        ...open(cells.find(([key]) => key === COMMON)?.[1] ?? EMPTY),
        transit: new Map(stations.flatMap(([process, { inbox }]) => (inbox.length > 0 ? [[process, inbox]] : []))),
        timers: new Map(stations.flatMap(([process, { timers }]) => (timers.size > 0 ? [[process, timers]] : []))),
      };
    },
  };
  return {
    shape,
    read: <Part>(cells: Stations, select: (common: Common) => Part) => cells.get(COMMON, (held) => select(open(held))),
    change: (cells: Stations, change: (common: Common) => Common) =>
      cells.update(COMMON, (held) => store(change(open(held)))),
  };
}
