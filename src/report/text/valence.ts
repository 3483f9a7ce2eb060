import type { Critical, InputValence, ValenceResult } from '../../analyze/valence/result.js';
import { showCount } from '../../model/show.js';
import { type Colors, colorsFor, count, printable, type TextOptions, wrap } from '../text.js';
import {
  adversarySentence,
  criticalSummary,
  DISAGREEMENT,
  explanationSentences,
  explanationTitle,
  showAction,
  showActor,
  showOutcome,
  showValence,
  showValent,
  valenceRows,
  vectorsByValence,
} from '../valence-words.js';
import { coverageLines, titleLine } from './search.js';
import { formatRun } from './trace.js';

const SHOWN_VECTORS = 8;
const SHOWN_SETS = 8;
const SHOWN_EXPLANATIONS = 5;

function table(rows: readonly (readonly [string, string])[]): string[] {
  const width = rows.reduce((most, [first]) => Math.max(most, printable(first).length), 0);
  return rows.map(([first, second]) => `  ${printable(first).padEnd(width)}  ${printable(second)}`);
}

function paragraph(text: string, { width = 120 }: TextOptions): string[] {
  return wrap(printable(text), Math.max(40, Math.min(width, 120) - 2)).map((line) => `  ${line}`);
}

function countLines({ valences, configurations }: ValenceResult): string[] {
  const { length } = showCount(configurations);
  return table(
    valenceRows(valences, SHOWN_SETS).map(([valence, text]) => [
      showCount(valence.configurations).padStart(length),
      text,
    ]),
  );
}

function inputLines(initial: readonly InputValence[]): string[] {
  return table(vectorsByValence(initial, SHOWN_VECTORS).map(([valence, text]) => [showValence(valence), text]));
}

function pendingLines({ pending, names }: Critical): string[] {
  return table(
    pending.flatMap((call): [string, string][] => {
      const text = `next: ${showActor(call, names)} ${showAction(call)}`;
      if (call.outcomes.length === 0) return [[text, 'is blocked']];
      return call.outcomes.map(({ step, decision }) => [
        call.outcomes.length > 1 ? `${text} ${showOutcome(step)}` : text,
        `makes it ${showValent(decision)}`,
      ]);
    }),
  );
}

function explanationBlocks({ explanations, critical }: ValenceResult, options: TextOptions, colors: Colors) {
  const blocks = explanations.slice(0, SHOWN_EXPLANATIONS).flatMap((explanation) => {
    const nearest = critical[explanation.critical[0]];
    const title = explanationTitle(explanation) + (explanation.critical.length > 1 ? '. The nearest:' : ':');
    return [
      [colors.bold(printable(title)), formatRun(nearest, options)],
      pendingLines(nearest),
      explanationSentences(nearest).flatMap((sentence) => paragraph(sentence, options)),
    ];
  });
  const more = explanations.length - SHOWN_EXPLANATIONS;
  return more > 0 ? [...blocks, [`--json and --html show ${count(more, 'more explanation')}.`]] : blocks;
}

function adversaryLines(result: ValenceResult, options: TextOptions, colors: Colors): string[] {
  const { adversary, complete, coverage } = result;
  if (!adversary) return [];
  // A run that simply ends shows nothing that the critical configurations do not.
  const ends = adversary.kind === 'longest-run' && complete && coverage.bounds.length === 0;
  const sentence = adversarySentence(result, adversary);
  return ends ? [sentence] : [colors.bold(sentence), formatRun(adversary, options)];
}

/** A result as `bivalent valence` prints it. */
export function formatValence(result: ValenceResult, options: TextOptions = {}): string {
  const colors = colorsFor(options);
  const { configurations, initial, disagreement } = result;
  return [
    [titleLine(result, colors)],
    [colors.bold(count(configurations, 'configuration')), ...countLines(result)],
    [colors.bold('Input vectors'), ...inputLines(initial)],
    disagreement ? [colors.red(DISAGREEMENT), formatRun(disagreement, options)] : [],
    [criticalSummary(result)],
    ...explanationBlocks(result, options, colors),
    adversaryLines(result, options, colors),
    coverageLines(result, colors),
  ]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
