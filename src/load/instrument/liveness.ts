/** Which variables a generator may still read after each `yield`: a backward pass over its syntax tree. */
import type { Variable } from 'eslint-scope';
import type * as ES from 'estree';
import Immutable from 'immutable';
import { childrenOf, isAliasable, isClass, isFunction, type Syntax, uses } from './syntax.js';

type Live = Immutable.Set<Variable>;

const NONE: Live = Immutable.Set();

/** Where `break` and `continue` go. */
interface Target {
  readonly labels: readonly string[];
  /** Whether a `break` without a label ends it. */
  readonly breakable: boolean;
  readonly afterBreak: Live;
  readonly afterContinue?: Live;
}

type Loop = ES.WhileStatement | ES.DoWhileStatement | ES.ForStatement | ES.ForInStatement | ES.ForOfStatement;

function isAlwaysTrue(test: ES.Node | null | undefined): boolean {
  return !test || (test.type === 'Literal' && Boolean(test.value));
}

class Liveness {
  readonly afterYield = new Map<ES.YieldExpression, Live>();
  private readonly targets: Target[] = [];
  /** Each jump so far: the place of its target in `targets`, and what is live there. */
  private readonly jumps: { depth: number; live: Live }[] = [];
  /** Live at every point here, because control can leave at any of them: by an exception, or by `?.`. */
  private always = NONE;

  constructor(private readonly syntax: Syntax) {}

  /** What is live before `node`, given what is live after it. */
  before(node: ES.Node | null | undefined, after: Live, labels: readonly string[] = []): Live {
    if (!node) return after;
    if (node.type === 'FunctionDeclaration') return after;
    if (isFunction(node)) return after.union(this.syntax.capturedBy(node));
    if (isClass(node)) return this.sequence(childrenOf(node), after.union(this.syntax.capturedBy(node)));
    switch (node.type) {
      case 'Identifier': {
        const variable = this.syntax.variableOf(node);
        return variable ? after.add(variable) : after;
      }
      case 'YieldExpression':
        this.afterYield.set(node, after.union(this.always, this.afterYield.get(node) ?? NONE));
        return this.before(node.argument, after);
      case 'AssignmentExpression':
        return this.assignment(node, after);
      case 'VariableDeclaration':
        return node.declarations.reduceRight(
          (live, { id, init }) =>
            init || node.kind !== 'var' ? this.before(init, this.bind(id, live, node.kind !== 'var')) : live,
          after,
        );
      case 'LogicalExpression':
        return this.before(node.left, this.before(node.right, after).union(after));
      case 'ConditionalExpression':
      case 'IfStatement':
        return this.before(node.test, this.before(node.consequent, after).union(this.before(node.alternate, after)));
      case 'ChainExpression':
        return this.withAlways(after, () => this.before(node.expression, after));
      case 'BlockStatement':
        return this.enter(node, node.body, this.sequence(node.body, after));
      case 'ReturnStatement':
      case 'ThrowStatement':
        return this.before(node.argument, NONE);
      case 'BreakStatement':
      case 'ContinueStatement':
        return this.jump(node);
      case 'LabeledStatement': {
        const all = [...labels, node.label.name];
        const target = { labels: all, breakable: false, afterBreak: after };
        return this.within(target, () => this.before(node.body, after, all));
      }
      case 'SwitchStatement':
        return this.branch(node, after);
      case 'TryStatement':
        return this.attempt(node, after);
      case 'WhileStatement':
      case 'DoWhileStatement':
      case 'ForStatement':
      case 'ForInStatement':
      case 'ForOfStatement':
        return this.loop(node, after, labels);
      default:
        return this.sequence(childrenOf(node), after);
    }
  }

  private sequence(nodes: readonly ES.Node[], after: Live): Live {
    return nodes.reduceRight((live, node) => this.before(node, live), after);
  }

  /** Entering a scope makes its variables afresh, and creates the functions that it declares. */
  private enter(scope: ES.Node, statements: readonly ES.Node[], inside: Live): Live {
    const hoisted = statements.filter((statement) => statement.type === 'FunctionDeclaration');
    return inside
      .union(hoisted.flatMap((declaration) => this.syntax.capturedBy(declaration)))
      .subtract(this.syntax.declaredBy(scope));
  }

  /** What is live before a value is stored into `target`. */
  private bind(target: ES.Node | null, after: Live, declares: boolean): Live {
    switch (target?.type) {
      case 'Identifier': {
        const variable = this.syntax.variableOf(target);
        if (!variable) return after;
        // A closure may see this write, so it matters which variable is written, even if not what it held.
        return isAliasable(variable) && !declares ? after.add(variable) : after.remove(variable);
      }
      case 'ArrayPattern':
        return target.elements.reduceRight((live, element) => this.bind(element, live, declares), after);
      case 'ObjectPattern':
        return target.properties.reduceRight((live, property) => this.bind(property, live, declares), after);
      case 'Property':
        return this.before(target.computed ? target.key : null, this.bind(target.value, after, declares));
      case 'RestElement':
        return this.bind(target.argument, after, declares);
      case 'AssignmentPattern': {
        const stored = this.bind(target.left, after, declares);
        return stored.union(this.before(target.right, stored));
      }
      default:
        return this.before(target, after);
    }
  }

  private assignment({ operator, left, right }: ES.AssignmentExpression, after: Live): Live {
    const member = left.type === 'MemberExpression';
    const assigned = this.before(right, member ? after : this.bind(left, after, false));
    if (operator === '=' && !member) return assigned;
    return this.before(left, ['||=', '&&=', '??='].includes(operator) ? assigned.union(after) : assigned);
  }

  private within(target: Target, analyse: () => Live): Live {
    this.targets.push(target);
    const live = analyse();
    this.targets.pop();
    return live;
  }

  private withAlways(live: Live, analyse: () => Live): Live {
    const outer = this.always;
    this.always = outer.union(live);
    const before = analyse().union(live);
    this.always = outer;
    return before;
  }

  private jump({ type, label }: ES.BreakStatement | ES.ContinueStatement): Live {
    const named = ({ labels, breakable }: Target) => (label ? labels.includes(label.name) : breakable);
    const breaks = type === 'BreakStatement';
    const depth = this.targets.findLastIndex((target) => (breaks || target.afterContinue) && named(target));
    const live = this.targets[depth][breaks ? 'afterBreak' : 'afterContinue'] as Live;
    this.jumps.push({ depth, live });
    return live;
  }

  private branch(node: ES.SwitchStatement, after: Live): Live {
    const cases = this.within({ labels: [], breakable: true, afterBreak: after }, () => {
      let fallingThrough = after;
      let anyCase = node.cases.some(({ test }) => !test) ? NONE : after;
      for (const { consequent } of node.cases.toReversed()) {
        fallingThrough = this.sequence(consequent, fallingThrough);
        anyCase = anyCase.union(fallingThrough);
      }
      return node.cases.reduceRight((live, { test }) => live.union(this.before(test, live)), anyCase);
    });
    const statements = node.cases.flatMap(({ consequent }) => consequent);
    return this.before(node.discriminant, this.enter(node, statements, cases));
  }

  private attempt({ block, handler, finalizer }: ES.TryStatement, after: Live): Live {
    const normally = this.before(finalizer, after);
    const earlier = this.jumps.length;
    const analyse = (always: Live) =>
      this.withAlways(always, () => {
        const caught = handler ? this.bind(handler.param, this.before(handler.body, normally), true) : NONE;
        return this.withAlways(caught, () => this.before(block, normally));
      });
    const live = analyse(this.before(finalizer, NONE));
    // A jump out of the statement goes on to its target once the finally block is over.
    const leaving = this.jumps.slice(earlier).filter(({ depth }) => depth < this.targets.length);
    let kept = normally;
    if (leaving.length > 0) kept = kept.union(this.before(finalizer, NONE.union(...leaving.map((jump) => jump.live))));
    // A step in the finally block has one list for all ways into it. None of those may drop a variable of that list, or
    // two histories with one key would go on to different keys.
    return finalizer && uses(finalizer, 'YieldExpression') ? analyse(kept) : live;
  }

  private loop(node: Loop, after: Live, labels: readonly string[]): Live {
    const body = (afterContinue: Live) =>
      this.within({ labels, breakable: true, afterBreak: after, afterContinue }, () =>
        this.before(node.body, afterContinue),
      );
    const test = (condition: ES.Node | null | undefined, ifTrue: Live) =>
      this.before(condition, isAlwaysTrue(condition) ? ifTrue : ifTrue.union(after));
    const pass = (next: Live): Live => {
      switch (node.type) {
        case 'WhileStatement':
          return test(node.test, body(next));
        case 'DoWhileStatement':
          return body(test(node.test, next));
        case 'ForStatement':
          return test(node.test, body(this.before(node.update, next)));
        default: {
          const { left } = node;
          const declared = left.type === 'VariableDeclaration';
          const target = declared ? left.declarations[0].id : left;
          return this.bind(target, body(next), declared && left.kind !== 'var').union(after);
        }
      }
    };
    // What one pass reads before writing is already the fixed point. The second pass carries it round the loop.
    const head = pass(pass(NONE));
    return this.before('right' in node ? node.right : 'init' in node ? node.init : null, head);
  }
}

export function liveAfterYields(syntax: Syntax, generator: ES.Function): Map<ES.YieldExpression, Live> {
  const liveness = new Liveness(syntax);
  liveness.before(generator.body, NONE);
  return liveness.afterYield;
}
