/** The verdicts that a catalog protocol is expected to get, which lie beside it in NAME.claims.jsonl. */
import { existsSync } from 'node:fs';
import type { Json } from '../model/run.js';
import { catalogFile } from './catalog.js';
import { readTextFile } from './text-file.js';

/** In place of a property: `solvable` finds a rule. */
export const SOLVABLE = 'solvable';

/** The verdicts of `solvable`, as claims state them. */
export const AS_CLAIMED = { solvable: 'holds', unsolvable: 'violated', unknown: 'incomplete' } as const;

/** A verdict that the catalog expects. */
export interface Claim {
  params: Record<string, Json>;
  property: string;
  expect: 'holds' | 'violated' | 'bounded';
  /** The theorem, lemma or figure that it rests on. */
  source: string;
  /** `paper`: it rests on the proof. `search`: a separate brute-force search gave it too. */
  evidence: 'paper' | 'search';
  /** Too large for the test command. */
  slow?: boolean;
}

export function claimsOf(id: string): Claim[] {
  const file = catalogFile(id).replace(/\.ts$/, '.claims.jsonl');
  const lines = existsSync(file) ? readTextFile(file).split('\n') : [];
  return lines.filter((line) => line !== '').map((line) => JSON.parse(line));
}

/** The claims of one instance together, since one search decides them all. */
export function groupByInstance(claims: readonly Claim[]): Claim[][] {
  const groups = new Map<string, Claim[]>();
  for (const claim of claims) {
    const key = JSON.stringify([Object.entries(claim.params).sort(), claim.slow, claim.property === SOLVABLE]);
    groups.set(key, [...(groups.get(key) ?? []), claim]);
  }
  return [...groups.values()];
}
