/** Typed arrays that grow. */
import { limitError } from '../model/errors.js';

const SMALL_BYTES = 2 ** 19;
const MAX_RESERVED_BYTES = 2 ** 33;

/**
 * Shared memory for at least `length` integers. Once it is large, much more is reserved: pages cost nothing until
 * they are touched, while an outgrown buffer would linger until every thread has collected its garbage.
 */
export function sharedInts(length: number): Int32Array {
  const bytes = 4 * length;
  const generous = bytes < SMALL_BYTES ? 4 * bytes : Math.min(1024 * bytes, MAX_RESERVED_BYTES);
  for (let reserved = Math.max(bytes, generous); ; reserved = Math.max(bytes, 4 * Math.floor(reserved / 16))) {
    try {
      return new Int32Array(new SharedArrayBuffer(reserved));
    } catch {
      if (reserved === bytes) throw limitError('the system has no more memory to give');
    }
  }
}

/** `ints` if it has room for `length`, or else a larger one that begins with its first `used`. */
export function growShared(ints: Int32Array, length: number, used: number): Int32Array {
  if (length <= ints.length) return ints;
  const larger = sharedInts(length);
  larger.set(ints.subarray(0, used));
  return larger;
}

/**
 * Memory that another thread sent, with each array over its whole buffer again. V8 sends the length of a view modulo
 * 4 GiB, and a typed array drops a write past its end without an error.
 */
export function received<Memory extends object>(memory: Memory): Memory {
  const whole = (field: unknown) => (field instanceof Int32Array ? new Int32Array(field.buffer) : field);
  return Object.fromEntries(Object.entries(memory).map(([name, field]) => [name, whole(field)])) as Memory;
}

/** `array` if it has room for `length`, or else a larger copy. */
export function grow<T extends Int32Array | Uint16Array | Uint8Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}
