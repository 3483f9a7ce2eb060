/** Holds traitors that take no step to send against plain ones, whose messages travel like any other. */
import assert from 'node:assert/strict';
import { Skipped } from './errors.js';
import { buildGraph } from './graph.js';
import { loadText, withImports } from './load.js';

const viewsOf = ({ nodes }) => new Set(nodes.map(({ locals }) => locals.map(({ key }) => key).join('\n')));

/** The processes reach the same local states together. It gives what was compared. */
export function expectPlainTraitors(source, graph) {
  let plain;
  try {
    plain = viewsOf(buildGraph(loadText(withImports(source)), { plainTraitors: true, limit: 3000 }));
  } catch (error) {
    if (error instanceof Skipped) return error.message;
    throw error;
  }
  const lazy = viewsOf(graph);
  for (const view of plain) assert(lazy.has(view), `Only plain traitors reach ${view}`);
  // A message that is peeked at, or that no wait takes, holds a plain traitor's later ones up.
  if (/capacity/.test(source) || (/fifo/.test(source) && /peek/.test(source))) return 'no more views';
  for (const view of lazy) assert(plain.has(view), `Plain traitors do not reach ${view}`);
  return 'the same views';
}
