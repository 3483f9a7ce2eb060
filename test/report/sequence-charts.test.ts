import { describe, expect, test } from 'vitest';
import { sequenceChart } from '../../src/report/html/sequence-chart.js';
import { trafficOf, withoutBookkeeping } from '../../src/report/messages.js';
import { sequenceLines } from '../../src/report/text/sequence.js';
import { formatRun } from '../../src/report/text/trace.js';
import { checkSource } from '../support/protocols.js';

const step = (process, operation, args, response = null, rest = {}) => ({
  process,
  object: 'net',
  operation,
  args,
  response,
  ...rest,
});

const runOf = (steps, cycle = []) => ({ inputs: [null, null, null], start: [{}, {}, {}], objects: {}, steps, cycle });

/** Each reception as [its step, the step that sent it]. */
const journeys = (steps) => trafficOf(runOf(steps)).receptions.map((one) => [one.position, one.sending?.position]);

describe('a reception is joined to', () => {
  const equalCopies = [step(0, 'broadcast', ['m'], 'cut short'), step(1, 'broadcast', ['m'])];

  test('a whole broadcast before one that was cut short, and to each copy once', () =>
    expect(journeys([...equalCopies, step(2, 'next', [], 'm'), step(2, 'next', [], 'm')])).toEqual([
      [3, 2],
      [4, 1],
    ]));

  test('nothing for the messages that an earlier wait had', () =>
    expect(
      journeys([
        ...equalCopies,
        step(2, 'receive', [], ['m']),
        step(2, 'receive', [{ messages: ['m'], cut: [] }], ['m', 'm']),
      ]),
    ).toEqual([
      [3, 2],
      [4, 1],
    ]));

  test('the sender that identified channels name, among the messages for that receiver', () =>
    expect(
      journeys([
        step(0, 'send', [2, 'm', 0]),
        step(1, 'send', [0, 'm', 1]),
        step(1, 'send', [2, 'm', 1]),
        step(2, 'next', [2], { from: 1, message: 'm' }),
      ]),
    ).toEqual([[4, 3]]));
});

describe('the chart of a crash in a broadcast', () => {
  const run = runOf(
    [
      step(2, 'broadcast', ['<m>'], 'cut short', { faulty: 'crashed' }),
      step(0, 'next', [], '<m>', { output: 1, also: [step(0, 'broadcast', [7])] }),
    ],
    [step(1, 'receive', [], [], { also: [step(1, 'keepWaiting', [[]], [])] })],
  );

  test('in the terminal', () =>
    expect(sequenceLines(run).slice(2)).toEqual([
      '     p0    p1    p2',
      '  1  │     │     ●     broadcasts net "<m>", cut short',
      '     │     │     ✗     crashes',
      '  2  │◀──────────┤     gets net "<m>" from p2, sent in step 1',
      '     ●     │     ┊     broadcasts net 7',
      '     ◆     │     ┊     returns 1',
      '     ── repeats for ever ──',
      '  3  │     ◆     ┊     keeps waiting',
    ]));

  test('in a page has one dashed arrow and one cross, and escapes the message', () => {
    const { text } = sequenceChart(run);
    expect(text.match(/class="message[^"]*"/g)).toEqual(['class="message lane-2 cut-short"']);
    expect(text.match(/class="crash"/g)).toHaveLength(1);
    expect(text).toContain('data-received="2"');
    expect(text).not.toContain('<m>');
  });
});

test('a run with no messages has no chart, and loses nothing', () => {
  const run = runOf([step(0, 'next', [1], 2, { also: [step(0, 'drop', [])] })]);
  expect([sequenceLines(run), sequenceChart(run)]).toEqual([[], undefined]);
  expect(withoutBookkeeping(run)).toBe(run);
});

test.each(['messageBag()', 'channels()', 'identifiedChannels()', 'timedChannels()'])(
  'a trace over %s shows the calls as written, and the arrow',
  async (network) => {
    const result = await checkSource(`export default protocol({}, (_, shared) => {
      const { net } = shared({ net: ${network} });
      return { processes: 2, invariants: { deaf: ({ processes }) => !processes[1].done },
        *process({ id }) { yield* id === 0 ? net.broadcast(5) : net.next(); } };
    });`);
    const text = formatRun(result.properties.find(({ name }) => name === 'deaf').counterexample);
    expect(text).toMatch(/net\.broadcast\(5\).*net\.next\(\) → .*├────▶│ +gets net 5 from p0, sent in step 1/s);
    expect(text).not.toMatch(/remember|readers/);
  },
);
