/** `cellType`, from "Cells" in docs/objects.md, as an ordinary type whose state is one Map. */
import { equals, mapValues } from '../values.js';

export function cellType({ initial, operations, events, onCrash, ...fields }) {
  function cellsOf(map) {
    const get = (key, select = (value) => value) =>
      select(([...map].find(([other]) => equals(other, key)) ?? [key, initial])[1]);
    function set(key, value) {
      const others = [...map].filter(([other]) => !equals(other, key));
      return cellsOf(new Map(equals(value, initial) ? others : [...others, [key, value]]));
    }
    return { map, get, set, update: (key, change) => set(key, change(get(key))) };
  }
  const flattened = (outcomes) =>
    [outcomes].flat().flatMap((one) => (typeof one === 'function' ? flattened(one()) : one));
  const whole = (code) =>
    function (map, ...args) {
      return flattened(code.call(this, cellsOf(map), ...args)).map((one) => ({ ...one, state: one.state.map }));
    };
  return {
    ...fields,
    initial: new Map(),
    operations: mapValues(operations, whole),
    events: events && mapValues(events, whole),
    onCrash: onCrash && whole(onCrash),
  };
}
