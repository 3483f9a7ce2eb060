/** From `NAME` or `FILE#EXPORT` to an object type that lists its invocations. */
import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { protocolError, unknownName, usageError } from '../model/errors.js';
import { unwatched, type Watch } from '../model/guard.js';
import { isObjectType, type ObjectType } from '../model/object-type.js';
import { NAMED_TYPES, namedType, type TypeInvocation } from '../objects/named-types.js';
import { SOURCE_FILE } from './catalog.js';
import { compile } from './compile.js';
import { evaluate, locate } from './evaluate.js';

/** How a generated protocol file can get the type. */
export type TypeOrigin =
  | { readonly kind: 'named'; readonly name: string }
  | { readonly kind: 'file'; readonly path: string; readonly exportName: string }
  | { readonly kind: 'value' };

export interface LoadedType {
  /** As the caller gave it. */
  readonly name: string;
  readonly type: ObjectType;
  /** Never empty. */
  readonly invocations: readonly TypeInvocation[];
  readonly origin: TypeOrigin;
  /** Adds the line of the type's file to an error from its operations. */
  locate(error: unknown): unknown;
}

function invocationsOf(name: string, { invocations, operations }: ObjectType): readonly TypeInvocation[] {
  if (invocations?.length && invocations.every(Array.isArray)) return invocations;
  const [operation] = Object.keys(operations);
  throw protocolError(`${name} must list the calls to try, as in invocations: [['${operation}', ...args], ...].`);
}

function loaded(name: string, type: ObjectType, origin: TypeOrigin): LoadedType {
  return { name, type, invocations: invocationsOf(name, type), origin, locate: (error) => error };
}

function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

async function loadExport(name: string, file: string, wanted: string | undefined, watch: Watch): Promise<LoadedType> {
  const path = file.startsWith('file:') ? fileURLToPath(file) : resolve(file);
  if (!isFile(path)) throw usageError(`There is no file ${file}.`);
  const program = await compile(path);
  const exports = await watch(() => evaluate(program));
  const types = Object.keys(exports).filter((key) => isObjectType(exports[key]));
  if (!wanted && types.length !== 1) {
    if (types.length === 0) throw usageError(`${file} exports no object type. Export what objectType() returns.`);
    throw usageError(`${file} exports several types. Write ${file}#EXPORT, with one of: ${types.join(', ')}.`);
  }
  const exportName = wanted || types[0];
  if (!Object.hasOwn(exports, exportName)) throw usageError(unknownName(`type in ${file}:`, exportName, types));
  const type = exports[exportName];
  if (!isObjectType(type)) throw usageError(`${name} is not an object type. Export what objectType() returns.`);
  return { ...loaded(name, type, { kind: 'file', path, exportName }), locate: (error) => locate(program, error) };
}

/** Takes a built-in name, `FILE#EXPORT`, a file that exports just one type, or a type itself. */
export async function loadType(given: string | ObjectType, watch: Watch = unwatched): Promise<LoadedType> {
  if (isObjectType(given)) return loaded('the given type', given, { kind: 'value' });
  if (typeof given !== 'string') throw usageError('Give a built-in name, FILE#EXPORT or what objectType() returns.');
  if (!Object.hasOwn(NAMED_TYPES, given)) {
    const hash = given.lastIndexOf('#');
    if (hash >= 0 && !isFile(given)) return loadExport(given, given.slice(0, hash), given.slice(hash + 1), watch);
    if (isFile(given) || SOURCE_FILE.test(given)) return loadExport(given, given, undefined, watch);
  }
  return loaded(given, namedType(given), { kind: 'named', name: given });
}
