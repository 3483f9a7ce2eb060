/**
 * A search on disk, between two levels. The file is one line of JSON, the raw bytes of the arrays that it mentions,
 * and a SHA-256 of both. It is written beside its place and then renamed, so a kill leaves the last one whole.
 */
import { createHash } from 'node:crypto';
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fstatSync,
  fsyncSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  writeSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { BivalentError, messageOf, usageError } from '../model/errors.js';
import { VERSION } from '../package.js';

const FORMAT = 2;
/** Raise it with any change to what the stored states mean, other than one to the instrumented code. */
const ENGINE = 7;
const OPENING = '{"kind":"bivalent checkpoint","format":';
const DIGEST_BYTES = 32;
const PIECE = 2 ** 24;

type Numbers = Int32Array | Uint8Array;

export interface Identity {
  /** What makes two checks the same one, by the name that a refusal gives it. */
  readonly check: Readonly<Record<string, unknown>>;
  /** What decides how this release stores the states of that check. */
  readonly engine: unknown;
}

/** The entries of an identity that format 1 has in the same sense. It knew a protocol only by its instrumented code. */
const KNOWN_TO_FORMAT_1 = ['other params', 'other inputs or faults'];

function* pieces(array: Numbers): Generator<Uint8Array> {
  for (let at = 0; at < array.byteLength; at += PIECE) {
    yield new Uint8Array(array.buffer, array.byteOffset + at, Math.min(PIECE, array.byteLength - at));
  }
}

export function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

export class CheckpointFile<Content> {
  /** Set once `read` has found a file whose states cannot be trusted. It says so. */
  migration: string | undefined;

  constructor(
    readonly path: string,
    private readonly identity: Identity,
  ) {
    try {
      accessSync(dirname(path), constants.W_OK);
    } catch (error) {
      throw usageError(`Cannot write the checkpoint ${path}: ${messageOf(error)}`);
    }
  }

  write(content: Content): void {
    const numbers = new Map<Numbers, number>();
    const json = JSON.stringify(
      { version: VERSION, engine: [ENGINE, this.identity.engine], identity: this.identity.check, content },
      (_, value) => {
        if (!ArrayBuffer.isView(value)) return value;
        if (!numbers.has(value as Numbers)) numbers.set(value as Numbers, numbers.size);
        return { $array: numbers.get(value as Numbers) };
      },
    );
    const arrays = [...numbers.keys()];
    const shapes = JSON.stringify(arrays.map((array) => [array.BYTES_PER_ELEMENT, array.length]));
    const head = Buffer.from(`${OPENING}${FORMAT},"arrays":${shapes},${json.slice(1)}\n`);
    const draft = `${this.path}.partial`;
    try {
      const file = openSync(draft, 'w');
      try {
        const hash = createHash('sha256');
        const put = (bytes: Uint8Array) => {
          for (let at = 0; at < bytes.length; ) at += writeSync(file, bytes, at);
        };
        for (const piece of [head, ...arrays].flatMap((array) => [...pieces(array)])) {
          hash.update(piece);
          put(piece);
        }
        put(hash.digest());
        fsyncSync(file);
      } finally {
        closeSync(file);
      }
      renameSync(draft, this.path);
    } catch (error) {
      rmSync(draft, { force: true });
      throw error;
    }
  }

  /** What was written last, with its arrays in shared memory, or `undefined` if there is nothing to go on from. */
  read(allocate: (bytes: number) => ArrayBufferLike): Content | undefined {
    if (!existsSync(this.path)) return undefined;
    let file: number | undefined;
    try {
      file = openSync(this.path, 'r');
      return this.parse(file, allocate);
    } catch (error) {
      throw error instanceof BivalentError ? error : this.refusal(`cannot be read (${messageOf(error)})`);
    } finally {
      if (file !== undefined) closeSync(file);
    }
  }

  remove(): void {
    for (const path of [this.path, `${this.path}.partial`]) rmSync(path, { force: true });
  }

  private refusal(reason: string): BivalentError {
    return usageError(`The checkpoint ${this.path} ${reason}. It is left as it is: delete it, or name another file.`);
  }

  private parse(file: number, allocate: (bytes: number) => ArrayBufferLike): Content | undefined {
    const { size } = fstatSync(file);
    const start = Buffer.alloc(Math.min(size, 4 * PIECE));
    readSync(file, start, 0, start.length, 0);
    if (start.toString('utf8', 0, OPENING.length) !== OPENING) throw this.refusal('is not a checkpoint, or is damaged');
    const format = Number.parseInt(start.toString('utf8', OPENING.length, OPENING.length + 9), 10);
    if (format > FORMAT) throw this.refusal(`has format ${format}, which needs a later version of Bivalent`);
    const head = start.subarray(0, start.indexOf('\n') + 1);
    const damaged = this.refusal('is damaged');
    let shapes: [unit: number, length: number][];
    try {
      shapes = JSON.parse(head.toString()).arrays;
    } catch {
      throw damaged;
    }
    if (shapes.reduce((total, [unit, length]) => total + unit * length, head.length + DIGEST_BYTES) !== size)
      throw damaged;

    const arrays = shapes.map(
      ([unit, length]) => new (unit === 4 ? Int32Array : Uint8Array)(allocate(unit * length) as ArrayBuffer, 0, length),
    );
    const hash = createHash('sha256').update(head);
    let position = head.length;
    for (const piece of arrays.flatMap((array) => [...pieces(array)])) {
      position += readSync(file, piece, 0, piece.length, position);
      hash.update(piece);
    }
    const digest = Buffer.alloc(DIGEST_BYTES);
    readSync(file, digest, 0, DIGEST_BYTES, position);
    if (!hash.digest().equals(digest)) throw damaged;

    const { version, engine, identity, content } = JSON.parse(head.toString(), (_, value) =>
      value?.$array === undefined ? value : arrays[value.$array],
    );
    const { check } = this.identity;
    const same = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);
    const differing = (format === 1 ? KNOWN_TO_FORMAT_1 : Object.keys(check)).find(
      (key) => !same(identity[key], check[key]),
    );
    if (differing) throw this.refusal(`is from a check with ${differing}`);
    if (same(engine, [ENGINE, this.identity.engine])) return content;
    this.migration =
      `The checkpoint ${this.path} was written by Bivalent ${version}, whose states do not mean the same here. ` +
      'The search was made again from the start.';
    return undefined;
  }
}
