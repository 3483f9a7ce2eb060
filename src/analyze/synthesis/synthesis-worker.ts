import { serve } from '../sat/serve.js';
import { Forest, type Problem } from './problem.js';
import { refine } from './refine.js';
import { simplify, type Tree } from './simplify.js';

export type Answer = { kind: 'found'; trees: Tree[][] } | { kind: 'none' };

serve<Problem, Answer, 'candidate'>(async (problem, tell) => {
  const forest = new Forest(problem);
  const strategy = await refine(forest, { prune: true, onCandidate: () => tell('candidate') });
  return strategy ? { kind: 'found', trees: simplify(forest, strategy) } : { kind: 'none' };
});
