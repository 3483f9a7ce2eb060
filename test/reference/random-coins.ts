/**
 * Random protocols with coins, as data and as text. A process is a table of instructions on one shared bit. Each has an
 * access, and trees of flips and choices before and after it.
 */
export function drawCoinProtocol({ below, chance, pick, some }) {
  const length = 1 + below(2);
  const fork = (depth, leaf) => {
    const branches = some(2, chance(85) ? 2 : 3, () => tree(depth - 1, leaf, 30));
    return chance(72) ? { branches, weights: branches.map(() => 1 + below(3)) } : { branches };
  };
  const tree = (depth, leaf, percent) => (depth > 0 && chance(percent) ? fork(depth, leaf) : { leaf: leaf() });
  const exit = () => (chance(62) ? { to: below(length) } : { output: below(2) });
  const instruction = () => ({
    access: pick(['read', 'read', 'swap', 'swap', 'await', 'shake']),
    argument: tree(1, () => below(2), 25),
    next: [0, 1].map(() => tree(2, exit, 50)),
  });
  const code = () => ({
    prelude: tree(2, () => ({ to: below(length) }), 30),
    table: Array.from({ length }, instruction),
  });
  const [n, anonymous] = [pick([1, 2, 2, 2, 2, 3]), chance(50)];
  const shared = code();
  const codes = Array.from({ length: n }, () => (anonymous ? shared : code()));
  // The step of a wait has no flip before it, which would be refused.
  for (const one of codes.flatMap(({ table }) => table)) if (one.access === 'await') one.argument = { leaf: below(2) };
  return { codes, anonymous, crashes: n > 1 && chance(20) ? 1 : 0, fairness: pick(['weak', 'strong']) };
}

/** With `cutAt`, a process is cut whenever it comes back to that instruction. */
export function textOfCoinProtocol({ codes, anonymous, crashes, fairness }, cutAt = -1) {
  return `
    const codes = ${JSON.stringify(codes)};
    const bit = objectType({ initial: 0, operations: {
      read: (state) => ({ state, response: state }),
      swap: (state, value) => ({ state: value, response: state }),
      await: (state, value) => (state === value ? { state: 1 - state, response: state } : []),
      shake: (state, value) => [{ state, response: 0, weight: 0.25 }, { state: value, response: 1, weight: 0.5 }, { state, response: 0, weight: 0.5 }],
    } });
    function* walk(tree, timed = (action) => action) {
      while (tree.branches) tree = tree.branches[yield* timed(tree.weights ? coin(tree.weights.keys(), tree.weights) : choose(tree.branches.keys()))];
      return tree.leaf;
    }
    export default protocol({}, (_, shared) => {
      const { x } = shared({ x: bit });
      return {
        processes: ${codes.length}, anonymous: ${anonymous}, crashes: ${crashes}, fairness: '${fairness}',
        progress: ['almost-sure-termination'],
        chances: {
          one: ({ processes }) => processes.some((p) => p.output === 1),
          quiet: ({ processes, state }) => state(x) === 1 && processes.some((p) => p.done),
        },
        *process(context) {
          const { prelude, table } = codes[${anonymous ? 0 : 'context.id'}];
          for (let { to } = yield* walk(prelude); ; ) {
            const { access, argument, next } = table[to];
            const exit = yield* walk(next[yield* x[access](yield* walk(argument, withNextStep))]);
            if ('output' in exit) return exit.output;
            to = exit.to;
            if (to === ${cutAt}) yield* cut('enough');
          }
        },
      };
    });`;
}
