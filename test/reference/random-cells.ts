/** A random `cellType`, as an endpoint of ./random-endpoints.ts. Its cells hold 0, 1 or 2, and one may hold a caller. */

export function randomCells({ pick, chance, some, below }, has) {
  const owned = chance(65);
  const key = (own) => pick(['0', '1', '0', "{ k: 'x' }", ...own]);
  const read = (own, cells) =>
    pick([
      `${cells}.get(${key(own)})`,
      `${cells}.get(${key(own)})`,
      `${cells}.get(${key(own)}, (v) => v % 2)`,
      `${cells}.get(${cells}.get(${key(own)}, (v) => +(v > 0)))`,
      ...(owned ? [`this.processes.filter((p) => ${cells}.get(p, (v) => v > 0)).length % 3`] : []),
      ...(own.includes('this.caller') ? [`${cells}.get('owner', (v) => +(v === this.caller))`] : []),
    ]);
  const change = (own, cells) =>
    pick([
      `${cells}.set(${key(own)}, ${below(3)})`,
      `${cells}.set(${key(own)}, ${read(own, cells)})`,
      `${cells}.update(${key(own)}, (v) => (v + 1) % 3)`,
      `${cells}.update(${key(own)}, (v) => Math.min(v, 1))`,
      ...(owned
        ? [`this.processes.reduce((rest, p) => rest.update(p, (v) => ${pick(['0', '+(v === 0)'])}), ${cells})`]
        : []),
      ...(own.includes('this.caller') ? [`${cells}.set('owner', this.caller)`] : []),
    ]);
  function outcome(own, mayBlock, flags) {
    const changes = some(0, 2, () => `c = ${change(own, 'c')};`).join(' ');
    const blocks = mayBlock && chance(50) ? `if (${read(own, pick(['c', 'cells']))} === ${below(2)}) return [];` : '';
    return `{ let c = cells; ${changes} ${blocks} return { state: c, response: ${read(own, pick(['c', 'cells']))}${pick(['', '', ...flags])} }; }`;
  }
  function body(own, mayBlock, flags = [', optional: true', ", duty: 'd'"]) {
    const each = () =>
      `this.processes.map((q) => () => ${outcome([...own, 'q', 'q', ...(own.includes('this.caller') ? ['[this.caller, q]'] : [])], true, flags)})`;
    return pick([
      () => outcome(own, mayBlock, []),
      () => outcome(own, mayBlock, []),
      () => `{ return [(() => ${outcome(own, false, [])})(), () => ${outcome(own, true, flags)}]; }`,
      () =>
        `{ const k = ${read(own, 'cells')}; return [() => ${outcome([...own, 'k'], mayBlock, [])}, () => ${outcome(own, true, flags)}]; }`,
      ...(owned && mayBlock ? [() => `{ return ${each()}; }`] : []),
    ])();
  }
  const own = owned ? ['this.caller', 'this.caller', '[this.caller, 0]'] : [];
  const operations = [`put(cells, m) ${body([...own, 'm'], false)}`, `next(cells) ${body(own, true)}`];
  const fields = [
    `initial: ${pick([0, 0, 1])}`,
    owned && 'seesCaller: true',
    `operations: {\n${operations.join(',\n')} }`,
    chance(25) && `events: { stir(cells) ${body([], true, [', optional: true'])} }`,
    owned && has('crashes') && chance(60) && `onCrash(cells) { return { state: ${change(own, 'cells')} }; }`,
  ];
  return {
    type: `cellType({ ${fields.filter(Boolean).join(',\n')} })`,
    sends: ['$.put(_)'],
    receives: ['$.next()'],
    lies: ['$.put(_)', '$.next()'],
    endless: true,
    shows: ['state($).size', '(state($).get(0) ?? 3)'],
  };
}
