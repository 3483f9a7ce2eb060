import { describe, expect, test } from 'vitest';
import { packagePath } from '../../src/package.js';
import { checkSource, verdictsOf } from '../support/protocols.js';

const from = (name, file) => `import ${name} from ${JSON.stringify(packagePath(`protocols/${file}.ts`))};`;
const verdicts = async (source) => verdictsOf(await checkSource(source));

describe('automatonOf', () => {
  // Test&set solves consensus for two processes and not for three.
  test.each([
    [2, 'holds'],
    [3, 'violated'],
  ])('keeps the verdicts of a protocol of %i', async (n, agreement) => {
    const source = `${from('rmw', 'hierarchy/rmw-consensus')}
    export default protocol({}, (_, shared) => {
      const spec = specOf(rmw, { n: ${n} }, shared);
      return { processes: spec.processes, task: spec.task, automaton: automatonOf(spec) };
    });`;
    expect(await verdicts(source)).toEqual({ agreement, validity: 'holds' });
  });

  const simulating = (code, simulator, expected) => `export default protocol({}, (_, shared) => {
    const { r } = shared({ r: register([1]) });
    const A = automatonOf({ *process({ id, input }) { ${code} } });
    return { processes: 1,
      invariants: { right: ({ processes: [p] }) => !p.done || equals(p.output, ${expected}) },
      sometimes: { ends: ({ processes: [p] }) => p.done },
      *process() { let s = A.initial({ id: 7, input: [0] }); ${simulator} } };
  });`;
  const RIGHT = { right: 'holds', ends: 'holds' };

  test('a replay is not disturbed by what an earlier one changed', async () => {
    const code = `input.push(yield* processId()); const got = yield* r.read(); got.push(2); yield* label('here');
      yield* r.write(got); return [...input, ...got, ...(yield* r.read())];`;
    const run = "while (!('output' in A.pending(s))) s = A.next(s, yield* A.pending(s)); return s.output;";
    expect(await verdicts(simulating(code, run, '[0, 7, 1, 2, 1, 2]'))).toEqual(RIGHT);
  });

  test('a simulator can read a call, and make up its response', async () => {
    const run = `const { object, name, operation, args } = callOf(A.pending(A.next(A.next(s, 5), 'b')));
      return [callOf(A.pending(A.next(s, 5))), object === r, name, operation, args];`;
    const code = "yield* r.write([yield* r.read(), yield* choose(['a', 'b'])]);";
    expect(await verdicts(simulating(code, run, "[null, true, 'r', 'write', [[5, 'b']]]"))).toEqual(RIGHT);
  });

  test.each([
    ['yield* until(() => true);', '', /cannot use until/],
    ['yield* choose([0, 1]);', 'A.next(s, 2);', /not an option/],
    ['return 1;', 'A.next(s, 0);', /no next state/],
  ])('refuses %s %s', async (code, run, message) => {
    await expect(checkSource(simulating(code, run, 'null'))).rejects.toThrow(message);
  });
});

test('specOf checks the params of the other protocol', async () => {
  const source = `${from('cas', 'hierarchy/cas-consensus')}
  export default protocol({}, (_, shared) => specOf(cas, { n: 0 }, shared));`;
  await expect(checkSource(source)).rejects.toThrow(/"n" must be a whole number from 1/);
});

describe('ports', () => {
  const using = (object, processes, times) => `export default protocol({}, (_, shared) => {
    const { x } = shared({ x: ${object} });
    return { processes: ${processes}, anonymous: true, *process() { yield* runScript(x, [['read']], { times: ${times} }); } };
  });`;

  test.each([
    ['ported(register(0), 2)', 2, 2, 'holds'],
    ['ported(register(0), 2)', 3, 1, 'violated'],
    ['oneShot(register(0), 2)', 2, 1, 'holds'],
    ['oneShot(register(0), 2)', 3, 1, 'violated'],
    ['oneShot(register(0))', 3, 1, 'holds'],
    ['oneShot(register(0))', 1, 2, 'violated'],
  ])('%s, with %i processes that call %i times: %s', async (object, processes, times, verdict) => {
    expect(await verdicts(using(object, processes, times))).toEqual({ 'port-limit': verdict });
  });

  test('there must be one', async () => {
    await expect(checkSource(using('ported(register(0), 0)', 1, 1))).rejects.toThrow(/number of ports/);
  });
});

test('a process that never proposes resolves a safe agreement like the others', async () => {
  const source = `${from('{ safeAgreement }', 'parts/safe-agreement')}
  export default protocol({}, (_, shared) => {
    const { sa } = shared({ sa: safeAgreement(3) });
    return { processes: 3, task: consensus([0, 1]), inputs: [[0, 1, 1]], progress: ['termination'],
      *process({ id, input }) {
        if (id < 2) return yield* sa.agree(input);
        for (;;) { const v = yield* sa.resolve(); if (v !== null) return v; }
      } };
  });`;
  expect(await verdicts(source)).toEqual({ agreement: 'holds', validity: 'holds', termination: 'holds' });
});
