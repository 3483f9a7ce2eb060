/** Whether a file can be written, found out before a long search, and why a write has failed. */
import { randomBytes } from 'node:crypto';
import { accessSync, closeSync, constants, openSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { BivalentError, messageOf, usageError } from '../model/errors.js';

const NO_ROOM: Record<string, string> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file has reached the largest size allowed',
};

const CAUSES: Record<string, string> = {
  ...NO_ROOM,
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENOTDIR: 'a part of its path is a file',
  EISDIR: 'it is a folder',
  ENAMETOOLONG: 'its name is too long',
  ELOOP: 'its links form a loop',
};

const codeOf = (error: unknown) => (error as NodeJS.ErrnoException | undefined)?.code ?? '';

export function isOutOfRoom(error: unknown): boolean {
  return Object.hasOwn(NO_ROOM, codeOf(error));
}

/** Whether the cause lies in the user's paths or disks. */
export function isFileProblem(error: unknown): boolean {
  return Object.hasOwn(CAUSES, codeOf(error));
}

export function causeOf(error: unknown): string {
  return isFileProblem(error) ? CAUSES[codeOf(error)] : messageOf(error);
}

export function cannotWrite(what: string, error: unknown): BivalentError {
  return usageError(`Cannot write ${what}: ${causeOf(error)}.`);
}

export interface Writing {
  /** The writer makes the folders that are missing. */
  readonly makesFolders?: boolean;
  /** The file is written beside its place and renamed. */
  readonly renames?: boolean;
  /** A device or a pipe will do, since nothing reads the file back. */
  readonly streams?: boolean;
}

const statOf = (path: string) => statSync(path, { throwIfNoEntry: false });

/** Permissions do not tell of a full disk, nor of a folder such as /proc. */
function tryFolder(folder: string): void {
  const probe = join(folder, `.bivalent-${randomBytes(6).toString('hex')}`);
  const file = openSync(probe, 'wx');
  try {
    writeFileSync(file, '\n');
  } finally {
    closeSync(file);
    rmSync(probe, { force: true });
  }
}

function tryPath(path: string, { makesFolders, renames, streams }: Writing): void {
  let folder = dirname(resolve(path));
  while (makesFolders && !statOf(folder) && folder !== dirname(folder)) folder = dirname(folder);
  const [holder, existing] = [statOf(folder), statOf(resolve(path))];
  const refusal = (reason: string) => usageError(`Cannot write ${path}. ${reason}.`);
  if (!holder?.isDirectory()) throw refusal(`There is no folder ${folder}`);
  if (existing?.isDirectory() || /[\\/]$/.test(path)) throw refusal('That is a folder');
  if (existing && !existing.isFile() && !streams) throw refusal('That is not an ordinary file');
  const inPlace = existing && !renames;
  if (inPlace) accessSync(path, constants.W_OK);
  try {
    if (existing?.isFile() ?? true) tryFolder(folder);
  } catch (error) {
    if (!inPlace || isOutOfRoom(error)) throw error;
  }
}

/** Throws the error that writing `path` would give. It leaves the file and its folder as they are. */
export function assertWritablePath(path: string, writing: Writing = {}): void {
  try {
    tryPath(path, writing);
  } catch (error) {
    if (error instanceof BivalentError) throw error;
    throw codeOf(error) === 'ENOENT' ? cannotWrite(path, 'its folder takes no files') : cannotWrite(path, error);
  }
}
