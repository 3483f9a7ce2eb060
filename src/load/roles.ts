/** Checks the roles of a spec, and gives each process the code of its role. */

import { ownFields } from '../model/environment.js';
import { protocolError, rejectUnknownFields, unknownName } from '../model/errors.js';
import type { LocalState } from '../model/local-state.js';
import type { RolesPredicate } from '../model/property.js';
import type { Role, Spec } from '../model/protocol.js';
import { type Group, namesOf } from '../model/roles.js';
import { showJson } from '../model/show.js';
import { encode } from '../model/value.js';

type Roles = Readonly<Record<string, Role<unknown, unknown>>>;

interface Cast {
  readonly processes: number;
  readonly roles?: Roles;
}

const NOTHING = encode(undefined);

const FLAGS = ['server', 'input', 'interchangeable'] as const;

/** A member is named by its role and a number, so a role's own name cannot end in one. */
const ROLE_NAME = /^[a-z]([\w-]*[a-z_])?$/i;

const isRecord = (value: unknown) => typeof value === 'object' && value !== null && !Array.isArray(value);

function checkRole(name: string, role: Role<unknown, unknown>): void {
  if (!ROLE_NAME.test(name) || name in Object.prototype || name === 'then' || name === 'toJSON')
    throw protocolError(`A role cannot be named "${name}". Use a word that does not end in a digit, as "acceptor".`);
  if (!isRecord(role)) throw protocolError(`The role "${name}" must be { count, *process() { ... } }.`);
  rejectUnknownFields(role, ['count', 'process', 'automaton', ...FLAGS], `field of the role "${name}":`);
  if (!Number.isInteger(role.count) || role.count < 0)
    throw protocolError(`"count" of the role "${name}" must be a whole number from 0, not ${String(role.count)}.`);
  for (const flag of FLAGS) {
    if (role[flag] !== undefined && typeof role[flag] !== 'boolean')
      throw protocolError(`"${flag}" of the role "${name}" must be true or false.`);
  }
  if (role.server && role.input) throw protocolError(`The role "${name}" is a server, so it has no input.`);
}

export function groupsOf(roles: Roles = {}): Group[] {
  let next = 0;
  return Object.entries(roles).map(([name, { count, server = false, input = !server, interchangeable = false }]) => ({
    name,
    ids: Array.from({ length: count }, () => next++),
    interchangeable,
    server,
    hasInput: input,
  }));
}

/** The positions of the processes that have no input. */
export function inputless(roles: Roles | undefined): number[] {
  return groupsOf(roles).flatMap(({ ids, hasInput }) => (hasInput ? [] : ids));
}

/**
 * An input vector with an entry for every process, or nothing if its length is wrong. It may leave out the processes
 * that have no input, or have `null` for each, as a run does.
 */
export function withGaps({ processes, roles }: Cast, vector: readonly unknown[]): unknown[] | undefined {
  const gaps = inputless(roles);
  const isWhole = vector.length === processes && gaps.every((gap) => (vector[gap] ?? NOTHING) === NOTHING);
  const given = isWhole ? vector.filter((_, process) => !gaps.includes(process)) : [...vector];
  if (given.length !== processes - gaps.length) return undefined;
  return Array.from({ length: processes }, (_, process) => (gaps.includes(process) ? undefined : given.shift()));
}

/** The processes that have an input, in words. */
export function withInputs({ processes, roles }: Cast): string {
  const gaps = inputless(roles);
  const names = namesOf(groupsOf(roles))?.filter((_, process) => !gaps.includes(process)) ?? [];
  return gaps.length === 0 ? `${processes} processes` : `${names.length} processes with an input (${names.join(', ')})`;
}

/** Replaces the names of roles and of members by positions. What is no list is left for the spec's own check. */
function positionsIn(list: unknown, groups: readonly Group[]): unknown {
  if (!Array.isArray(list)) return list;
  const names = namesOf(groups) ?? [];
  const positions = list.flatMap((item) => {
    if (typeof item !== 'string') return [item];
    const found = names.includes(item) ? [names.indexOf(item)] : groups.find(({ name }) => name === item)?.ids;
    if (found) return found;
    throw protocolError(unknownName('role or process', item, [...groups.map(({ name }) => name), ...names]));
  });
  return [...new Set(positions)];
}

/** The spec with what its roles imply: the number of processes, and positions in place of names. */
export function withRolesResolved(spec: Spec<unknown, unknown>, most: number): object {
  const { roles = {}, byzantine, correctSets } = spec;
  if (!isRecord(roles)) throw protocolError('"roles" must be a record, as in { acceptor: { count, *process() {} } }.');
  for (const field of ['processes', 'process', 'automaton', 'ids']) {
    if (Reflect.get(spec, field) === undefined) continue;
    const why = field === 'ids' ? 'The ids count from 0, role after role' : 'Each role has its own count and code';
    throw protocolError(`A spec with "roles" has no "${field}". ${why}.`);
  }
  for (const [name, role] of Object.entries(roles)) checkRole(name, role);
  const processes = Object.values(roles).reduce((sum, { count }) => sum + count, 0);
  if (processes < 1 || processes > most)
    throw protocolError(`The roles must have from 1 to ${most} processes in all, not ${processes}.`);
  const groups = groupsOf(roles);
  if (groups.every(({ ids, server }) => server || ids.length === 0) && (spec.task || spec.progress?.length))
    throw protocolError(`Every process is a server, so "${spec.task ? 'task' : 'progress'}" would be about none.`);
  return {
    ...spec,
    processes,
    ...(byzantine?.processes && { byzantine: { ...byzantine, processes: positionsIn(byzantine.processes, groups) } }),
    ...(Array.isArray(correctSets) && { correctSets: correctSets.map((set) => positionsIn(set, groups)) }),
  };
}

/** A task's predicate that is not shown the servers. */
export function lessServers(predicate: RolesPredicate, roles: Roles | undefined): RolesPredicate {
  const servers = groupsOf(roles).flatMap(({ ids, server }) => (server ? ids : []));
  if (servers.length === 0) return predicate;
  return (view) => predicate({ ...view, processes: view.processes.filter((_, process) => !servers.includes(process)) });
}

/** A member of a role of servers. It never has an output, even once its main task has returned, and is always idle. */
export function serving(state: LocalState, role: string, from?: LocalState): LocalState {
  if (state.output !== undefined && state.output !== NOTHING) {
    throw protocolError(
      `The role "${role}" is a server, so it has no output, but it gives ${showJson(JSON.parse(state.output))}. ` +
        'For a role with outputs and no inputs, write input: false in place of server: true.',
      from?.source,
    );
  }
  const resume = (response: string) => serving(state.resume(response), role, state);
  // What a server completes is no progress of those whom it serves.
  const arrival = state.arrival && { ...state.arrival, completes: undefined };
  return { ...ownFields(state), arrival, output: undefined, idle: true, resume };
}
