/** Runs a protocol as it is written, with no instrumentation, against the reference's own API. */
import assert from 'node:assert';
import { buildSync } from 'esbuild';
import Immutable from 'immutable';
import * as api from './api/index.js';

const MODULES = { bivalent: api, immutable: Immutable, assert };

/** Puts the line in front that imports what `body` uses of the API. */
export function withImports(body) {
  const used = Object.keys(api).filter((name) => name !== 'note' && new RegExp(`(?<![.\\w'])${name}\\b`).test(body));
  return `import { ${used.join(', ')} } from 'bivalent';\n${body}`;
}

/** For JavaScript, which not even a bundler touches. Comments that begin with `/*:` hold the reference's notes. */
export function loadText(source) {
  const script = source
    .replace(
      /^import (\{.*\}) from '(.*)';/gm,
      (_, names, from) => `const ${names.replaceAll(' as ', ': ')} = modules.${from};`,
    )
    .replace("import assert from 'node:assert';", 'const { assert } = modules;')
    .replace(/^export default /m, 'return ')
    .replace(/\/\*:(.*?)\*\//g, '$1');
  return new Function('modules', 'note', `'use strict'; ${script}`)(MODULES, api.note);
}

/** For a file that has types, or imports others. */
export function loadPlain(file) {
  const { outputFiles } = buildSync({
    entryPoints: [file],
    bundle: true,
    write: false,
    format: 'cjs',
    target: 'es2022',
    tsconfigRaw: {},
    external: Object.keys(MODULES),
    logLevel: 'silent',
  });
  const module = { exports: {} };
  new Function('module', 'require', `'use strict'; ${outputFiles[0].text}`)(module, (name) => MODULES[name]);
  return module.exports.default;
}
