/** From a TypeScript or JavaScript file and its imports to one module of plain JavaScript. */
import { createHash } from 'node:crypto';
import { realpathSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import type { BuildFailure, Plugin } from 'esbuild';
import * as authoring from '../authoring.js';
import * as library from '../library/index.js';
import { BivalentError, protocolError, unknownName } from '../model/errors.js';
import type { Source } from '../model/run.js';
import { packagePath, require } from '../package.js';
import { parseJson } from './json.js';
import { KERNEL } from './program.js';
import { readTextFile } from './text-file.js';

export interface Bundle {
  readonly code: string;
  readonly digest: string;
  /** Where a position in `code` came from, and the name that an identifier there had. Lines count from 1. */
  origin(line: number, column: number): { source: Source | undefined; name: string | undefined };
}

const PACKAGE = packagePath('');

/** Reads sources in any encoding. `texts` gets what tells this protocol from others: a catalog file's name, or a user's text. */
function readSources(texts: string[]): Plugin {
  return {
    name: 'read-sources',
    setup(build) {
      build.onLoad({ filter: /\.([cmCM]?[jtJT][sS]|[jJ][sS][oO][nN])$/, namespace: 'file' }, ({ path }) => {
        const contents = readTextFile(path);
        if (path.startsWith(CATALOG)) {
          if (!path.includes(`${sep}parts${sep}`)) texts.push(relative(PACKAGE, path).replaceAll(sep, '/'));
        } else if (!path.startsWith(LIBRARY)) texts.push(contents);
        if (/json$/i.test(path)) return { contents: JSON.stringify(parseJson(contents, path)), loader: 'json' };
        return { contents, loader: /ts$/i.test(path) ? 'ts' : 'js' };
      });
    },
  };
}

const YIELD_OUTSIDE =
  'yield* works only in a generator: write *process(...) or function* helper(...), and a for loop in place of a callback.';

const LIBRARY = packagePath('src/library/');
const CATALOG = packagePath('protocols/');

/** `bivalent` is the library, which is instrumented with the protocol, and the rest of the API from the running copy. */
const resolveBivalent: Plugin = {
  name: 'resolve-bivalent',
  setup(build) {
    build.onResolve({ filter: /^bivalent$/ }, () => ({ path: 'bivalent', namespace: 'api' }));
    build.onResolve({ filter: /^bivalent\/parts$/ }, () => ({ path: packagePath('protocols/parts/index.ts') }));
    build.onResolve({ filter: /^\./ }, ({ path, importer, resolveDir }) => {
      if (!importer.startsWith(LIBRARY) && importer !== 'bivalent') return undefined;
      const file = resolve(resolveDir, path).replace(/\.js$/, '.ts');
      return file.startsWith(LIBRARY)
        ? { path: file, sideEffects: false }
        : { path: KERNEL, external: true, sideEffects: false };
    });
    build.onLoad({ filter: /./, namespace: 'api' }, () => {
      const provided = Object.keys(authoring)
        .filter((name) => !(name in library))
        .sort();
      return { contents: `export { ${provided} } from '${KERNEL}'; export * from './index.js';`, resolveDir: LIBRARY };
    });
  },
};

export async function bundle(path: string): Promise<Bundle> {
  const esbuild: typeof import('esbuild') = require('esbuild');
  const file = realpathSync(path);
  const texts: string[] = [];
  const { outputFiles } = await esbuild
    .build({
      entryPoints: [file],
      absWorkingDir: dirname(file),
      outfile: 'bundle.js',
      write: false,
      bundle: true,
      // The running copy provides these, so that its classes recognise the protocol's values.
      external: [KERNEL, 'immutable'],
      format: 'esm',
      platform: 'node',
      target: 'es2022',
      sourcemap: 'external',
      sourcesContent: false,
      legalComments: 'none',
      keepNames: true,
      define: { 'import.meta.url': JSON.stringify(pathToFileURL(file).href) },
      // A tsconfig.json that happens to lie above the file must not change what it means.
      tsconfigRaw: {},
      logLevel: 'silent',
      plugins: [resolveBivalent, readSources(texts)],
    })
    .catch((failure: BuildFailure) => {
      const first = failure.errors?.[0];
      if (!first) throw failure;
      if (first.detail instanceof BivalentError) throw first.detail;
      const { location, text } = first;
      const missing = /^No matching export in "api:bivalent" for import "(.*)"/.exec(text)?.[1];
      const message = missing ? unknownName("import from 'bivalent':", missing, Object.keys(authoring)) : text;
      const advised = text.startsWith('"yield" is a reserved word') ? YIELD_OUTSIDE : message;
      throw protocolError(advised, location ? { file: location.file, line: location.line } : undefined);
    });
  const output = (suffix: string) => outputFiles.find((one) => one.path.endsWith(suffix))?.text ?? '';
  const map = new TraceMap(output('.js.map'));
  const files = map.resolvedSources.map(decodeFileName);
  const names = new Map(map.resolvedSources.map((source, k) => [source, shownName(dirname(file), files[k])]));
  // The bundler names each file in a comment, which would make the code depend on where the package is.
  const headers = new Set(files.map((name) => `// ${name}`));
  return {
    code: output('.js').replace(/^\/\/ .*$/gm, (line) => (headers.has(line) ? '' : line)),
    digest: createHash('sha256').update(JSON.stringify(texts.sort())).digest('hex'),
    origin(line, column) {
      const found = originalPositionFor(map, { line, column });
      const name = found.source === null ? undefined : names.get(found.source);
      return {
        source: name && found.line ? { file: name, line: found.line } : undefined,
        name: found.name ?? undefined,
      };
    },
  };
}

/** How traces name a file. The library has no name there, so a step shows the protocol's line that called it. */
function shownName(folder: string, file: string): string | undefined {
  const path = resolve(folder, file);
  if (path.startsWith(LIBRARY)) return undefined;
  const parts = packagePath('protocols/parts/');
  return path.startsWith(parts) ? `parts/${relative(parts, path)}` : file;
}

function decodeFileName(url: string): string {
  try {
    return decodeURIComponent(url);
  } catch {
    return url;
  }
}
