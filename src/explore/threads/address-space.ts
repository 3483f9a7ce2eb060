/** Under `ulimit -v`, what is only reserved counts too, and V8 ends the process if a new thread cannot reserve its share. */
import { readFileSync } from 'node:fs';

const MB = 2 ** 20;
/** Where V8 would reserve 512 MB for a thread's compiled code. */
const CODE_MB = 64;
/** That, a stack, an arena of the allocator, and a small heap. */
const THREAD_BYTES = 320 * MB;

function numberIn(file: string, pattern: RegExp): number {
  try {
    return Number(pattern.exec(readFileSync(file, 'utf8'))?.[1] ?? Number.POSITIVE_INFINITY);
  } catch {
    return Number.POSITIVE_INFINITY;
  }
}

let limit: number | undefined;

/** The bytes that this process may map. Only Linux tells. */
export function addressSpace(): number {
  limit ??= numberIn('/proc/self/limits', /^Max address space +(\d+)/m);
  return limit;
}

export function freeAddressSpace(): number {
  if (!Number.isFinite(addressSpace())) return Number.POSITIVE_INFINITY;
  return Math.max(0, addressSpace() - 1024 * numberIn('/proc/self/status', /^VmSize:\s+(\d+)/m));
}

/** How many of `wanted` further threads fit, with half of what is free left for their data. */
export function threadsThatFit(wanted: number): number {
  return Math.min(wanted, Math.floor(freeAddressSpace() / 2 / THREAD_BYTES));
}

/** For the `resourceLimits` of each new thread. */
export function threadReservation(): { codeRangeSizeMb?: number } {
  return Number.isFinite(addressSpace()) ? { codeRangeSizeMb: CODE_MB } : {};
}
