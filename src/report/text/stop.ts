import type { Phase, Stop } from '../../explore/limits.js';
import { printable, showSource } from '../text.js';

const SUBJECTS: Record<Phase, string> = {
  loading: 'Loading the protocol',
  search: 'The search',
  analysis: 'The analysis after the search',
  counterexample: 'Rebuilding a run',
  valence: 'The labelling of valences',
  probability: 'Computing the chances',
  solvability: 'The search for a rule',
  simulation: 'The simulation',
  classification: 'The analysis',
  synthesis: 'The search',
  verification: 'The check of the generated protocol',
};

/** `usual` is the phase of a result that was stored without one. */
export function stopSentence({ message, phase, source }: Stop, usual: Phase): string {
  const place = source ? `, in code that was still running at ${showSource(source)}` : '';
  return printable(`${SUBJECTS[phase ?? usual]} stopped early: ${message}${place}.`);
}
