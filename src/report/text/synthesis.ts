import { taskName } from '../../analyze/synthesis/protocol-source.js';
import type { SynthesisBounds, SynthesisResult, SynthesizedProtocol } from '../../analyze/synthesis/result.js';
import type { Json } from '../../model/run.js';
import { showJson } from '../../model/show.js';
import { type Colors, colorsFor, count, printable, type TextOptions } from '../text.js';
import { stopSentence } from './stop.js';

function boundsLines(bounds: SynthesisBounds): string[] {
  const { processes, steps, anonymous, values, own, objects } = bounds;
  const set = (all: readonly Json[]) => `{${all.map(showJson).join(', ')}}`;
  const rows = [
    [
      'task',
      `wait-free ${taskName(bounds)}, with inputs from ${set(own?.values ?? values)}${own ? ` and outputs from ${set(own.outputs)}` : ''}`,
    ],
    ['processes', `${processes}, deterministic, ${anonymous ? 'anonymous' : 'each with code of its own'}`],
    ['steps', `at most ${steps} a process`],
    ...objects.map(({ type, count: amount, initial, invocations }, index) => {
      const calls = invocations.map(([operation, ...args]) => `${operation}(${args.map(showJson).join(', ')})`);
      return [index === 0 ? 'objects' : '', `${amount} × ${type}, initially ${showJson(initial)}: ${calls.join(', ')}`];
    }),
  ];
  return rows.map(([name, text]) => `  ${name.padEnd(9)}  ${printable(text)}`);
}

function protocolParts({ source, file, check }: SynthesizedProtocol): string[] {
  const properties = check.properties.map(({ name }) => name).join(', ');
  const verified = `Verified by check over ${count(check.states, 'state')}: ${properties}.`;
  return file === undefined ? [source.trimEnd(), verified] : [`${verified}\nSaved to ${printable(file)}.`];
}

function headline({ verdict, protocol, stopped }: SynthesisResult, colors: Colors): string {
  if (protocol) {
    const steps = count(protocol.steps, 'step');
    return colors.green(`✓ Found a protocol with ${steps} a process, the fewest possible within these bounds:`);
  }
  if (verdict === 'none') return colors.red('✗ No protocol exists within these bounds:');
  return colors.yellow(`? Unknown. ${stopped ? `${stopSentence(stopped, 'synthesis')} ` : ''}The bounds were:`);
}

/** A result as `bivalent synthesize` prints it. */
export function formatSynthesis(result: SynthesisResult, options: TextOptions = {}): string {
  const { verdict, bounds, protocol, refutedSteps } = result;
  const parts = [[headline(result, colorsFor(options)), ...boundsLines(bounds)].join('\n')];
  if (protocol) parts.push(...protocolParts(protocol));
  if (verdict === 'none')
    parts.push('This says nothing about more steps, more objects, other calls or other initial states.');
  if (verdict === 'unknown' && refutedSteps)
    parts.push(`No protocol exists with at most ${count(refutedSteps, 'step')} a process.`);
  return parts.join('\n\n');
}
