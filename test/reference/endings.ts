/** How runs end, from "Final outcomes" and "Waiting for ever" in docs/properties.md. */
import assert from 'node:assert/strict';
import { closure } from './fair-verdicts.js';
import { isBlocked, isCut } from './graph.js';
import { FAILED_ASSERT } from './processes.js';

/** With these, the reference's claims do not tell which steps are owed. */
const STEPS_OF_THEIR_OWN = ['stabilize', 'detector', 'quorum'];
/** With these, an edge of a task that is enabled may still be optional. */
const OPTIONAL_EDGES = [
  'faults',
  'channels',
  'bag',
  'lockStep',
  'optional',
  'duties',
  'chooseFairly',
  'crashes',
  'byzantine',
];

function endingOf(local) {
  if (local.cuts.includes(FAILED_ASSERT)) return 'failed';
  return local.done ? 'returned' : (local.faulty ?? (isCut(local) ? 'cut' : local.idle ? 'idle' : 'blocked'));
}

function finalOutcomes({ nodes }) {
  const ends = nodes.filter(({ claims }) => claims.length === 0);
  return ends.map(({ locals }) => String(locals.map((local) => [endingOf(local), local.output])));
}

/** Whether there is a node from which no owed steps lead to where some process is free, or anyone is at a cut. */
function canBeStuck({ spec, nodes }) {
  const sources = new Map(nodes.map((node) => [node, []]));
  for (const node of nodes) {
    for (const { meets, to } of node.edges) if (node.claims.includes(meets[0])) sources.get(to).push(node);
  }
  return [...Array(spec.processes).keys()].some((process) => {
    const free = nodes.filter((node) => !isBlocked(node, process) || node.locals.some(isCut));
    return closure(free, (node) => sources.get(node)).size < nodes.length;
  });
}

/** The checker lists the reference's final outcomes, and warns just if a process can be blocked for good. */
export async function expectEndings(check, graph, features, eager) {
  const hasAny = (names) => names.some((name) => features.has(name));
  if (hasAny(STEPS_OF_THEIR_OWN)) return;
  const { outcomes, properties, warnings } = await check({ outcomes: true, properties: ['deadlock-free'], eager });
  const found = outcomes.map(({ endings, outputs }) => String(endings.map((ending, p) => [ending, outputs[p]])));
  assert.deepEqual(new Set(found), new Set(finalOutcomes(graph)));
  if (hasAny(OPTIONAL_EDGES) || properties.some(({ verdict }) => verdict === 'violated')) return;
  const warns = warnings.some(({ message }) => message.includes('blocked for ever'));
  assert(warns === canBeStuck(graph), `The checker ${warns ? 'warns' : 'does not warn'} of a blocked process.`);
}
