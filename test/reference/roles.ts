/** Roles, from docs/protocols.md. */
import { mapValues } from './values.js';

/** The spec with its `members`, which are `{ role, index }` and the role's fields, and with ids in place of names. */
export function withMembers(spec) {
  if (!spec.roles) return spec;
  const members = Object.entries(spec.roles).flatMap(([role, fields]) =>
    Array.from({ length: fields.count }, (_, index) => ({ input: !fields.server, ...fields, role, index })),
  );
  const idsOf = (list) =>
    members.flatMap(({ role, index }, id) => ([id, role, role + index].some((one) => list.includes(one)) ? id : []));
  const { byzantine, task } = spec;
  const lessServers = (test) => (view) =>
    test({ ...view, processes: view.processes.filter((_, p) => !members[p].server) });
  return {
    ...spec,
    members,
    processes: members.length,
    byzantine: byzantine?.processes ? { ...byzantine, processes: idsOf(byzantine.processes) } : byzantine,
    task: task && { ...task, properties: mapValues(task.properties, lessServers) },
  };
}

/** For each role, an item for each member. */
export const byRole = ({ roles = {}, members }, itemOf = (id) => id) =>
  mapValues(roles, (_, name) => members.flatMap(({ role }, id) => (role === name ? [itemOf(id)] : [])));

/** What the code of a process knows of itself. */
export function contextOf(spec, process) {
  if (spec.anonymous) return {};
  const id = spec.ids?.[process] ?? process;
  return spec.members ? { id, index: spec.members[process].index, roles: byRole(spec) } : { id };
}
