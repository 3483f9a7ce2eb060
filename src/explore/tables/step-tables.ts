/**
 * What each local state does to each object state. The protocol's code runs once for each such pair, and from then
 * on the search reads the answer here. Each thread fills its own tables, with the ids that all threads share.
 */
import { getHeapStatistics } from 'node:v8';
import { noteExposure } from '../../model/assumptions.js';
import type { Chance } from '../../model/chance.js';
import { limitError, protocolError } from '../../model/errors.js';
import { ENDLESS_STEP, isBusy, type LocalState, MAX_STEP_LENGTH, type Unmerged } from '../../model/local-state.js';
import { type Leeway, leewayOfOption, leewayOfOutcome } from '../../model/obligations.js';
import { renamesIds } from '../../model/system.js';
import { type Encoded, mentionsCaller } from '../../model/value.js';
import { type Appearance, appearanceOf } from '../../model/views.js';
import { grow } from '../buffers.js';
import { slotBit } from '../reduction/commuting.js';
import { Families } from '../reduction/families.js';
import { LEAVES, READS, STEPS_TO, VISITS, WRITES } from '../reduction/forecast.js';
import { Members } from '../reduction/members.js';
import type { Access, Branch, Effect } from './access.js';
import { Accesses } from './accesses.js';
import type { Dictionary, History, Local } from './dictionary.js';
import { type Landing, landingAt, takeLocalStep } from './local-steps.js';
import { PairTable } from './pair-table.js';
import { BRANCH, COMPLETES, DUE, FREE, IGNORED, OPTIONAL, PATIENT, StepFlags } from './step-flags.js';

/** In place of a slot, for a process that takes no more steps. */
export const ENDED = -1;

/** The traits of a node. */
export const SEES_CALLER = 1;
export const AT_CUT = 2;
export const UNFINISHED = 4;
export const BYZANTINE = 8;
/** At a cut that the expander has yet to report. */
export const NEW_CUT = 16;
/** A call that an outcome takes along, or a crash. If it blocks, the way to it is impossible. */
export const RULES_OUT = 32;
/** None of its entries is a whole step, so the generated loop goes straight to the cache. */
export const CHAINS = 64;
/** Its access does not keep a step from going first. */
export const HASTENS = 128;

/** In place of a local id: the entry has a list of outcomes. */
export const LISTED = -1;

/** The arrays start with room for this many, since replacing one slows the generated loop for a while. */
const USUAL_NODES = 4096;
const FLEETING_FROM = 20_000;
const MAX_UNMERGED_STEPS = 2000;
const FILLS_BETWEEN_HEAP_CHECKS = 2048;
const LEEWAYS: Record<Leeway, number> = { free: FREE, due: DUE, patient: PATIENT, ignored: IGNORED };

/** Where an outcome leads (the id of a local state, or the complement of a node within a step), and with what flags. */
type Target = readonly [target: number, flags: number];

/** A local state, a call that an outcome takes along, or a part of either's call. */
interface Node extends Local {
  readonly history: History;
  /** It makes the first of these, and then goes on with the others. */
  readonly along?: { readonly accesses: readonly Access[]; readonly next: () => Target };
  /** Whether its outcomes belong to the call of another node. */
  readonly isBranch?: boolean;
  access?: Access;
  /** All parts of one call share it. */
  targets?: Map<string, Target>;
  /** READS or WRITES, once that is among the lessons. */
  logged?: number;
  /** Whether some entry is a whole step. */
  isEverPlain?: true;
}

export class StepTables {
  /** Of node k, from index 4k: the slot that it touches, its traits, its appearance, and the slot's bit. */
  facts = new Int32Array(4 * USUAL_NODES);
  /** From (node, object state) to (local id, object state), or to (LISTED, an offset into `lists`). */
  readonly entries = new PairTable();
  /** A count, and then that many times: target, object state, flags. A BRANCH has its slot in place of a state. */
  lists = new Int32Array(4 * USUAL_NODES);
  readonly appearances: Appearance[] = [];
  readonly flags = new StepFlags();
  /** The outputs, the labels, and the names of the objects that had a fault, met since the engine last took them. */
  readonly outputs = new Set<Encoded>();
  readonly labels = new Set<string>();
  readonly faults = new Set<string>();
  readonly unmerged = new Map<string, Unmerged>();
  /** For each process, one more than the node of each local id. */
  readonly restingNodes: Int32Array[];
  private readonly nodes: Node[] = [];
  private readonly appearanceIds = new Map<string, number>();
  /** What partial-order reduction learns from, if it may be used. */
  lessons: number[] | undefined;
  private readonly arrivals: Int32Array[];
  readonly accesses: Accesses;
  readonly families: Families;
  /** Set if symmetry exchanges processes that have ids. */
  readonly members: Members | undefined;
  private listsEnd = 0;
  private fills = 0;
  private fleeting: boolean[] = [];

  constructor(
    readonly dictionary: Dictionary,
    private readonly symmetric: boolean,
    /** How many configurations there are. */
    private readonly stored: () => number,
  ) {
    this.restingNodes = dictionary.system.codeOf.map(() => new Int32Array(0));
    this.members = symmetric && renamesIds(dictionary.system) ? new Members(dictionary) : undefined;
    this.families = new Families(dictionary, symmetric);
    this.accesses = new Accesses(dictionary);
    this.arrivals = [...this.restingNodes];
  }

  nodeOf(process: number, id: number): number {
    const known = this.restingNodes[process];
    return id < known.length && known[id] !== 0 ? known[id] - 1 : this.addRestingNode(process, id);
  }

  localAt(node: number): Local {
    return this.nodes[node];
  }

  /** For a local id that an entry of this table leads to, while `lessons` are logged. */
  appearanceOfLocal(process: number, id: number): number {
    return this.arrivals[this.dictionary.system.codeOf[process]][id];
  }

  stateAt(node: number): LocalState {
    return this.nodes[node].state;
  }

  /** Where the entry for `process` at `node`, with its object in `state`, is in `entries.cells`. */
  entryOf(process: number, node: number, state: number): number {
    const key = (this.facts[4 * node + 1] & SEES_CALLER) === 0 ? state : state * this.restingNodes.length + process;
    const found = this.entries.find(node, key);
    return found >= 0 ? found : this.fill(process, node, state, key);
  }

  private addRestingNode(process: number, id: number): number {
    const local = this.dictionary.localOf(process, id);
    const node = this.addNode(process, { ...local, history: { origin: id, responses: [] } });
    const known = grow(this.restingNodes[process], Math.max(id + 1, USUAL_NODES));
    known[id] = node + 1;
    this.lessons?.push(VISITS, process, id, 0);
    const { codeOf } = this.dictionary.system;
    for (const [peer, first] of codeOf.entries()) if (first === codeOf[process]) this.restingNodes[peer] = known;
    return node;
  }

  private addNode(process: number, node: Node): number {
    const { pending, source } = node.state;
    if (node.history.responses.length > MAX_STEP_LENGTH) throw protocolError(ENDLESS_STEP, source);
    node.access ??= pending.kind === 'call' ? this.accesses.accessFor(pending, process) : undefined;
    const { emptySlot } = this.dictionary;
    const slot = node.access?.slot ?? (pending.kind === 'end' ? ENDED : emptySlot);
    const index = this.nodes.push(node) - 1;
    this.facts = grow(this.facts, 4 * index + 4);
    const traits =
      (node.access?.seesCaller ? SEES_CALLER : 0) |
      (node.access?.hastens ? HASTENS : 0) |
      (node.along || node.state.arrival?.crashes ? RULES_OUT : 0) |
      traitsOf(node.state);
    const appearance = node.isBranch || node.along ? 0 : this.appearanceId(node);
    this.facts.set([slot, traits, appearance, slot > emptySlot ? slotBit(slot) : 0], 4 * index);
    return index;
  }

  private appearanceId(local: Local): number {
    const { state } = local;
    const appearance = appearanceOf(state, this.dictionary.keptInput(local));
    const key = JSON.stringify(appearance);
    if (!this.appearanceIds.has(key)) {
      this.appearanceIds.set(key, this.appearances.push(appearance) - 1);
      if (state.output !== undefined) this.outputs.add(state.output);
      if (state.at !== undefined) this.labels.add(state.at);
      if (state.exposed !== undefined) noteExposure(this.dictionary.system.memory, state.exposed);
    }
    return this.appearanceIds.get(key) as number;
  }

  private fill(process: number, index: number, state: number, key: number): number {
    if (++this.fills % FILLS_BETWEEN_HEAP_CHECKS === 0) {
      assertHeapHasRoom();
      this.fleeting = [];
    }
    if (key >= 2 ** 31) throw limitError('an object has too many states');
    const node = this.nodes[index];
    const { pending } = node.state;
    const offers = pending.kind === 'choice' && pending.options.some(({ duty }) => duty) ? [] : undefined;
    const outcomes =
      !node.access && pending.kind === 'choice'
        ? pending.options.flatMap((option, choice) => {
            const duties = option.duty ? [option.duty] : undefined;
            const own = this.flags.of(option.optional ? OPTIONAL : 0, {
              task: option.task,
              duties,
              offers,
              chance: this.weighed(option),
            });
            const [target, flags] = this.after(process, node, `${choice}`);
            return [target, 0, this.flags.join(own, flags) | this.bitsOf(leewayOfOption(option))];
          })
        : this.outcomesOfCall(process, node, state);
    const isPlain = outcomes.length === 3 && outcomes[0] >= 0 && (outcomes[2] === FREE || outcomes[2] === PATIENT);
    if (isPlain && !node.isBranch) {
      node.isEverPlain = true;
      this.facts[4 * index + 1] &= ~CHAINS;
      // Where most configurations have an object state of their own, an entry would never be read again.
      return key > FLEETING_FROM && this.isFleeting(this.facts[4 * index])
        ? this.entries.scratch(outcomes[0], outcomes[1])
        : this.entries.add(index, key, outcomes[0], outcomes[1]);
    }
    if (!node.isEverPlain) this.facts[4 * index + 1] |= CHAINS;
    const offset = this.listsEnd;
    this.listsEnd += 1 + outcomes.length;
    this.lists = grow(this.lists, this.listsEnd);
    this.lists[offset] = outcomes.length / 3;
    this.lists.set(outcomes, offset + 1);
    return this.entries.add(index, key, LISTED, offset);
  }

  /** Three integers for each outcome, as in `lists`. */
  private outcomesOfCall(process: number, node: Node, state: number): number[] {
    const access = node.access as Access;
    const effects = access.effects(process, state);
    if (this.lessons) this.logAccess(process, node, access.slot, state, effects);
    // A step with notes is not read from its label alone, so the expander gets to say what it is offered.
    const mayOffer = node.isBranch || effects.some((effect) => 'branch' in effect || effect.duty !== undefined);
    const noted = mayOffer ? this.flags.of(0, { offers: [] }) : 0;
    if (effects.length === 1) return this.outcomeOf(process, node, effects[0], noted);
    const distinct: number[] = [];
    const seen = new Set<string>();
    for (const effect of effects) {
      const [target, after, flags] = this.outcomeOf(process, node, effect, noted);
      const isSide = 'after' in effect && this.weighed(effect) !== undefined;
      if (isSide || seen.size < seen.add(`${target} ${after} ${flags}`).size) distinct.push(target, after, flags);
    }
    return distinct;
  }

  private outcomeOf(process: number, node: Node, effect: Effect | Branch, noted: number): number[] {
    if ('branch' in effect) return [this.branchOf(process, node, effect.branch), effect.branch.slot, BRANCH];
    const { object } = node.access as Access;
    if (effect.fault !== undefined) this.faults.add(object.name);
    const [target, arrival] = this.targetOf(process, node, effect);
    const flags = this.flags.join(
      effect.duty === undefined ? noted : 0,
      this.flags.join(this.flagsOf(effect), arrival),
    );
    return [target, effect.after, flags | this.bitsOf(leewayOfOutcome(object, effect))];
  }

  /** Safety does not ask what is owed, and there any way through a step will do for partial-order reduction. */
  private bitsOf(leeway: Leeway): number {
    return this.dictionary.system.memory.safetyOnly ? PATIENT : LEEWAYS[leeway];
  }

  /** Other threads keep changing both counts, which makes them slow to read. So the answer is kept for a while. */
  private isFleeting(slot: number): boolean {
    this.fleeting[slot] ??= 2 * this.dictionary.sizeOf(slot) > this.stored();
    return this.fleeting[slot];
  }

  private logAccess(process: number, node: Node, slot: number, state: number, all: readonly (Effect | Branch)[]): void {
    const changes = all.some((effect) => 'after' in effect && effect.after !== state);
    const kind = changes ? WRITES : READS;
    if ((node.logged ?? 0) < kind) this.lessons?.push(kind, process, node.history.origin, this.families.of(slot));
    node.logged = Math.max(node.logged ?? 0, kind);
    if (changes) this.lessons?.push(LEAVES, slot, state, 0);
  }

  private logStep(process: number, from: number, to: number): void {
    const first = this.dictionary.system.codeOf[process];
    this.lessons?.push(STEPS_TO, process, from, to);
    this.arrivals[first] = grow(this.arrivals[first], to + 1);
    this.arrivals[first][to] = this.appearanceId(this.dictionary.localOf(process, to));
  }

  private weighed({ chance }: { readonly chance?: Chance }): Chance | undefined {
    return this.dictionary.system.memory.weighs ? chance : undefined;
  }

  private flagsOf(effect: Effect): number {
    const { optional, bound, duty } = effect;
    const bits = optional ? OPTIONAL : 0;
    const chance = this.weighed(effect);
    return bound === undefined && duty === undefined && chance === undefined
      ? bits
      : this.flags.of(bits, { bound, duties: duty ? [duty] : undefined, chance });
  }

  private branchOf(process: number, node: Node, access: Access): number {
    node.targets ??= new Map();
    const { state, input, history, along, targets } = node;
    const key = `\n${access.id}`;
    if (!targets.has(key)) {
      targets.set(key, [~this.addNode(process, { state, input, history, along, targets, access, isBranch: true }), 0]);
    }
    return (targets.get(key) as Target)[0];
  }

  private targetOf(process: number, node: Node, { along, writes, response }: Effect): Target {
    if (!along?.length && !writes?.length && !node.along) return this.after(process, node, response);
    const accesses = [
      ...(writes ?? []),
      ...(along ?? []).map((call) => this.accesses.accessFor(call, process)),
      ...(node.along?.accesses.slice(1) ?? []),
    ];
    // The process sees the response only once the calls along with it have gone through.
    const next = node.along?.next ?? (() => this.after(process, node, response));
    if (accesses.length === 0) return next();
    // Outcomes that differ only in the state that they leave go on alike.
    const key = `${node.along ? '' : response}\n+${accesses.map(({ id }) => id)}`;
    node.targets ??= new Map();
    const { state, input, history, targets } = node;
    if (!targets.has(key)) {
      const added = { state, input, history, along: { accesses, next }, access: accesses[0] };
      targets.set(key, [~this.addNode(process, added), 0]);
    }
    return targets.get(key) as Target;
  }

  private after(process: number, node: Node, response: Encoded): Target {
    node.targets ??= new Map();
    const known = node.targets.get(response);
    if (known !== undefined) return known;
    if (this.symmetric && mentionsCaller(response)) {
      throw protocolError('An operation answers with this.caller, which would tell interchangeable processes apart.');
    }
    const history = { ...node.history, responses: [...node.history.responses, response] };
    const landing = this.landingOf(process, node, history);
    const { arrival } = 'id' in landing ? landing : landing.state;
    const target: Target = [
      'id' in landing ? landing.id : ~this.addNode(process, { state: landing.state, input: node.input, history }),
      arrival ? this.flags.of(arrival.completes ? COMPLETES : 0, { abandoned: arrival.abandoned }) : 0,
    ];
    if ('id' in landing && this.lessons) this.logStep(process, history.origin, landing.id);
    node.targets.set(response, target);
    return target;
  }

  private landingOf(process: number, node: Node, history: History): Landing {
    const { dictionary, members, noteUnmerged } = this;
    if (!members) return takeLocalStep(dictionary, process, node, history, noteUnmerged);
    const state = members.follow(process, node.input, history);
    noteUnmerged(state);
    return landingAt(dictionary, process, { state, input: node.input }, history);
  }

  private readonly noteUnmerged = ({ unmerged }: LocalState): void => {
    if (!unmerged) return;
    this.unmerged.set(JSON.stringify([unmerged.source, unmerged.reason]), unmerged);
    if (unmerged.steps > MAX_UNMERGED_STEPS) {
      throw limitError(`a process took ${MAX_UNMERGED_STEPS} steps in which its local states could not be merged`);
    }
  };
}

function traitsOf(state: LocalState): number {
  if (state.cut !== undefined) return AT_CUT | NEW_CUT;
  return isBusy(state) ? UNFINISHED : state.role === 'byzantine' ? BYZANTINE : 0;
}

/** Running out of heap would end the whole program, and lose what the search has found. */
function assertHeapHasRoom(): void {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  if (used > 0.8 * limit) throw limitError("the local states fill Node's heap (see --max-old-space-size)");
}
