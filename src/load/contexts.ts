/** What a process is given when it starts. */
import { isMisspelt, protocolError, unknownName } from '../model/errors.js';
import type { RoleContext } from '../model/protocol.js';
import { byRole, type Group } from '../model/roles.js';
import { declaredNames } from '../model/value.js';
import { groupsOf } from './roles.js';
import type { AnySpec } from './spec.js';

function refused(message: string): PropertyDescriptor {
  return {
    enumerable: true,
    get() {
      throw protocolError(message);
    },
  };
}

const [NO_ID, NO_INDEX, NO_ROLES] = ['id', 'index', 'roles'].map((field) =>
  refused(
    `An anonymous process has no ${field === 'roles' ? 'ids of others' : field}. ` +
      `Remove "${field}" from the process, or "anonymous" from the spec.`,
  ),
);

const NO_INPUT = {
  ...refused('The process reads "input", but its role has none: it has server: true or input: false.'),
  enumerable: false,
};

/** The prototype of a context, so that a misspelt field is not `undefined` in silence. */
const NO_OTHER_FIELD = new Proxy(Object.freeze({}), {
  get(nothing, field, context) {
    if (!isMisspelt(field, nothing)) return Reflect.get(nothing, field);
    const known = ['id', 'input', ...(Object.hasOwn(context, 'roles') ? ['index', 'roles'] : [])];
    throw protocolError(unknownName('field of what a process is given:', field, known));
  },
});
declaredNames.set(NO_OTHER_FIELD, '[context]');

export class Contexts {
  readonly roles: readonly Group[];
  private readonly ids: RoleContext<never>['roles'];

  constructor(private readonly spec: AnySpec) {
    this.roles = groupsOf(spec.roles);
    this.ids = byRole(this.roles, (id) => id);
  }

  /** What contexts refer to, and so exists before any process starts. */
  get constants(): unknown[] {
    return [NO_ID.get, ...(this.spec.roles ? [NO_INDEX.get, NO_ROLES.get, NO_INPUT.get, this.ids] : [])];
  }

  roleOf(process: number): Group | undefined {
    return this.roles.find(({ ids }) => ids.includes(process));
  }

  of(process: number, input: unknown): RoleContext<unknown> {
    const { anonymous, ids } = this.spec;
    const role = this.roleOf(process);
    const known = (value: unknown) => ({ value, enumerable: true });
    const context = { __proto__: NO_OTHER_FIELD, input };
    Object.defineProperty(context, 'id', anonymous ? NO_ID : known(ids?.[process] ?? process));
    if (!role) return context as never;
    return Object.defineProperties(context, {
      index: anonymous ? NO_INDEX : known(role.ids.indexOf(process)),
      roles: anonymous ? NO_ROLES : known(this.ids),
      ...(!role.hasInput && { input: NO_INPUT }),
    }) as never;
  }
}
