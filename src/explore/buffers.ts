/** Typed arrays that grow. */
import { limitError } from '../model/errors.js';
import { freeAddressSpace } from './threads/address-space.js';

const SMALL_BYTES = 2 ** 19;
const HEAP_BYTES = 2 ** 27;
const HUGE_BYTES = 2 ** 30;
const MAX_GROWABLE_BYTES = 2 ** 32;
const MAX_RESERVED_BYTES = 2 ** 33;

/**
 * A growable buffer gets a mapping of its own. Linux merges those of the others, and once one exceeds the machine's
 * memory, the program can no longer start a child process.
 */
function reserve(bytes: number): SharedArrayBuffer {
  const growable = bytes > 4 * SMALL_BYTES && bytes <= MAX_GROWABLE_BYTES;
  return growable ? new SharedArrayBuffer(bytes, { maxByteLength: bytes }) : new SharedArrayBuffer(bytes);
}

/** All of a buffer. A view that is not given its length would track that of a growable one, which is slow. */
export function intsOver(buffer: ArrayBufferLike): Int32Array {
  return new Int32Array(buffer, 0, buffer.byteLength / 4);
}

/**
 * Shared memory for at least `length` integers, and never needed for more than `most`. Once it is large, much more is
 * reserved: pages cost nothing until they are touched, while an outgrown buffer would linger until every thread has
 * collected its garbage.
 */
export function sharedInts(length: number, most = Number.POSITIVE_INFINITY): Int32Array {
  const large = 4 * length < HUGE_BYTES ? Math.min(4096 * length, MAX_GROWABLE_BYTES) : MAX_RESERVED_BYTES;
  return reserveInts(length, Math.min(large, 4 * most), most);
}

/** The same for an array that must not linger even once: when it is large, all of `most` is reserved. */
export function lastingInts(length: number, most: number): Int32Array {
  return reserveInts(length, 4 * most, most);
}

function reserveInts(length: number, large: number, most: number): Int32Array {
  const bytes = 4 * length;
  // Under `ulimit -v`, V8 ends the process if this leaves no room for its own heap.
  const free = bytes < SMALL_BYTES ? Number.POSITIVE_INFINITY : freeAddressSpace();
  if (bytes > free - HEAP_BYTES) throw limitError('it reached the limit of ulimit -v');
  const generous = Math.min(bytes < SMALL_BYTES ? 4 * bytes : large, 4 * most, 4 * Math.floor(free / 128));
  for (let reserved = Math.max(bytes, generous); ; reserved = Math.max(bytes, 4 * Math.floor(reserved / 16))) {
    try {
      return intsOver(reserve(reserved));
    } catch {
      if (reserved === bytes) throw limitError('the system has no more memory to give');
    }
  }
}

/** `ints` if it has room for `length`, or else a larger one that begins with its first `used`. */
export function growShared(ints: Int32Array, length: number, used: number, most?: number): Int32Array {
  if (length <= ints.length) return ints;
  const larger = sharedInts(length, most);
  larger.set(ints.subarray(0, used));
  return larger;
}

/**
 * Memory that another thread sent, with each array over its whole buffer again. V8 sends the length of a view modulo
 * 4 GiB, and a typed array drops a write past its end without an error.
 */
export function received<Memory extends object>(memory: Memory): Memory {
  const whole = (field: unknown) => (field instanceof Int32Array ? intsOver(field.buffer) : field);
  return Object.fromEntries(Object.entries(memory).map(([name, field]) => [name, whole(field)])) as Memory;
}

/** `array` if it has room for `length`, or else a larger copy. */
export function grow<T extends Float64Array | Int32Array | Uint16Array | Uint8Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}
