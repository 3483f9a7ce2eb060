/** The protocols that ship with the package, and finding the file that a name stands for. */
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { unknownName, usageError } from '../model/errors.js';
import { packagePath } from '../package.js';

const CATALOG_FOLDER = packagePath('protocols');

/** Holds what several protocols share, and no protocol. */
const PARTS = 'parts';

export function catalogIds(): string[] {
  return readdirSync(CATALOG_FOLDER, { withFileTypes: true })
    .filter((family) => family.isDirectory() && family.name !== PARTS)
    .flatMap((family) =>
      readdirSync(join(CATALOG_FOLDER, family.name))
        .filter((file) => file.endsWith('.ts'))
        .map((file) => `${family.name}/${file.slice(0, -'.ts'.length)}`),
    )
    .sort();
}

export function catalogFile(id: string): string {
  return join(CATALOG_FOLDER, `${id}.ts`);
}

/** The file that traces of the protocol in `file` call `name`. The shared parts go by `parts/` from anywhere. */
export function fileShownAs(name: string, file: string): string {
  const beside = resolve(dirname(realpathSync(file)), name);
  return name.startsWith(`${PARTS}/`) && !existsSync(beside) ? join(CATALOG_FOLDER, name) : beside;
}

/** The first paragraph of the comment that opens a protocol's source. */
export function summaryOf(source: string): string {
  const comment = /^\/\*\*([\s\S]*?)\*\//.exec(source)?.[1] ?? '';
  const [paragraph] = comment
    .replace(/^ *\* ?/gm, '')
    .trim()
    .split(/\n\s*\n/);
  return paragraph.replace(/\s+/g, ' ');
}

export const SOURCE_FILE = /\.[cm]?[jt]s$/i;

/** The file for a path, a `file:` URL or a catalog id. */
export function findProtocolFile(name: string): string {
  const path = name.startsWith('file:') ? fileURLToPath(name) : resolve(name);
  if (existsSync(path) && !statSync(path).isDirectory()) return path;
  const ids = catalogIds();
  if (ids.includes(name)) return catalogFile(name);
  const meant = ['.ts', '.js'].find((extension) => existsSync(path + extension));
  if (meant) throw usageError(`There is no file ${name}. Did you mean "${name}${meant}"?`);
  if (existsSync(path)) throw usageError(`${name} is a folder. Give a protocol file or a catalog id.`);
  if (SOURCE_FILE.test(name)) throw usageError(`There is no file ${name}.`);
  throw usageError(`${unknownName('file or catalog id', name, ids)} "bivalent list" shows the catalog.`);
}
