/** Where the vertices of a complex go, in the unit square. */
import { forceLink, forceManyBody, forceSimulation, forceX, forceY, type SimulationNodeDatum } from 'd3-force';

export type Place = [x: number, y: number];

type Facets = readonly (readonly number[])[];

const CORNERS: Place[] = [
  [0.5, 0.067],
  [0, 0.933],
  [1, 0.933],
];
const [RELAXATIONS, TICKS] = [3000, 400];

/** For each vertex: its neighbours, each with the number of facets that the two share. */
function neighboursIn(facets: Facets): Map<number, Map<number, number>> {
  const neighbours = new Map(facets.flat().map((vertex) => [vertex, new Map<number, number>()]));
  for (const facet of facets) {
    for (const vertex of facet) {
      const own = neighbours.get(vertex) as Map<number, number>;
      for (const other of facet) if (other !== vertex) own.set(other, (own.get(other) ?? 0) + 1);
    }
  }
  return neighbours;
}

/** The vertices in order, if their links form one path or one cycle. */
function lineOf(links: ReadonlyMap<number, readonly number[]>): number[] | undefined {
  if ([...links.values()].some(({ length }) => length > 2)) return undefined;
  const [first] = [...links].find(([, { length }]) => length < 2) ?? [...links][0] ?? [];
  const line = new Set(first === undefined ? [] : [first]);
  for (const vertex of line) {
    const next = links.get(vertex)?.find((other) => !line.has(other));
    if (next !== undefined) line.add(next);
  }
  return line.size === links.size && line.size > 0 ? [...line] : undefined;
}

/** Tutte's embedding of a subdivided triangle: its rim on the three sides, and each other vertex amid its neighbours. */
function subdivision(facets: Facets, processOf: (vertex: number) => number): Map<number, Place> | undefined {
  const neighbours = neighboursIn(facets);
  const shares = [...neighbours.values()].flatMap((own) => [...own.values()]);
  const isDisk = shares.every((share) => share <= 2) && neighbours.size - shares.length / 2 + facets.length === 1;
  if (!isDisk || facets.some(({ length }) => length !== 3)) return undefined;
  const outer = [...neighbours].map(
    ([vertex, own]) => [vertex, [...own.keys()].filter((one) => own.get(one) === 1)] as const,
  );
  const rim = lineOf(new Map(outer.filter(([, { length }]) => length > 0)));
  if (!rim) return undefined;
  // Each side has two processes, so a corner lies between vertices of the other two.
  const corners = [...rim.keys()].filter(
    (k) => processOf(rim.at(k - 1) as number) !== processOf(rim[(k + 1) % rim.length]),
  );
  if (corners.length !== 3 || new Set(corners.map((k) => processOf(rim[k]))).size !== 3) return undefined;
  const places = new Map<number, Place>();
  for (const [side, from] of corners.entries()) {
    const to = corners[(side + 1) % 3];
    const [[x, y], [toX, toY]] = [from, to].map((k) => CORNERS[processOf(rim[k])]);
    const length = (to - from + rim.length) % rim.length;
    for (let k = 0; k < length; k++)
      places.set(rim[(from + k) % rim.length], [x + ((toX - x) * k) / length, y + ((toY - y) * k) / length]);
  }
  const inner = [...neighbours].filter(([vertex]) => !places.has(vertex));
  for (const [vertex] of inner) places.set(vertex, [0.5, 0.6]);
  const pulls = inner.map(([vertex, own]) => [vertex, ...own.keys()].map((one) => places.get(one) as Place));
  for (let round = 0; round < RELAXATIONS; round++) {
    for (const [place, ...around] of pulls)
      for (const axis of [0, 1]) place[axis] = around.reduce((sum, other) => sum + other[axis], 0) / around.length;
  }
  return places;
}

function alongLine(facets: Facets): Map<number, Place> | undefined {
  const line = lineOf(new Map(Array.from(neighboursIn(facets), ([vertex, own]) => [vertex, [...own.keys()]])));
  if (!line || facets.some(({ length }) => length !== 2)) return undefined;
  const turn = facets.length < line.length ? Math.PI / facets.length : (2 * Math.PI) / line.length;
  return new Map(line.map((vertex, k) => [vertex, [(1 - Math.cos(k * turn)) / 2, (1 - Math.sin(k * turn)) / 2]]));
}

function byForces(facets: Facets): Map<number, Place> {
  const neighbours = neighboursIn(facets);
  const nodes = new Map(Array.from(neighbours.keys(), (vertex) => [vertex, {} as SimulationNodeDatum]));
  const links = [...neighbours].flatMap(([vertex, own]) =>
    [...own.keys()]
      .filter((other) => other < vertex)
      .map((other) => ({ source: nodes.get(vertex), target: nodes.get(other) })),
  );
  forceSimulation([...nodes.values()])
    .force('links', forceLink(links as never[]))
    .force('charge', forceManyBody().strength(-90))
    .force('x', forceX())
    .force('y', forceY())
    .stop()
    .tick(TICKS);
  const all = [...nodes.values()].flatMap(({ x = 0, y = 0 }) => [x, y]);
  const [least, most] = [Math.min(...all), Math.max(...all)];
  const scaled = (value = 0) => (value - least) / (most - least || 1);
  return new Map(Array.from(nodes, ([vertex, { x, y }]) => [vertex, [scaled(x), scaled(y)]]));
}

export function layOut(facets: Facets, processOf: (vertex: number) => number): Map<number, Place> {
  return subdivision(facets, processOf) ?? alongLine(facets) ?? byForces(facets);
}
