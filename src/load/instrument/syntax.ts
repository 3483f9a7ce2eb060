/** A parsed module, with its scopes and the way up from each node. */
import { parse } from 'acorn';
import { analyze, type Scope, type ScopeManager, type Variable } from 'eslint-scope';
import { KEYS } from 'eslint-visitor-keys';
import type { Class, Function as FunctionNode, MemberExpression, Node, Program, SimpleCallExpression } from 'estree';

export function childrenOf(node: Node): Node[] {
  const fields = node as unknown as Record<string, Node | null | (Node | null)[]>;
  return KEYS[node.type].flatMap((key) => fields[key] ?? []).filter((child) => child !== null);
}

export function isFunction(node: Node): node is FunctionNode {
  return (
    node.type === 'FunctionDeclaration' || node.type === 'FunctionExpression' || node.type === 'ArrowFunctionExpression'
  );
}

export function isClass(node: Node): node is Node & Class {
  return node.type === 'ClassDeclaration' || node.type === 'ClassExpression';
}

export function rangeOf(node: Node): [number, number] {
  return node.range as [number, number];
}

export function encloses(outer: Node, inner: Node): boolean {
  return rangeOf(outer)[0] <= rangeOf(inner)[0] && rangeOf(inner)[1] <= rangeOf(outer)[1];
}

/** The nodes below `node` that share its `this`: all but those in functions that are not arrows. */
export function* lexicalNodes(node: Node): Generator<Node> {
  for (const child of childrenOf(node)) {
    yield child;
    if (!isFunction(child) || child.type === 'ArrowFunctionExpression') yield* lexicalNodes(child);
  }
}

export function uses(node: Node, type: string): boolean {
  for (const inner of lexicalNodes(node)) if (inner.type === type) return true;
  return false;
}

/** The last `?.` of a chain of members and calls, as the node that follows it. */
export function optionalLink(node: Node): MemberExpression | SimpleCallExpression | undefined {
  if (node.type === 'MemberExpression') return node.optional ? node : optionalLink(node.object);
  if (node.type === 'CallExpression') return node.optional ? node : optionalLink(node.callee);
  return undefined;
}

export function hasOptionalLink(node: Node): boolean {
  return optionalLink(node) !== undefined;
}

/** The name of a member or property, unless it is computed as the code runs. */
export function staticName(key: Node, computed: boolean): string | undefined {
  if (key.type === 'Literal') return String(key.value);
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}

export class Syntax {
  readonly program: Program;
  private readonly scopes: ScopeManager;
  private readonly parents = new Map<Node, Node>();
  private readonly variables = new Map<Node, Variable>();
  private readonly globals = new Set<Node>();

  constructor(readonly code: string) {
    this.program = parse(code, { ecmaVersion: 'latest', sourceType: 'module', ranges: true, locations: true }) as never;
    this.scopes = analyze(this.program, { ecmaVersion: 2022, sourceType: 'module', ignoreEval: true });
    const link = (node: Node) => {
      for (const child of childrenOf(node)) {
        this.parents.set(child, node);
        link(child);
      }
    };
    link(this.program);
    for (const scope of this.scopes.scopes) {
      for (const variable of scope.variables) {
        for (const identifier of variable.identifiers) this.variables.set(identifier, variable);
      }
      for (const { identifier, resolved } of scope.references) {
        if (resolved) this.variables.set(identifier as Node, resolved);
        else this.globals.add(identifier as Node);
      }
    }
  }

  parentOf(node: Node): Node {
    return this.parents.get(node) as Node;
  }

  /** The variable that an identifier declares or refers to. None for a global, a label or a field's name. */
  variableOf(identifier: Node): Variable | undefined {
    return this.variables.get(identifier);
  }

  isGlobal(identifier: Node): boolean {
    return this.globals.has(identifier);
  }

  allVariables(): Variable[] {
    return this.scopes.scopes.flatMap((scope) => scope.variables as Variable[]);
  }

  /** The variables that a block, a loop head or a function declares. */
  declaredBy(node: Node): Variable[] {
    return (this.scopes.acquire(node, true)?.variables ?? []) as Variable[];
  }

  /** The variables from outside that a function or class refers to. */
  capturedBy(node: Node): Variable[] {
    const through = this.scopes.acquire(node)?.through ?? [];
    return [...new Set(through.flatMap((reference) => reference.resolved ?? []))] as Variable[];
  }

  /** The variable that `name` means at `node`. */
  lookUp(name: string, node: Node): Variable | undefined {
    let scope: Scope | null = null;
    for (let at = node; !scope; at = this.parentOf(at)) scope = this.scopes.acquire(at, true);
    for (; scope; scope = scope.upper) if (scope.set.has(name)) return scope.set.get(name) as Variable;
    return undefined;
  }
}

export function isTopLevel(variable: Variable): boolean {
  return variable.scope.type === 'module';
}

/** Whether a closure can reach the variable and its value can change. */
export function isAliasable(variable: Variable): boolean {
  const kinds = variable.defs.map((def) => (def.type === 'Variable' ? def.parent.kind : def.type));
  if (kinds.includes('const') || kinds.includes('ImportBinding')) return false;
  const { references, scope } = variable;
  const reassigned = references.some((reference) => reference.isWrite() && !reference.init);
  const redeclarable = kinds.includes('var') && !isTopLevel(variable);
  return (reassigned || redeclarable) && references.some(({ from }) => from.variableScope !== scope.variableScope);
}
