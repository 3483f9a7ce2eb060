/** The built-in types of docs/objects.md. */
import { keyOf, mapValues } from '../values.js';

export const objectType = (type) => type;
export const reliable = (type) => ({ ...type, reliable: true });
export const ghost = (type) => ({ ...type, reliable: true, ghost: true });

export const array = (length, element) => ({
  length,
  element: typeof element === 'function' ? element : () => element,
});

export const unboundedArray = (element) => array(Number.POSITIVE_INFINITY, element);

const read = (state) => ({ state, response: state });
const write = (_, state) => ({ state, response: null });

function cell(initial, operations, { values } = {}) {
  const responses = values && [...values, null, true, false];
  return { initial, operations: { read, ...operations }, readOnly: ['read'], states: values, responses };
}

export const register = (initial, options?) => cell(initial, { write }, options);

export const swap = (initial, options?) =>
  cell(initial, { write, swap: (response, state) => ({ state, response }) }, options);

export const fetchAndAdd = (initial) =>
  cell(initial, { write, fetchAndAdd: (state, k) => ({ state: state + k, response: state }) });

export const testAndSet = () =>
  cell(0, { testAndSet: (response) => ({ state: 1, response }), reset: () => write(0, 0) }, { values: [0, 1] });

export const stickyBit = () => cell(null, { write: (state, value) => write(state, state ?? value) });

export function compareAndSwap(initial, options?) {
  const compare = (answer) => (state, old, value) => {
    const same = keyOf(state) === keyOf(old);
    return { state: same ? value : state, response: answer(state, same) };
  };
  const operations = { write, compareAndSwap: compare((old) => old), compareAndSet: compare((_, same) => same) };
  return cell(initial, operations, options);
}

export function readModifyWrite(initial, changes) {
  const operation =
    (change) =>
    (state, ...args) => ({ state: change(state, ...args), response: state });
  return cell(initial, mapValues(changes, operation));
}

export const consensusObject = () => ({
  initial: null,
  operations: {
    propose: (state, decision) => ({ state: state ?? { decision }, response: (state ?? { decision }).decision }),
  },
});

export const loadLinked = (value) => ({
  initial: { value, links: new Set() },
  seesCaller: true,
  operations: {
    loadLinked({ value, links }) {
      return { state: { value, links: new Set(links).add(this.caller) }, response: value };
    },
    storeConditional(state, value) {
      const response = state.links.has(this.caller);
      return { state: response ? { value, links: new Set() } : state, response };
    },
  },
});

export const queue = (initial = []) => ({
  initial,
  operations: {
    enqueue: (items, item) => write(items, [...items, item]),
    dequeue: ([response = null, ...state]) => ({ state, response }),
  },
});

export const snapshot = (length, value) => ({
  initial: Array(length).fill(value),
  readOnly: ['scan'],
  operations: { scan: read, update: (cells, index, value) => write(cells, cells.with(index, value)) },
});
