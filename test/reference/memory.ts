/**
 * Shared objects and their faults, from docs/objects.md and docs/faults.md. A memory maps names to cells, and leaves
 * out the objects never called. A cell has the `state`, the calls that are `parked`, the `hits` that each fault has
 * made on it, and the mode in which it is `broken` for good. One that has left a call open under `nr-crash` is `doomed`.
 */
import { action } from './api/actions.js';
import {
  callerOf,
  copyOf,
  distinct,
  FAILED,
  handleNames,
  JUNK,
  keyOf,
  mapValues,
  NO_ANSWER,
  sorted,
} from './values.js';

/** A mode overrules those before it, and those with a domain. */
const PREVAILING = ['crash', 'omission', 'nr-omission', 'nr-crash'];

const cellKeys = new WeakMap();

function cellKey(cell, permutation?) {
  if (permutation) return keyOf(cell, permutation);
  if (!cellKeys.has(cell)) cellKeys.set(cell, keyOf(cell));
  return cellKeys.get(cell);
}

export class Objects {
  initialCells = new Map();
  types = new Map();
  faults = [];
  /** The servers that each process starts before its own code. */
  autostarts = [];

  shared = (declarations) => this.declare('', declarations);

  declare(name, declaration) {
    const named = (handle) => {
      handleNames.set(handle, name);
      return handle;
    };
    const self = {
      name,
      autostarts: this.autostarts,
      locals: (initial) => action({ kind: 'locals', name, initial }),
      members: (role) => action({ kind: 'members', role }),
    };
    if (declaration.derive) return named(declaration.derive(this.declare(name, declaration.base), self));
    if (declaration.operations) {
      this.types.set(name, declaration);
      this.initialCells.set(name, {
        state: declaration.initial,
        parked: [],
        hits: {},
        broken: undefined,
        doomed: false,
      });
      const timing = (operation) =>
        declaration.ghost || declaration.stepless?.includes(operation) ? 'last' : undefined;
      const method = (operation, ...args) =>
        action({ kind: 'call', object: name, operation, args, timing: timing(operation) });
      return named(mapValues(declaration.operations, (_, operation) => method.bind(null, operation)));
    }
    if (typeof declaration.element !== 'function') {
      return mapValues(declaration, (one, field) => this.declare([name, field].filter(Boolean).join('.'), one));
    }
    const made = [];
    const element = (index) => (made[index] ??= this.declare(`${name}[${index}]`, declaration.element(index)));
    if (Number.isFinite(declaration.length)) return Array.from({ length: declaration.length }, (_, i) => element(i));
    return named(new Proxy({}, { get: (_, index) => element(Number(index)) }));
  }

  configure({ faults = [], processes, ids }) {
    const namesIn = (objects) => handleNames.get(objects) ?? Object.values(objects).flatMap(namesIn);
    this.faults = faults.map((fault, index) => {
      const names = [namesIn(fault.objects)].flat();
      const within = (name) =>
        names.some((outer) => name === outer || [`${outer}[`, `${outer}.`].some((start) => name.startsWith(start)));
      return { ...fault, index, covers: (name) => within(name) && !this.types.get(name).reliable };
    });
    this.processes = Array.from({ length: processes }, (_, process) => callerOf(process));
    this.idOf = (caller) => ids?.[this.processes.indexOf(caller)] ?? this.processes.indexOf(caller);
  }

  /** Every memory that a run can begin with. */
  initialMemories() {
    const vary = (memories, [object, { initialStates }]) =>
      memories.flatMap((memory) => initialStates.map((state) => this.changed(memory, object, { state })));
    return this.having('initialStates').reduce(vary, [{}]);
  }

  having(field) {
    return [...this.types].filter(([, type]) => type[field]);
  }

  cellOf(memory, name) {
    return memory[name] ?? this.initialCells.get(name);
  }

  keyOf(memory, permutation?) {
    return Object.keys(memory)
      .sort()
      .filter((name) => cellKey(memory[name]) !== cellKey(this.initialCells.get(name)))
      .map((name) => `${name}=${cellKey(memory[name], permutation)}`)
      .join();
  }

  changed(memory, object, change) {
    const cell = this.cellOf(memory, object);
    if (Object.keys(change).every((field) => change[field] === cell[field])) return memory;
    return { ...memory, [object]: { ...cell, ...change } };
  }

  /** The outcomes of one of a type's functions, each with the `memory` after it. */
  apply(memory, object, code, { args = [], caller, task } = {}) {
    const self = { caller, task, object, processes: this.processes, idOf: this.idOf };
    const outcomes = [code.call(self, this.cellOf(memory, object).state, ...copyOf(args))].flat();
    return outcomes.map((one) => ({ ...one, memory: this.changed(memory, object, { state: one.state }) }));
  }

  /** The `hits` of the object after one more by this fault, if its limits allow that. */
  hit(memory, object, { index, budget, perObject, total }) {
    const { hits } = this.cellOf(memory, object);
    const counts = Object.values(memory).flatMap((cell) => cell.hits[index] ?? []);
    const sum = counts.reduce((a, b) => a + b, 0);
    if ((!hits[index] && counts.length >= budget) || (hits[index] ?? 0) >= perObject || sum >= total) return;
    return { ...hits, [index]: (perObject ?? total) === undefined ? 1 : (hits[index] ?? 0) + 1 };
  }

  /** What an object answers once it is broken for good. */
  brokenAnswers(type, mode, { operation, args }) {
    if (mode.endsWith('crash')) return [mode === 'crash' ? FAILED : NO_ANSWER];
    const inStates = () => type.states.flatMap((state) => type.operations[operation](state, ...args));
    const own = type.responses ?? inStates().map(({ response }) => response);
    return distinct([...own, FAILED, JUNK, ...(mode === 'nr-arbitrary' ? [NO_ANSWER] : [])]);
  }

  /** Every `{ memory, response, optional, duty, bound }` that a call can give. No fault is owed. */
  call(memory, request, process) {
    const { object, operation, args, task } = request;
    const type = this.types.get(object);
    const cell = this.cellOf(memory, object);
    const call = { operation, args, caller: type.seesCaller ? callerOf(process) : undefined };
    const healthy = cell.broken
      ? this.brokenAnswers(type, cell.broken, call).map((response) => ({ memory, response }))
      : this.apply(memory, object, type.operations[operation], { ...call, task });
    const faulty = this.faults.flatMap((fault) => {
      const { mode } = fault;
      const hits = mode !== 'corruption' && fault.covers(object) && this.hit(memory, object, fault);
      if (!hits || PREVAILING.indexOf(mode) < PREVAILING.indexOf(cell.broken)) return [];
      const doomed = cell.doomed || (mode === 'nr-crash' && cell.broken !== mode);
      if (mode.endsWith('omission') || mode === 'nr-crash') {
        return this.omit(this.changed(memory, object, { hits, doomed }), object, call, mode);
      }
      const broken = this.changed(memory, object, { hits, broken: mode, state: FAILED, parked: [] });
      return this.brokenAnswers(type, mode, call).map((response) => ({ memory: broken, response }));
    });
    // A call that a fault has answered has had its chance.
    const waives = healthy.flatMap(({ duty }) => (duty === undefined ? [] : [duty]));
    const silent = this.changed(memory, object, { broken: 'nr-crash', doomed: false, state: FAILED, parked: [] });
    const due = cell.doomed ? [{ memory: silent, response: NO_ANSWER, duty: [object, 'silent'] }] : [];
    return [...healthy, ...due, ...faulty.map((one) => ({ ...one, optional: true, waives }))];
  }

  omit(memory, object, call, mode) {
    const { parked, broken } = this.cellOf(memory, object);
    const response = mode === 'omission' ? FAILED : NO_ANSWER;
    if (broken || this.types.get(object).readOnly?.includes(call.operation)) return [{ memory, response }];
    if (parked.filter((one) => keyOf(one) === keyOf(call)).length === 2 * this.processes.length + 2) {
      return [{ memory, response, overflows: true }];
    }
    return [{ memory: this.changed(memory, object, { parked: sorted([...parked, call]) }), response }];
  }

  /** What faults may do between any two steps: a parked call takes effect, or a state is corrupted. */
  *drift(memory) {
    if (this.faults.length === 0) return;
    for (const [object, type] of this.types) {
      const { parked, broken } = this.cellOf(memory, object);
      for (const [index, call] of parked.entries()) {
        const rest = this.changed(memory, object, { parked: parked.toSpliced(index, 1) });
        for (const { memory, bound } of this.apply(rest, object, type.operations[call.operation], call)) {
          yield { memory, bound };
        }
      }
      for (const fault of this.faults) {
        const hits = !broken && fault.mode === 'corruption' && fault.covers(object) && this.hit(memory, object, fault);
        for (const state of hits ? type.states : []) yield { memory: this.changed(memory, object, { state, hits }) };
      }
    }
  }

  /** The memories after every object has learnt of a crash, or with `onTreason`, that a process is Byzantine. */
  afterCrash(memory, process, hook = 'onCrash', lies = []) {
    const call = (object) => ({ caller: callerOf(process), args: [lies.filter((lie) => lie.object === object)] });
    const tell = (before, [object, type]) =>
      before.flatMap((one) => this.apply(one, object, type[hook], call(object)).map(({ memory }) => memory));
    return this.having(hook).reduce(tell, [memory]);
  }

  isStable(memory) {
    return this.having('stabilize').every(([name, type]) => type.isStable(this.cellOf(memory, name).state));
  }
}
