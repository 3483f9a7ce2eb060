/** What a one-shot object can answer: the complex Δ(I) of Herlihy and Ruppert, "On the Existence of Booster Types". */
import { equals, type Invocation, type ObjectType } from 'bivalent';

/** The invocation at each port, or `null` where there is none. */
export type Invocations = readonly (Invocation | null)[];

export type Vertex = { readonly port: number; readonly response: unknown };

/** The responses to some invocations, in the order in which they take effect. It is a simplex of the complex. */
export type Linearization = readonly Vertex[];

/** Every way in which all of `invocations` can take effect, one after another. */
export function linearizations(type: ObjectType, invocations: Invocations, state = type.initial): Linearization[] {
  if (invocations.every((invocation) => invocation === null)) return [[]];
  return invocations.flatMap((invocation, port) => {
    if (invocation === null) return [];
    const [operation, ...args] = invocation;
    return [type.operations[operation].call(undefined as never, state, ...args)]
      .flat()
      .flatMap(({ state: after, response }) =>
        linearizations(type, invocations.with(port, null), after).map((rest) => [{ port, response }, ...rest]),
      );
  });
}

/** A response that the invocation at `port` can get when it runs alone. */
export function soloVertex(type: ObjectType, invocations: Invocations, port: number): Vertex {
  const alone = invocations.map((invocation, other) => (other === port ? invocation : null));
  return linearizations(type, alone)[0][0];
}

/** Some simplexes, which stand for all their faces too. */
export type Complex<V> = readonly (readonly V[])[];

export function includes<V>(vertices: readonly V[], vertex: V): boolean {
  return vertices.some((other) => equals(other, vertex));
}

/** Whether the vertices lie on a common simplex. */
export function adjacent<V>(complex: Complex<V>, vertices: readonly V[]): boolean {
  return complex.some((simplex) => vertices.every((vertex) => includes(simplex, vertex)));
}

/** The shortest path between two vertices that is first in the order of `compare`, or `null` if there is no path. */
export function shortestPath<V>(complex: Complex<V>, from: V, to: V, compare: (a: V, b: V) => number): V[] | null {
  const paths = [[from]];
  const reached = [from];
  for (const path of paths) {
    const end = path[path.length - 1];
    if (equals(end, to)) return path;
    const neighbours = complex.filter((simplex) => includes(simplex, end)).flat();
    for (const next of neighbours.sort(compare)) {
      if (includes(reached, next)) continue;
      reached.push(next);
      paths.push([...path, next]);
    }
  }
  return null;
}
