/**
 * The chances and steps of a random protocol with coins, by trying every scheduler that, at each point, draws evenly from
 * a fixed set of options. The extremes over fair schedulers are among those. It shares no code with `src`.
 */
import { fraction, isLess, minus, over, plus, solve, textOf, times } from './fractions.js';

const [NONE, ALL] = [fraction(0), fraction(1)];

/** Nodes with `options`, each of which has `edges`, a `cost` and perhaps a `mover`. Configurations have a `state`. */
function gameOf({ codes, crashes }) {
  const known = new Map();
  const todo = [];
  const once = (key, make) => known.get(key) ?? known.set(key, make()).get(key);
  const surely = (node) => [[ALL, node]];
  const pickAmong = (lists) =>
    lists.length === 1 ? lists[0] : surely({ options: lists.map((edges) => ({ edges, cost: 0 })) });
  const mix = (weights, lists) => {
    const sum = weights.reduce((a, b) => a + b);
    return lists.flatMap((edges, k) => edges.map(([p, node]) => [times(p, fraction(weights[k], sum)), node]));
  };
  const through = (tree, next) => {
    if (!tree.branches) return next(tree.leaf);
    const lists = tree.branches.map((branch) => through(branch, next));
    return tree.weights ? mix(tree.weights, lists) : pickAmong(lists);
  };
  const at = (state) => surely(once(JSON.stringify(state), () => todo[todo.push({ state }) - 1]));
  const start = (locals) =>
    once(`start ${JSON.stringify(locals)}`, () => {
      const waiting = [...locals.keys()].filter((p) => !locals[p]);
      if (waiting.length === 0) return at({ x: 0, locals });
      const forked = waiting.filter((p) => codes[p].prelude.branches);
      const tried = forked.length < waiting.length ? [waiting.find((p) => !forked.includes(p))] : waiting;
      return pickAmong(tried.map((p) => through(codes[p].prelude, (local) => start(locals.with(p, local)))));
    });
  const root = { options: [{ edges: start(codes.map(() => null)), cost: 0 }] };
  for (const node of todo) {
    const { x, locals } = node.state;
    node.options = locals.flatMap((local, mover) => {
      if (local.to === undefined) return [];
      const { access, argument, next } = codes[mover].table[local.to];
      if (access === 'await' && argument.leaf !== x) return [];
      const then = (state, response) =>
        through(next[response], (exit) => at({ x: state, locals: locals.with(mover, exit) }));
      const call = (value) =>
        access === 'shake'
          ? mix([3, 2], [then(x, 0), then(value, 1)])
          : then({ read: x, swap: value, await: 1 - x }[access], x);
      return { edges: through(argument, call), cost: 1, mover };
    });
    node.enabled = node.options.map(({ mover }) => mover);
    if (node.enabled.length === 0) node.options.push({ edges: surely(node), cost: 0 });
    for (const [p, { to }] of locals.filter(({ crashed }) => crashed).length < crashes ? locals.entries() : [])
      if (to !== undefined) node.options.push({ edges: at({ x, locals: locals.with(p, { crashed: true }) }), cost: 0 });
  }
  return root;
}

/** Each scheduler, as a map from the nodes that it reaches to their options. */
function* schedulers(picked, [node, ...rest]) {
  if (!node) return yield picked;
  if (picked.has(node)) return yield* schedulers(picked, rest);
  for (let set = 1; set < 2 ** node.options.length; set++) {
    const options = node.options.filter((_, k) => (set >> k) & 1);
    const next = options.flatMap(({ edges }) => edges.map(([, target]) => target));
    yield* schedulers(new Map(picked).set(node, options), [...rest, ...next]);
  }
}

function reachedFrom(picked, start, stops = () => false) {
  const found = new Set([start]);
  for (const node of found)
    for (const { edges } of stops(node) ? [] : picked.get(node)) for (const [, target] of edges) found.add(target);
  return found;
}

function isFair(picked, { codes, fairness }) {
  const reach = new Map(Array.from(picked.keys(), (node) => [node, reachedFrom(picked, node)]));
  const bottoms = [...reach].filter(([node, all]) => [...all].every((other) => reach.get(other).has(node)));
  return bottoms.every(([, all]) => {
    const configurations = [...all].filter(({ state }) => state);
    return codes.every((_, p) => {
      const isOwed = configurations[fairness === 'weak' ? 'every' : 'some'](({ enabled }) => enabled.includes(p));
      return !isOwed || configurations.some((node) => picked.get(node).some(({ mover }) => mover === p));
    });
  });
}

/** The chance of reaching `goal`, or the expected cost until then. */
function measure(picked, root, goal, isCost) {
  const isGoal = ({ state }) => state !== undefined && goal(state);
  const before = [...reachedFrom(picked, root, isGoal)].filter((node) => !isGoal(node));
  const open = before.filter((node) => [...reachedFrom(picked, node, isGoal)].some(isGoal));
  if (isCost && open.length < before.length) return 'inf';
  if (open.length === 0) return NONE;
  const rows = open.map((node, k) => {
    const row = [...open.map((_, column) => (column === k ? ALL : NONE)), NONE];
    const share = fraction(picked.get(node).length);
    for (const { edges, cost } of picked.get(node)) {
      if (isCost) row[open.length] = plus(row[open.length], over(fraction(cost), share));
      for (const [p, target] of edges) {
        const column = open.indexOf(target);
        if (column >= 0) row[column] = minus(row[column], over(p, share));
        else if (!isCost && isGoal(target)) row[open.length] = plus(row[open.length], over(p, share));
      }
    }
    return row;
  });
  return solve(rows)[0];
}

function extremes(values) {
  const less = (a, b) => a !== 'inf' && (b === 'inf' || isLess(a, b));
  const [min, max] = [less, (a, b) => less(b, a)].map((beats) => values.reduce((a, b) => (beats(b, a) ? b : a)));
  return { min: min === 'inf' ? min : textOf(min), max: max === 'inf' ? max : textOf(max) };
}

const GOALS = {
  one: ({ locals }) => locals.some(({ output }) => output === 1),
  quiet: ({ x, locals }) => x === 1 && locals.some(({ output }) => output !== undefined),
};

const isOver = ({ locals }) => locals.every(({ to }) => to === undefined);

/** Nothing if there are more than `most` schedulers. */
export function measureByEnumeration(drawn, most) {
  const root = gameOf(drawn);
  const all = [];
  for (const picked of schedulers(new Map(), [root])) if (all.push(picked) > most) return undefined;
  const fair = all.filter((picked) => isFair(picked, drawn));
  const chances = (goal) => extremes(fair.map((picked) => measure(picked, root, goal, false)));
  // A fair scheduler may follow an unfair one for as long as it likes.
  const pure = all.filter((picked) => [...picked.values()].every(({ length }) => length === 1));
  return {
    schedulers: all.length,
    terminates: chances(isOver).min === '1',
    chances: Object.values(GOALS).map(chances),
    steps: extremes(pure.map((picked) => measure(picked, root, isOver, true))),
  };
}
