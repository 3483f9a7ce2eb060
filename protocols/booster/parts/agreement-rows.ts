/** The rows of Herlihy and Ruppert, "On the Existence of Booster Types", Figures 5 and 6. */
import { array, consensusObject, oneShot, snapshot } from 'bivalent';

/** What one process has written in a row, if anything. */
export type Field = { readonly prefer: number; readonly result?: number } | null;

export const rows = (rounds: number, c: number) => array(rounds, snapshot<Field>(c, null));

/** A (c - 1)-consensus object. A c-th caller violates `port-limit`. */
export const smallConsensus = (c: number) => oneShot(consensusObject(), c - 1);

export const someAreMissing = (row: readonly Field[]): boolean => row.includes(null);

export const resultIn = (row: readonly Field[]): number | undefined =>
  row.find((field) => field?.result !== undefined)?.result;
