/**
 * Random protocols of a few accesses to one cell, with random tasks, and their runs by an explorer of their own. What a
 * process returns is a small function of its input and responses.
 */
const ACCESSES = {
  read: (x) => [x, x],
  swap: (x, value) => [value, x],
  stick: (x, value) => [x || value, x || value],
  add: (x, value) => [(x + value) % 3, x],
};

export function drawViews({ below, chance, pick, some }) {
  const [n, anonymous, outputs] = [pick([2, 2, 3]), chance(35), pick([2, 2, 3])];
  const code = () => ({
    // Each access has an argument for each input.
    accesses: some(1, 2, () => [pick(Object.keys(ACCESSES)), some(2, 2, () => below(3))]),
    results: some(18, 18, () => below(n === 2 ? 3 : 2)),
  });
  const shared = code();
  const bans = some(2, 5, () => ({
    inputs: some(n, n, () => pick([0, 1, null])),
    outputs: some(n, n, () => (chance(70) ? below(outputs) : null)).with(below(n), below(outputs)),
    x: chance(25) ? below(3) : null,
  }));
  return { anonymous, outputs, bans, codes: some(n, n, () => (anonymous ? shared : code())), isConsensus: chance(25) };
}

export function textOfViews({ anonymous, outputs, bans, codes, isConsensus }, more = '') {
  const operations = Object.entries(ACCESSES).map(
    ([name, code]) => `${name}: (x, value) => outcome((${code})(x, value))`,
  );
  return `
    const [codes, bans] = ${JSON.stringify([codes, bans])};
    const outcome = ([state, response]) => ({ state, response });
    export default protocol({}, (_, shared) => {
      const { x } = shared({ x: objectType({ initial: 0, operations: { ${operations} } }) });
      const allowed = ({ processes, state }) => !bans.some((ban) =>
        processes.every((p, k) => (ban.inputs[k] ?? p.input) === p.input && (ban.outputs[k] === null || ban.outputs[k] === p.output)) &&
        (ban.x === null || ban.x === state(x)));
      return {
        processes: ${codes.length}, anonymous: ${anonymous}, ${more}
        task: ${isConsensus ? 'consensus([0, 1])' : `{ values: [0, 1], outputs: [...Array(${outputs}).keys()], properties: { allowed } }`},
        *process(context) {
          const { accesses, results } = codes[${anonymous ? 0 : 'context.id'}];
          let known = context.input;
          for (const [name, values] of accesses) known = 3 * known + (yield* x[name](values[context.input]));
          return results[known];
        },
      };
    });`;
}

/** Each process has the list `gave` of all that it has returned. A return is a step of its own where there are restarts. */
function configurationsOf({ codes }, restarts) {
  const fresh = (input, gave) => ({ input, known: input, at: 0, gave });
  const reached = new Map();
  const add = (next) => reached.set(JSON.stringify(next), reached.get(JSON.stringify(next)) ?? next);
  for (let bits = 0; bits < 2 ** codes.length; bits++)
    add({ x: 0, restarts, locals: codes.map((_, p) => fresh((bits >> p) & 1, [])) });
  for (const now of reached.values()) {
    for (const [p, local] of now.locals.entries()) {
      const { accesses, results } = codes[p];
      const become = (next, more = {}) => add({ ...now, ...more, locals: now.locals.with(p, next) });
      const returning = (from) => ({ ...from, at: from.at + 1, gave: [...from.gave, results[from.known]] });
      if (now.restarts > 0) become(fresh(local.input, local.gave), { restarts: now.restarts - 1 });
      if (local.at === accesses.length) become(returning(local));
      if (local.at >= accesses.length) continue;
      const [name, values] = accesses[local.at];
      const [x, response] = ACCESSES[name](now.x, values[local.input]);
      const next = { ...local, known: 3 * local.known + response, at: local.at + 1 };
      become(next.at === accesses.length && restarts === 0 ? returning(next) : next, { x });
    }
  }
  return [...reached.values()];
}

export function someRuleWorks(drawn) {
  const { anonymous, bans, isConsensus } = drawn;
  const outputs = isConsensus ? 2 : drawn.outputs;
  const configurations = configurationsOf(drawn, 0);
  const nameOf = ({ gave }, p) => (gave.length > 0 ? `${anonymous || p} ${gave[0]}` : undefined);
  const views = [
    ...new Set(configurations.flatMap(({ locals }) => locals.flatMap((local, p) => nameOf(local, p) ?? []))),
  ];
  const works = (rule) =>
    configurations.every(({ x, locals }) => {
      const decided = locals.map(
        (local, p) => nameOf(local, p) && Math.floor(rule / outputs ** views.indexOf(nameOf(local, p))) % outputs,
      );
      const values = decided.filter((value) => value !== undefined);
      if (isConsensus)
        return values.every((value) => value === values[0] && locals.some(({ input }) => input === value));
      const fits = (wanted, value) => wanted === null || wanted === value;
      return !bans.some(
        (ban) =>
          fits(ban.x, x) &&
          locals.every(({ input }, p) => fits(ban.inputs[p], input) && fits(ban.outputs[p], decided[p])),
      );
    });
  return { views: views.length, solvable: [...Array(outputs ** views.length).keys()].some(works) };
}

export function verdictsWithRestarts(drawn, restarts) {
  const all = configurationsOf(drawn, restarts).map(({ locals }) => locals);
  const always = (test) => (all.every(test) ? 'holds' : 'violated');
  return {
    agreement: always((locals) => new Set(locals.flatMap(({ gave }) => gave)).size <= 1),
    'self-agreement': always((locals) => locals.every(({ gave }) => new Set(gave).size <= 1)),
  };
}
