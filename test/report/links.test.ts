import { describe, expect, test } from 'vitest';
import { sequenceChart } from '../../src/report/html/sequence-chart.js';
import { statePanel } from '../../src/report/html/state-panel.js';
import { networkState } from '../../src/report/links.js';
import { sequenceLines } from '../../src/report/text/sequence.js';
import { formatRun } from '../../src/report/text/trace.js';
import { checkSource } from '../support/protocols.js';

async function witness(network, fields) {
  const source = `export default protocol({}, (_, shared) => {
    const { net } = shared({ net: ${network} });
    return { ${fields} };
  });`;
  return (await checkSource(source, { properties: ['met'] })).properties[0].witness;
}

describe('a run with roles', async () => {
  const run = await witness(
    'identifiedChannels()',
    `sometimes: { met: ({ roles }) => roles.server[0].output === 'get' && roles.client[0].done },
    roles: {
      server: { count: 1, *process() { return (yield* net.next()).message; } },
      client: { count: 2, *process({ index }) { yield* net.send(0, index ? 'get' : '<put>'); } } }`,
  );

  test('names both ends of each message, and lists what is left', () => {
    const text = formatRun(run);
    expect(text).toContain('net.send(server0, "get")');
    expect(text).toContain('net.next() → {from: client1, message: "get"}');
    expect(text).toContain('sends net "get" to server0');
    expect(text).toMatch(/│◀─+┤ +gets net "get" from client1/);
    expect(text).toMatch(/In transit on net at the end:\n {4}client0 → server0 {2}"<put>"$/);
  });

  test('has a page with a stub for the message that nobody got, and a row for each link', () => {
    const chart = sequenceChart(run).text;
    expect(chart).toContain('to server0');
    expect(chart.match(/class="unreceived[^"]*"/g)).toEqual(['class="unreceived lane-1"']);
    const { text } = statePanel(run);
    expect(new Set(text.match(/\w+ → \w+/g))).toEqual(new Set(['client0 → server0', 'client1 → server0']));
    expect(text).not.toMatch(/<put>|transit:/);
  });
});

test.each([
  ['channels()', '→ p0  2, 3\n    → p1  2, 3'],
  ["channels({ delivery: 'fifo' })", 'p0 → p0  3, 2\n    p0 → p1  3, 2'],
  ['timedChannels()', '→ p0  2, 3\n    → p1  2, 3'],
])('the links of %s', async (network, links) => {
  const run = await witness(
    network,
    `processes: 2, sometimes: { met: ({ processes }) => processes[0].done },
    *process({ id }) { if (id === 0) for (const m of [3, 2]) yield* net.broadcast(m); }`,
  );
  expect(sequenceLines(run).join('\n')).toContain(`at the end:\n    ${links}`);
});

test('only what has the shape of channels is taken apart, and nothing of it is lost', () => {
  const map = (...value) => ({ $: 'Map', value });
  const caller = (value) => ({ $: 'caller', value });
  const closed = { $: 'Set', value: [caller(0)] };
  const timed = { transit: map([caller(1), [['m', 2]]]), closed, timers: map(), loss: 1 };
  expect(networkState(timed, ['a0', 'b0'])).toEqual({
    links: [{ to: 1, messages: ['"m" (age 2)'] }],
    rest: ['closed: {a0}', 'loss: 1'],
  });
  for (const transit of [3, map([1, map()]), map([caller(1), ['m']]), map([caller(1), map(['x', ['m']])])])
    expect(networkState({ transit, closed }, undefined)).toBeUndefined();
});

test('many long names go in two rows', () => {
  const names = Array.from({ length: 7 }, (_, k) => `acceptor${k}`);
  const steps = [{ process: 2, object: 'net', operation: 'broadcast', args: [1], response: null }];
  const run = { names, inputs: [], start: names.map(() => ({})), objects: {}, steps, cycle: [] };
  expect(sequenceLines(run).slice(2)).toEqual([
    '     acceptor0   acceptor2   acceptor4   acceptor6',
    '           acceptor1   acceptor3   acceptor5',
    '  1  │     │     ●     │     │     │     │     broadcasts net 1',
  ]);
});
