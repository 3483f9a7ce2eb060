// Bundles the sources into a few files, since loading each module on its own would double the time of a small check.
import { readdirSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';

const REQUIRED =
  /^(@dagrejs\/.*|@jridgewell\/.*|acorn|commander|eslint-.*|fastest-levenshtein|fraction\.js|immutable|magic-string|picocolors|piscina)$/;

/** Requiring a package is faster than importing it, most of all where Node would scan CommonJS text for its exports. */
const requirePackages = {
  name: 'require-packages',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: REQUIRED }, ({ path }) => ({ path, namespace: 'required' }));
    onLoad({ filter: /./, namespace: 'required' }, ({ path }) => ({
      contents: `import { require as load } from './src/package.ts'; module.exports = load('${path}');`,
      resolveDir: '.',
    }));
  },
};

/** Each NAME-worker.ts is the entry of a thread or process, and becomes dist/NAME-worker.js. */
const workers = readdirSync('src', { recursive: true })
  .filter((file) => file.endsWith('-worker.ts'))
  .map((file) => [basename(file, '.ts'), `src/${file}`]);

rmSync('dist', { recursive: true, force: true });
const common = {
  outdir: 'dist',
  bundle: true,
  packages: 'external',
  format: 'esm',
  platform: 'node',
  target: 'node20',
  tsconfigRaw: {},
  plugins: [requirePackages],
};
const { 'search-worker': searchWorker, 'command-worker': commandWorker, ...otherWorkers } = Object.fromEntries(workers);
await Promise.all([
  // These start fastest as one file each. The rest share their modules, as the library's two entries must.
  build({ ...common, entryPoints: { 'command-worker': commandWorker, 'search-worker': searchWorker } }),
  // The command itself loads little, since its thread does the work.
  build({ ...common, entryPoints: { cli: 'src/cli/main.ts' }, splitting: true, chunkNames: 'cli-[hash]' }),
  build({
    ...common,
    entryPoints: { index: 'src/index.ts', vitest: 'src/vitest.ts', ...otherWorkers },
    splitting: true,
  }),
]);

// The HTML reports embed these two.
await build({
  entryPoints: ['src/report/html/browser/page.js', 'src/report/html/browser/page.css'],
  outdir: 'dist',
  bundle: true,
  minify: true,
  target: ['chrome111', 'firefox121', 'safari16.2'],
});
