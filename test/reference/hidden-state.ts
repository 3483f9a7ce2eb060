/** Runs the body of one process, in which `yield* bit()` is a step that answers 0 or 1. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { compile } from '../../src/load/compile.js';
import { instantiate } from '../../src/load/instantiate.js';
import { protocolFile, scratch } from '../support/protocols.js';
import { GATHER, programText } from './random-program.js';

writeFileSync(join(scratch, 'imported.ts'), `${GATHER}\nexport { gather };`);

export function fileFor(body) {
  return protocolFile(programText(body).replace(GATHER, "import { gather } from './imported.js';"));
}

/**
 * For a process with tasks. Follows histories without merging them, up to `copies`
 * for each key, and requires those with one key to look alike and to lead to the same keys. Gives the outputs.
 */
export async function expectKeysToDecideSteps(file, { copies, limit, spin = false }) {
  const system = await instantiate({ program: await compile(file), params: { spin } });
  const states = [system.start(0, system.inputs.values[0])];
  const known = new Map();
  for (let next = 0; next < Math.min(limit, states.length); next++) {
    const state = states[next];
    const { key, pending, resting, output, at } = state;
    const earlier = known.get(key);
    if (earlier?.count === copies) continue;
    const count = pending.options?.length ?? { flip: 2, tick: 1 }[pending.operation] ?? 0;
    const successors = Array.from({ length: count }, (_, response) => state.resume(String(response)));
    const onward = successors.map((one) => [one.key, one.arrival]);
    const looks = JSON.stringify([pending.options, pending.operation, resting, output, at, onward]);
    if (earlier) expect(looks).toBe(earlier.looks);
    known.set(key, { looks, count: (earlier?.count ?? 0) + 1 });
    states.push(...successors);
  }
  const outputs = new Set(states.flatMap(({ output }) => (output ? JSON.parse(output) : [])));
  return {
    outputs: [...outputs].sort(),
    finished: states.length <= limit,
    merged: !states.some((one) => one.unmerged),
  };
}
