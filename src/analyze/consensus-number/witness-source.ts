/** Writes the protocol file that proves a lower bound. */
import { dirname, isAbsolute, relative, sep } from 'node:path';
import type { TypeOrigin } from '../../load/load-type.js';
import type { KnownProtocol } from './known-protocols.js';
import { fieldName, isIdentifier, literal, quote } from './literal.js';
import type { Race } from './race.js';
import type { TypeTable } from './type-table.js';
import { planRounds, type Role, type Round } from './witness-plan.js';

export interface Subject {
  readonly table: TypeTable;
  readonly origin: TypeOrigin;
  readonly n: number;
  /** Neither is there for one process. */
  readonly race: Race | undefined;
  readonly known?: KnownProtocol;
  readonly restarts?: number;
}

const LINE_WIDTH = 100;

function valueAt({ values }: TypeTable, index: number): string {
  return literal(JSON.parse(values[index]));
}

function list(items: readonly string[], indent: string): string {
  const line = `[${items.join(', ')}]`;
  return line.length < LINE_WIDTH ? line : `[\n${items.map((item) => `${indent}  ${item},\n`).join('')}${indent}]`;
}

function callText(table: TypeTable, call: number): string {
  const [operation, ...args] = table.invocation(call);
  const method = isIdentifier(operation) ? `.${operation}` : `[${quote(operation)}]`;
  return `object${method}(${args.map(literal).join(', ')})`;
}

function importPath(target: string, file: string): string {
  const path = relative(dirname(file), target).split(sep).join('/');
  return isAbsolute(path) || path.startsWith('../') ? path : `./${path}`;
}

function probesOf(observer: Race['observer']): readonly number[] {
  return typeof observer !== 'object' ? [] : 'probes' in observer ? observer.probes : [observer.probe];
}

/** A type that lives only in memory cannot be imported, so the file gets the transitions that the race can take. */
function tabulatedType(table: TypeTable, { start, seats, observer }: Race, typed: (text: string) => string): string {
  const probes = probesOf(observer);
  const scripted = seats.flatMap(({ call, next }) => (next ? [call, next.call] : call));
  const calls = new Set([...scripted, ...probes]);
  const depths = new Map([[start, 0]]);
  const rows: string[] = [];
  for (const [state, depth] of depths) {
    for (const call of calls) {
      for (const move of depth < scripted.length || probes.includes(call) ? table.moves(state, call) : []) {
        const cells = [literal(table.invocation(call)), valueAt(table, move.state), valueAt(table, move.response)];
        rows.push(`  [${valueAt(table, state)}, ${cells.join(', ')}],\n`);
        if (!depths.has(move.state) && depth < scripted.length) depths.set(move.state, depth + 1);
      }
    }
  }
  const operations = [...new Set([...calls].map((call) => table.calls[call].operation))];
  return `/** The part of the type that the races use: state, call, next state, response. */
const TRANSITIONS${typed(': unknown[][]')} = [\n${rows.join('')}];

const lookUp = (operation${typed(': string')}) => (from${typed(': unknown')}, ...args${typed(': unknown[]')}) =>
  TRANSITIONS.filter((row) => equals(row.slice(0, 2), [from, [operation, ...args]]))
    .map(([, , state, response]) => ({ state, response }));

const type = objectType({
  initial: ${valueAt(table, start)}${typed(' as unknown')},
  operations: { ${operations.map((name) => `${fieldName(name)}: lookUp(${quote(name)})`).join(', ')} },
});`;
}

/** The calls of a process, up to where it has its view. */
function callLines(table: TypeTable, { start, observer, recording }: Race, { seat, uses }: Role): string[] {
  const [own, ...probes] = [seat.call, ...probesOf(observer)].map((call) => `yield* ${callText(table, call)}`);
  if (recording) {
    const untouched = valueAt(table, table.moves(start, probesOf(observer)[0])[0].response);
    const yields = recording.returns && seat.team === 1;
    return [
      `let seen = ${probes[0]};`,
      `if (equals(seen, ${untouched})) {`,
      ...(yields ? ['  const theirs = yield* teamA.read();', '  if (theirs !== -1) return theirs;'] : []),
      `  ${own};`,
      `  seen = ${probes[0]};`,
      '}',
    ];
  }
  if (typeof observer === 'object' && 'probes' in observer) {
    const { next } = seat;
    const second =
      next &&
      `if (equals(response[0], ${valueAt(table, next.after)})) response.push(yield* ${callText(table, next.call)});`;
    return [
      `const response = [${own}];`,
      ...(second ? [second] : []),
      ...probes.map((probe) => `response.push(${probe});`),
    ];
  }
  return [
    `${uses.includes('response') ? 'const response = ' : ''}${own};`,
    ...(uses.includes('seen') ? [`const seen = ${probes[0]};`] : []),
  ];
}

function roleText(table: TypeTable, race: Race, role: Role, typed: (text: string) => string): string {
  const { name, seat, uses } = role;
  const tuple = (parts: readonly string[]) => (parts.length > 1 ? `[${parts.join(', ')}]` : parts[0]);
  const won = seat.views.filter(({ winner }) => winner === seat.team);
  const views = [...new Set(won.map((view) => tuple(uses.map((part) => valueAt(table, view[part])))))];
  const test =
    views.length === 1
      ? `equals(${tuple(uses)}, ${views[0]})`
      : `${list(views, '  ')}.some((view) => equals(view, ${tuple(uses)}))`;
  const [own, other] = seat.team === 0 ? ['teamA', 'teamB'] : ['teamB', 'teamA'];
  return [
    `function* ${name}({ object, teamA, teamB }${typed(': Handles<typeof race>')}, value${typed(': number')}) {`,
    `  yield* ${own}.write(value);`,
    ...callLines(table, race, role).map((line) => `  ${line}`),
    `  const won = ${test};`,
    `  return won ? value : yield* ${other}.read();`,
    '}',
  ].join('\n');
}

function roundText({ teams, players }: Round, index: number): string[] {
  return [
    `// ${teams.map((team) => team.map((id) => `p${id}`).join(', ')).join(' against ')}`,
    ...Array.from(players, ([{ name }, ids]) => {
      const test = ids.map((id) => `id === ${id}`).join(' || ');
      return `if (${test}) value = yield* ${name}(races[${index}], value);`;
    }),
  ];
}

function protocolText({ n, known, restarts }: Subject, rounds: readonly Round[]): string {
  const steps = known
    ? ['yield* prefer[id].write(input);', ...known.code]
    : ['let value = input;', ...rounds.flatMap(roundText), 'return value;'];
  const objects = known
    ? { prefer: 'array(n, register(-1))', ...known.objects }
    : { races: `array(${rounds.length}, race)` };
  const fields = Object.entries(objects).map(([name, declaration]) => `${name}: ${declaration}`);
  const races = `    const { ${Object.keys(objects).join(', ')} } = shared({ ${fields.join(', ')} });\n`;
  return `export default protocol(
  {
    n: param.integer(${n}, { min: 1, max: ${n}, description: 'processes' }),
    values: param.integer(2, { min: 1, description: 'different inputs' }),
  },
  ({ n, values }${n > 1 ? ', shared' : ''}) => {
${n > 1 ? races : ''}    return {
      processes: n,
      task: consensus([...Array(values).keys()]),
${restarts ? `      restarts: ${restarts},\n` : ''}      progress: ['wait-free'],
      *process({ ${n > 1 ? 'id, ' : ''}input }) {
        ${(n > 1 ? steps : ['return input;']).join('\n        ')}
      },
    };
  },
);
`;
}

function declarations({ table, origin }: Subject, race: Race, rounds: Round[], typed: (text: string) => string) {
  const inPlace = origin.kind === 'value' || race.start === table.initial;
  const object = inPlace ? 'type' : `objectType({ ...type, initial: ${valueAt(table, race.start)} })`;
  const roles = [...new Set(rounds.flatMap(({ players }) => [...players.keys()]))];
  return [
    ...(origin.kind === 'named' ? [`const type = namedType(${quote(origin.name)});`] : []),
    ...(origin.kind === 'value' ? [tabulatedType(table, race, typed)] : []),
    `const race = { object: ${object}, teamA: register(-1), teamB: register(-1) };`,
    ...roles.sort((a, b) => a.name.localeCompare(b.name)).map((role) => roleText(table, race, role, typed)),
  ];
}

const EXPLANATION = `
 *
 * In a race, the members of a team share a value. Each writes it to the team's register and calls the object. What it
 * then sees shows which team called first, and it takes that team's value. A team of several first agrees on its
 * value by a smaller race. Inputs are only copied, so they may be any values.`;

const IMPORTS = [
  'array',
  'consensus',
  'equals',
  'FAILED',
  'Handles',
  'namedType',
  'objectType',
  'param',
  'protocol',
  'register',
];

/** The text of a witness that is to be saved as `file`, which decides its language and its import path. */
export function witnessSource(subject: Subject, file: string): string {
  const { origin, n, race, known } = subject;
  const typed = (text: string) => (/\.[cm]?ts$/.test(file) ? text : '');
  const rounds = race ? planRounds(race) : [];
  const type = known && origin.kind === 'named' ? [`const type = namedType(${quote(origin.name)});`] : [];
  const body = [...(race ? declarations(subject, race, rounds, typed) : type), protocolText(subject, rounds)].join(
    '\n\n',
  );
  const used = IMPORTS.filter((name) => new RegExp(`\\b${name}\\b`).test(body));
  const specifiers = used.map((name) => (name === 'Handles' ? `type ${name}` : name));
  const imports = [
    `import { ${specifiers.join(', ')} } from 'bivalent';`,
    ...(body.includes('Immutable.') ? ["import Immutable from 'immutable';"] : []),
  ];
  if (race && origin.kind === 'file') {
    const name = isIdentifier(origin.exportName) ? origin.exportName : quote(origin.exportName);
    imports.push(`import { ${name} as type } from ${quote(importPath(origin.path, file))};`);
  }
  const name = origin.kind === 'named' ? origin.name : origin.kind === 'file' ? origin.exportName : 'the given';
  const objects = `${name.replaceAll('*/', '')} objects`;
  const how = known ? `\n *\n * ${known.theorem}.\n * ${known.idea}` : EXPLANATION;
  const summary =
    n > 1
      ? `Wait-free consensus among ${n} processes, from ${objects} and registers.${how}`
      : 'Consensus for one process, which needs no object.';
  return `/**\n * ${summary}\n */\n${imports.join('\n')}\n\n${body}`;
}
