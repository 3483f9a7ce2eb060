/** `super` goes by the class or object literal that a method was written in. This gives each such home a variable. */
import type * as ES from 'estree';
import { RUNTIME } from '../program.js';
import type { Edits } from './edits.js';
import { childrenOf, isClass, lexicalNodes, rangeOf, type Syntax } from './syntax.js';

export class Homes {
  private readonly names = new Map<ES.Node, string | undefined>();

  constructor(
    private readonly syntax: Syntax,
    private readonly edits: Edits,
  ) {}

  /** The variable for the home of the code at `node`, unless that cannot have one. */
  around(node: ES.Node): string | undefined {
    for (let inner = node; ; inner = this.syntax.parentOf(inner)) {
      const member = this.syntax.parentOf(inner);
      const isMethod =
        member.type === 'Property' && member.value === inner && (member.method || member.kind !== 'init');
      if (isMethod) return this.of(this.syntax.parentOf(member));
      const inClass =
        member.type === 'StaticBlock' ||
        (/^(Method|Property)Definition$/.test(member.type) && (member as ES.MethodDefinition).value === inner);
      if (inClass) return this.of(this.syntax.parentOf(this.syntax.parentOf(member)));
    }
  }

  /** The variable for a class or an object literal. Each evaluation of it has its own. */
  of(home: ES.Node): string | undefined {
    if (!this.names.has(home)) this.names.set(home, this.declare(home));
    return this.names.get(home);
  }

  private declare(home: ES.Node): string | undefined {
    const name = `${RUNTIME}h${rangeOf(home)[0]}`;
    if (home.type === 'ClassDeclaration') this.edits.wrap(home, `let ${name}; `, '');
    else if ([...lexicalNodes(home)].some(({ type }) => type === 'YieldExpression' || type === 'AwaitExpression'))
      return undefined;
    else this.edits.wrap(home, `(((${name}) => ${isClass(home) ? '' : `${name} = `}`, ')())', 1);
    if (isClass(home)) this.edits.prepend(home.body, `static { ${name} = this; }`);
    return name;
  }
}

/** Whether code anywhere inside reads a member of `super`. */
export function readsSuper(node: ES.Node): boolean {
  if (node.type === 'MemberExpression' && node.object.type === 'Super') return true;
  return childrenOf(node).some(readsSuper);
}
