/** Writes decision trees as a protocol file. */
import { type Encoded, equals } from '../../model/value.js';
import { isIdentifier, literal, quote } from '../consensus-number/literal.js';
import type { Tabulation } from './object-table.js';
import type { LoadedTask } from './own-task.js';
import type { SynthesisBounds } from './result.js';
import type { Tree } from './simplify.js';
import { isRegister, type Stock } from './stock.js';

export interface Solution {
  readonly bounds: SynthesisBounds;
  readonly stocks: readonly Stock[];
  readonly own?: LoadedTask;
  /** One for each stock. */
  readonly tabulations: readonly Tabulation[];
  /** By program and input. */
  readonly trees: readonly (readonly Tree[])[];
}

interface SourceObject {
  readonly handle: string;
  readonly stock: Stock;
  readonly responses: Tabulation['responses'];
}

const LIBRARY = [
  'array',
  'consensus',
  'equals',
  'FAILED',
  'namedType',
  'objectType',
  'protocol',
  'register',
  'setAgreement',
];

function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function exportText(name: string): string {
  return isIdentifier(name) ? name : quote(name);
}

function valueText(value: Encoded): string {
  return literal(JSON.parse(value));
}

/** Each case returns. Cases with the same code share it, and the last needs no test. */
function dispatch(cases: readonly (readonly [test: string, code: readonly string[]])[]): string[] {
  const byCode = new Map<string, string[]>();
  for (const [test, code] of cases) byCode.set(code.join('\n'), [...(byCode.get(code.join('\n')) ?? []), test]);
  const groups = Array.from(byCode, ([code, tests]) => ({ code: code.split('\n'), test: tests.join(' || ') }));
  return groups.flatMap(({ code, test }, index) => {
    if (index === groups.length - 1) return code;
    return code.length === 1 ? [`if (${test}) ${code[0]}`] : [`if (${test}) {`, ...indent(code), '}'];
  });
}

function isEqualTo(variable: string, value: Encoded): string {
  return /^[[{]/.test(value) ? `equals(${variable}, ${valueText(value)})` : `${variable} === ${valueText(value)}`;
}

function treeLines(tree: Tree, objects: readonly SourceObject[], outputs: readonly Encoded[], step = 1): string[] {
  if ('decision' in tree) return [`return ${valueText(outputs[tree.decision])};`];
  const { handle, stock, responses } = objects[tree.object];
  const [operation, ...args] = stock.table.invocation(tree.invocation);
  const method = isIdentifier(operation) ? `.${operation}` : `[${quote(operation)}]`;
  const call = `yield* ${handle}${method}(${args.map(literal).join(', ')});`;
  const variable = `response${step}`;
  const cases = tree.branches.map(([index, next]) => {
    return [
      isEqualTo(variable, responses[tree.invocation][index]),
      treeLines(next, objects, outputs, step + 1),
    ] as const;
  });
  const matters = cases.some(([, code]) => !equals(code, cases[0][1]));
  return [matters ? `const ${variable} = ${call}` : call, ...dispatch(cases)];
}

/** The name of a stock's objects, before it is made unique. */
function baseName({ loaded, count }: Stock): string {
  const { origin } = loaded;
  const words = origin.kind === 'named' ? origin.name : origin.kind === 'file' ? `${origin.exportName}-object` : '';
  const name = words.replace(/\W+(.)/g, (_, letter) => letter.toUpperCase()).replace(/^default|^\d+/, 'shared');
  if (isRegister(loaded)) return count > 1 ? 'registers' : 'cell';
  return `${LIBRARY.includes(name) ? `${name}Object` : name}${count > 1 ? 's' : ''}`;
}

function typeText({ loaded, table }: Stock, imported: string, typed: boolean): string {
  const initial = valueText(table.values[table.initial]);
  if (isRegister(loaded)) return `register${typed ? '<unknown>' : ''}(${initial})`;
  const type = loaded.origin.kind === 'named' ? `namedType(${quote(loaded.name)})` : imported;
  return equals(table.type.initial, loaded.type.initial) ? type : `objectType({ ...${type}, initial: ${initial} })`;
}

export function isBuiltIn(task: string): boolean {
  return task === 'consensus' || task === 'set-agreement';
}

export function taskName({ task, k }: SynthesisBounds): string {
  return task === 'set-agreement' ? `${k}-set agreement` : task.replaceAll('*/', '');
}

/** `specifierOf` says how the file imports another. `typed` allows TypeScript's own syntax. */
export function protocolSource(solution: Solution, specifierOf: (path: string) => string, typed: boolean): string {
  const { bounds, stocks, own, tabulations, trees } = solution;
  const { values: inputs, outputs } = own ?? { values: bounds.values.map(String), outputs: bounds.values.map(String) };
  const names: string[] = [];
  const imports: string[] = [];
  const declarations: string[] = [];
  const objects: SourceObject[] = [];
  for (const [index, stock] of stocks.entries()) {
    const { count, loaded } = stock;
    const base = baseName(stock);
    const name = names.includes(base) ? `${base}${index + 1}` : base;
    names.push(name);
    if (loaded.origin.kind === 'file') {
      const { exportName, path } = loaded.origin;
      imports.push(`import { ${exportText(exportName)} as ${name}Type } from ${quote(specifierOf(path))};`);
    }
    const type = typeText(stock, `${name}Type`, typed);
    declarations.push(`${name}: ${count > 1 ? `array(${count}, ${type})` : type},`);
    for (let copy = 0; copy < count; copy++) {
      objects.push({ handle: count > 1 ? `${name}[${copy}]` : name, stock, responses: tabulations[index].responses });
    }
  }

  const programs = trees.map((byInput) =>
    dispatch(byInput.map((tree, input) => [isEqualTo('input', inputs[input]), treeLines(tree, objects, outputs)])),
  );
  const code = dispatch(programs.map((lines, id) => [`id === ${id}`, lines]));
  const context = code[0].startsWith('if (id') ? '{ id, input }' : '{ input }';
  const values = literal(bounds.values);
  const task = bounds.task === 'consensus' ? `consensus(${values})` : `setAgreement(${bounds.k}, ${values})`;
  if (own) imports.push(`import { ${exportText(own.exportName)} as task } from ${quote(specifierOf(own.path))};`);
  const spec = [
    `processes: ${bounds.processes},`,
    ...(bounds.anonymous ? ['anonymous: true,'] : []),
    own ? 'task,' : `task: ${task},`,
    "progress: ['wait-free'],",
    `*process(${context}) {`,
    ...indent(code),
    '},',
  ];
  const setup = [`const { ${names.join(', ')} } = shared({`, ...indent(declarations), '});'];
  const body = [
    `/** Wait-free ${taskName(bounds)} for n = ${bounds.processes}, found by \`bivalent synthesize\`. */`,
    'export default protocol({}, (_params, shared) => {',
    ...indent([...setup, 'return {', ...indent(spec), '};']),
    '});',
  ].join('\n');
  const used = LIBRARY.filter((name) =>
    new RegExp(`(?<!\\w|[\\w\\]]\\.)${name}${name === 'FAILED' ? '\\b' : '[(<]'}`).test(body),
  );
  if (body.includes('Immutable.')) imports.unshift("import Immutable from 'immutable';");
  return `${[`import { ${used.join(', ')} } from 'bivalent';`, ...imports, '', body].join('\n')}\n`;
}
