import type { GraphNode, ValenceGraph, ValenceResult } from '../analyze/valence/result.js';
import { usageError } from '../model/errors.js';
import { printable, showParams } from './text.js';
import { CRITICAL_COLOR, valenceColors } from './valence-colors.js';
import { showDecisions, showInputs, showRegion, showStep, showValence } from './valence-words.js';

/** Graphviz refuses longer strings, and no one reads them in a node. */
const LONGEST_LINE = 200;

/** Graphviz reads backslash escapes and HTML entities even inside quotes. */
function quoted(...lines: string[]): string {
  const escaped = lines.map((line) => {
    const characters = [...printable(line)];
    const short = characters.length > LONGEST_LINE ? [...characters.slice(0, LONGEST_LINE), '…'] : characters;
    return short.join('').replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;');
  });
  return `"${escaped.join('\\n')}"`;
}

export function graphOf({ graph }: ValenceResult): ValenceGraph {
  if (!graph) throw usageError('This result has no graph. Call valence() with { graph: true }.');
  return graph;
}

function nodeAttributes(node: GraphNode, color: string): string {
  const fill = `fillcolor="${color}"`;
  if (node.collapsed) return `label=${quoted(showValence(node), showRegion(node))}, shape=box, ${fill}`;
  const lines = [
    ...(node.via === undefined ? [`inputs ${showInputs(node.inputs ?? [])}`] : []),
    `${node.isCritical ? 'critical ' : ''}${node.exact ? '' : 'at least '}${showDecisions(node.decisions)}`,
  ];
  return `label=${quoted(...lines)}, ${fill}${node.isCritical ? `, color="${CRITICAL_COLOR}", penwidth=3` : ''}`;
}

/**
 * The valence graph in Graphviz's DOT language, with each univalent region as one node.
 *
 * @param result - From `valence` with the option `graph`.
 */
export function valenceDot(result: ValenceResult): string {
  const { nodes, edges } = graphOf(result);
  const colorOf = valenceColors(result);
  const statements = [
    `graph [label=${quoted(`${result.protocol} ${showParams(result.params)}`.trim())}, labelloc=t, fontname=Helvetica]`,
    'node [style=filled, fontname=Helvetica]',
    'edge [fontname=Helvetica, fontsize=10]',
    ...nodes.map((node, k) => `n${k} [${nodeAttributes(node, colorOf(node))}]`),
    ...edges.map(
      ({ from, to, step }) =>
        `n${from} -> n${to} [${step ? `label=${quoted(showStep(step, result.coverage.names))}` : 'style=dashed'}]`,
    ),
  ];
  return `digraph valence {\n${statements.map((statement) => `  ${statement};\n`).join('')}}\n`;
}
