/** A constructor that returns its argument, so that a subclass puts its private fields on that. */
class Host {
  constructor(target: object) {
    // biome-ignore lint/correctness/noConstructorReturn: that is its purpose
    return target;
  }
}

/**
 * A WeakMap for keys that are many and short-lived, which a real one makes the garbage collector pay dearly for. The
 * value is a private field of the key, which no code can see. Keys must not be frozen yet when they are set.
 */
export function createStamps<Value>(): Pick<WeakMap<object, Value>, 'get' | 'has'> & {
  set(key: object, value: Value): void;
} {
  return class Stamp extends Host {
    #value: Value | undefined;

    static has(key: object): boolean {
      return ((typeof key === 'object' && key !== null) || typeof key === 'function') && #value in key;
    }

    static get(key: object): Value | undefined {
      return Stamp.has(key) ? (key as Stamp).#value : undefined;
    }

    static set(key: object, value: Value): void {
      if (!(#value in key)) new Stamp(key);
      (key as Stamp).#value = value;
    }
  };
}
