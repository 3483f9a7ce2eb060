/** The sentences about valence that the text report, the DOT file and the page share. */

import type {
  Adversary,
  Conflict,
  Critical,
  Explanation,
  GraphNode,
  InputValence,
  PendingStep,
  Valence,
  ValenceCount,
  ValenceResult,
} from '../analyze/valence/result.js';
import { type Names, nameOf } from '../model/roles.js';
import type { Invocation, Json, Step } from '../model/run.js';
import { showCount, showJson } from '../model/show.js';
import { count, showCall } from './text.js';

export function showDecisions(decisions: readonly Json[]): string {
  return `{${decisions.map(showJson).join(', ')}}`;
}

export function showInputs(inputs: readonly Json[]): string {
  return inputs.map(showJson).join(', ');
}

export function showValent(decision: Json): string {
  return `${showJson(decision)}-valent`;
}

export function showValence({ kind, decisions, exact }: Valence): string {
  if (kind === 'univalent') return showValent(decisions[0]);
  if (kind === 'nullvalent') return 'no decision';
  if (kind === 'bivalent') return `bivalent ${exact ? '' : 'at least '}${showDecisions(decisions)}`;
  return decisions.length === 0 ? 'undetermined' : `undetermined, at least ${showDecisions(decisions)}`;
}

export function showRegion({ kind, collapsed = 0 }: GraphNode): string {
  return count(collapsed, kind === 'bivalent' ? 'more configuration' : 'configuration');
}

/** The valences with their names. More than `most` bivalent ones become one row. */
export function valenceRows(valences: readonly ValenceCount[], most: number): [ValenceCount, string][] {
  const rows = valences.map((valence): [ValenceCount, string] => [valence, showValence(valence)]);
  const bivalent = valences.filter(({ kind }) => kind === 'bivalent');
  if (bivalent.length <= most) return rows;
  const configurations = bivalent.reduce((sum, valence) => sum + valence.configurations, 0);
  const merged = { ...bivalent[0], configurations };
  return [[merged, `bivalent, with ${count(bivalent.length, 'valence')}`], ...rows.slice(bivalent.length)];
}

/** Each valence that an input vector has, with the first `most` vectors that have it. */
export function vectorsByValence(initial: readonly InputValence[], most: number): [Valence, string][] {
  const groups = new Map<string, InputValence[]>();
  for (const entry of initial) {
    const alike = groups.get(showValence(entry)) ?? [];
    alike.push(entry);
    groups.set(showValence(entry), alike);
  }
  return Array.from(groups.values(), (alike) => {
    const shown = alike.slice(0, most).map(({ inputs }) => inputs);
    if (alike.length === 1 && shown[0].every((input) => input === null)) return [alike[0], 'no inputs'];
    const more = alike.length > most ? ` and ${showCount(alike.length - most)} more` : '';
    return [alike[0], shown.map((inputs) => `(${inputs.map(showJson).join(',')})`).join(' ') + more];
  });
}

/** What tells one outcome of a step from the others. */
export function showOutcome({ response, fault, choices = [] }: Step): string {
  const faults = fault === undefined ? [] : [`fault: ${fault}`];
  return [`→ ${showJson(response)}`, ...faults, ...choices.map((choice) => `chooses ${showJson(choice)}`)].join(', ');
}

export function showActor({ process, task }: Pick<Step, 'process' | 'task'>, names: Names): string {
  return process === null ? 'env' : `${nameOf(process, names)}${task === undefined ? '' : `/${task}`}`;
}

export function showAction(call: Invocation): string {
  return call.object === '' ? call.operation : showCall(call);
}

/** A step as the label of an edge. */
export function showStep(step: Step, names: Names): string {
  return `${showActor(step, names)}: ${showAction(step)}${step.fault === undefined ? '' : ` (fault: ${step.fault})`}`;
}

function listOf(items: readonly string[]): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;
}

function showProcesses(processes: readonly number[], names: Names): string {
  return listOf(processes.map((process) => nameOf(process, names)));
}

function relationsOf({ steps: [p, q], commute, overwrites, blocks }: Conflict, names: readonly string[]): string[] {
  const each = (some: readonly number[], verb: string) =>
    some.length === 2
      ? [`each ${verb} the other`]
      : some.map((step) => `that of ${names[step]} ${verb} that of ${names[step === p ? q : p]}`);
  const relations = [
    ...(commute ? ['they commute'] : []),
    ...each(overwrites, 'overwrites'),
    ...each(blocks, 'blocks'),
  ];
  return relations.length > 0 ? relations : ['they neither commute nor overwrite'];
}

function conflictSentence(conflict: Conflict, names: readonly string[], processes: Names): string {
  const { steps, sameObject, indistinguishable, commute, overwrites, blocks } = conflict;
  const pair = `The steps of ${listOf(steps.map((step) => names[step]))}${sameObject ? '' : ', not on one object,'}`;
  const relations = listOf(relationsOf(conflict, names));
  const head = `${pair} lead to different decisions. In their effect on the objects, ${relations}.`;
  if (indistinguishable.length === 0) {
    if (blocks.length > 0) return head;
    return commute || overwrites.length > 0
      ? `${head} So the objects do not show who went first, and a third process could not learn it from them.`
      : `${head} The state that they leave shows who went first.`;
  }
  const widest = indistinguishable.reduce((a, b) => (b.processes.length > a.processes.length ? b : a));
  const [one, other] = widest.schedules.map((schedule) => `"${schedule.map((step) => names[step]).join(' then ')}"`);
  const alone = widest.processes.length === 1 ? 'it cannot decide' : 'none of them can decide';
  return `${head} ${showProcesses(widest.processes, processes)} cannot tell ${one} from ${other}, so ${alone} running alone.`;
}

/** A short name for each pending step: who takes it, and the call too where that is not enough. */
function namesOf(pending: readonly PendingStep[], processes: Names): string[] {
  const actor = (step: PendingStep) => showActor(step, processes);
  return pending.map((step) => {
    const ambiguous = pending.some((other) => other !== step && actor(other) === actor(step));
    return ambiguous ? `${actor(step)} (${showAction(step)})` : actor(step);
  });
}

/** Why a configuration is critical. Conflicts that differ only in their processes are told once. */
export function explanationSentences({ pending, sameObject, conflicts, names: processes }: Critical): string[] {
  const names = namesOf(pending, processes);
  const poised = pending.filter(({ object }) => object !== '');
  const objects = [...new Set(poised.map(({ object }) => object))];
  const byChance = names.filter((_, k) => new Set(pending[k].outcomes.map((o) => showJson(o.decision))).size > 1);
  const alike = new Map<string, string[]>();
  for (const conflict of conflicts) {
    const sentence = conflictSentence(conflict, names, processes);
    const key = sentence.replace(/[\w-]+\d\b/g, (word) =>
      (processes?.includes(word) ?? /^p\d+$/.test(word)) ? word.replace(/\d+$/, '') : word,
    );
    alike.set(key, [...(alike.get(key) ?? []), sentence]);
  }
  const where =
    sameObject && objects.length === 1
      ? `Every process is poised on ${objects[0]}.`
      : `The pending steps are on ${listOf(objects) || 'no object'}.`;
  return [
    where,
    ...byChance.map((name) => `The step of ${name} can go several ways, and which one settles the decision.`),
    ...Array.from(alike.values(), ([first, ...others]) =>
      others.length > 0 ? `${first} Likewise for ${count(others.length, 'other pair')}.` : first,
    ),
  ];
}

export function explanationTitle({ operations, critical }: Explanation): string {
  return `${count(critical.length, 'critical configuration')} at ${listOf(operations)}`;
}

export function criticalSummary({
  criticalCount,
  criticalOnOneObject,
  critical,
  undetermined,
  complete,
}: ValenceResult): string {
  const hidden = undetermined > 0 ? ' Undetermined configurations may hide more.' : '';
  if (criticalCount === 0) return `No configuration is ${undetermined > 0 || !complete ? 'known to be ' : ''}critical.`;
  const share = criticalOnOneObject === criticalCount ? 'each' : showCount(criticalOnOneObject);
  const listed = critical.length < criticalCount ? ` ${showCount(critical.length)} are explained.` : '';
  const poised = criticalCount > 1 ? ` In ${share} of them, all processes are poised on one object.` : '';
  return `${count(criticalCount, 'configuration is', 'configurations are')} critical.${poised}${listed}${hidden}`;
}

export function adversarySentence({ complete, coverage }: ValenceResult, adversary: Adversary): string {
  const { kind, steps, cycle, stopped = [], blocked = [] } = adversary;
  const partial = !complete || coverage.bounds.length > 0;
  const scope = !complete ? ' in the part explored' : partial ? ' up to the bound' : '';
  if (kind === 'longest-run') return `The longest run that stays bivalent${scope} has ${count(steps.length, 'step')}.`;
  const lasso = `A cycle of ${count(cycle.length, 'step')} stays bivalent for ever`;
  if (kind === 'fair-cycle')
    return `${lasso}, and every correct process steps in it: fairness does not force a decision.`;
  const idle = [...new Set([...stopped, ...blocked.map(({ process }) => process)])].sort((a, b) => a - b);
  const flaw =
    idle.length > 0 ? `with no step of ${showProcesses(idle, coverage.names)}` : 'by putting off a step that is due';
  return `${lasso}, ${flaw}. No such cycle${scope} is fair and has a step of every correct process.`;
}

export const DISAGREEMENT =
  'Two processes can decide differently, so a configuration may be bivalent even after a decision.';
