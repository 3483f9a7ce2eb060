import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { check, formatSynthesis, synthesize } from '../../src/index.js';
import { bivalent, protocolFile, scratch, verdictsOf } from '../support/protocols.js';

const SLOW = { timeout: 120_000 };
const HOLDS = { agreement: 'holds', validity: 'holds', 'wait-free': 'holds' };
const twoBits = { objects: [{ type: 'register', count: 2 }], registerValues: [0, 1] };

const command = (words) => bivalent(['synthesize', ...words.split(' ')], SLOW);

describe("Herlihy's results for two and three processes", SLOW, () => {
  test.each([
    ['test&set', 'test-and-set'],
    ['a queue that holds an item', { type: 'queue', initial: [0] }],
  ])('%s and two registers solve consensus for two', async (name, object) => {
    const out = join(scratch, `${name.length}.ts`);
    const result = await synthesize({ ...twoBits, objects: [object, ...twoBits.objects], processes: 2, steps: 3, out });
    expect(result.verdict).toBe('found');
    expect(result.refutedSteps).toBe(result.protocol.steps - 1);
    expect(readFileSync(out, 'utf8')).toBe(result.protocol.source);
    const checked = await check(out, { workers: 1 });
    expect(verdictsOf(checked)).toEqual(HOLDS);
    expect(checked.properties.at(-1).worstCaseSteps).toBe(result.protocol.steps);
  });

  test('two registers alone do not, and the answer names every bound', () => {
    const { status, stdout } = command('--object register:2 --register-values null,0,1 -n 2 --steps 3');
    expect(status).toBe(1);
    for (const part of [
      'No protocol exists within these bounds',
      'wait-free consensus, with inputs from {0, 1}',
      '2, deterministic, each with code of its own',
      'at most 3 a process',
      '2 × register, initially null: read(), write(null), write(0), write(1)',
    ]) {
      expect(stdout).toContain(part);
    }
  });

  test('test&set and a register do not solve it for three', async () => {
    const result = await synthesize({ ...twoBits, objects: ['test-and-set', 'register'], processes: 3, steps: 3 });
    expect(result).toMatchObject({ verdict: 'none', refutedSteps: 3 });
  });
});

describe('other tasks and types', SLOW, () => {
  test('anonymous processes solve 2-set agreement from a nondeterministic object', () => {
    const { status, stdout } = command(
      '--object set-agreement -n 3 --steps 2 --task set-agreement -k 2 --anonymous --json',
    );
    const { format, verdict, bounds, protocol } = JSON.parse(stdout);
    expect([status, format, verdict, protocol.steps]).toEqual([0, 1, 'found', 1]);
    expect(bounds).toMatchObject({ task: 'set-agreement', k: 2, values: [0, 1, 2], anonymous: true });
    expect(protocol.source).toContain('anonymous: true');
    expect(verdictsOf(protocol.check)['k-agreement']).toBe('holds');
  });

  test('one process needs no step', async () => {
    const result = await synthesize({ objects: ['register'], processes: 1, steps: 2 });
    expect(result).toMatchObject({ verdict: 'found', refutedSteps: null, protocol: { steps: 0 } });
    expect(formatSynthesis(result)).toContain(result.protocol.source);
  });

  test("a user's type that sees its caller and answers with records is imported by the protocol", async () => {
    const file = protocolFile(`export const ballot = objectType({
      initial: null, seesCaller: true, invocations: [['vote', 'no'], ['vote', 'yes']],
      operations: { vote(first, side) {
        const state = first ?? { side, by: this.caller };
        return { state, response: { side: state.side, mine: state.by === this.caller } };
      } },
    });`);
    const out = join(scratch, 'deep/ballot.js');
    await synthesize({ objects: [`${file}#ballot`], processes: 3, steps: 1, out });
    expect(readFileSync(out, 'utf8')).toMatch(/from '\.\.\/protocol-\d+\.ts'/);
    expect(verdictsOf(await check(out, { workers: 1 }))).toEqual(HOLDS);
  });

  test('a type that can block is refused', async () => {
    const call = synthesize({ objects: ['equality-negation'], processes: 3, steps: 1 });
    await expect(call).rejects.toThrow(/negate\(\) of equality-negation blocks in state "spent"/);
  });
});

describe('limits', SLOW, () => {
  test('the time limit gives unknown, writes nothing, and lets the process end', () => {
    const { status, stdout } = command(
      '--object test-and-set --object register:6 -n 3 --steps 6 --timeout 1 --out late.ts --json',
    );
    expect(status).toBe(3);
    expect(JSON.parse(stdout)).toMatchObject({ verdict: 'unknown', stopped: { reason: 'timeout' } });
    expect(existsSync(join(scratch, 'late.ts'))).toBe(false);
  });

  test('an interrupted search keeps what it has refuted', async () => {
    const controller = new AbortController();
    const onProgress = ({ steps }) => steps === 3 && controller.abort();
    const objects = ['test-and-set', { type: 'register', count: 3 }];
    const result = await synthesize({
      ...twoBits,
      objects,
      processes: 3,
      steps: 4,
      signal: controller.signal,
      onProgress,
    });
    expect(result).toMatchObject({ verdict: 'unknown', refutedSteps: 2, stopped: { reason: 'interrupted' } });
    expect(formatSynthesis(result)).toContain('No protocol exists with at most 2 steps a process.');
  });

  test('a problem too large to state is unknown', async () => {
    const result = await synthesize({ objects: ['register'], processes: 16, values: 5, steps: 1 });
    expect(result).toMatchObject({ verdict: 'unknown', refutedSteps: null, stopped: { reason: 'capacity' } });
  });
});

describe('a wrong call', SLOW, () => {
  test.each([
    [{ objects: [] }, /"objects" must be a list/],
    [{ steps: undefined }, /"steps" is required/],
    [{ objects: ['regster'] }, /Did you mean "register"/],
    [{ objects: [{ type: 'register', cuont: 2 }] }, /Did you mean "count"/],
    [{ objects: [{ type: 'queue', initial: 0 }] }, /state of queue is a list/],
    [{ objects: ['queue'], registerValues: [0] }, /no object is a register/],
    [{ task: 'set-agreement' }, /needs the option "k"/],
    [{ k: 2 }, /no other task takes it/],
    [{ out: 'notes.txt' }, /must end in \.ts or \.js/],
  ])('%j is refused', async (options, message) => {
    await expect(synthesize({ objects: ['register'], processes: 2, steps: 1, ...options })).rejects.toThrow(message);
  });

  test('exits with 2', () => {
    const { status, stderr } = command('--object queue=[0 -n 2 --steps 1');
    expect(status).toBe(2);
    expect(stderr).toContain('Write the initial state as JSON');
  });
});
