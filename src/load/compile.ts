import { require } from '../package.js';
import { type Bundle, bundle } from './bundle.js';
import { findProtocolFile } from './catalog.js';
import type { Program } from './program.js';

/** A signal for the whole group, such as Ctrl-C, ends the bundler's process too. */
export function bundleAnew(file: string): Promise<Bundle> {
  return bundle(file).catch(async (error: Error) => {
    if (!/^The service (was stopped|is no longer running)/.test(error.message)) throw error;
    await (require('esbuild') as typeof import('esbuild')).stop();
    return bundle(file);
  });
}

/** Bundles and instruments a protocol file or a catalog entry. None of its code runs yet. */
export async function compile(name: string): Promise<Program> {
  // The bundler works in a process of its own, while this one loads the parser.
  const [bundled, { instrument }] = await Promise.all([
    bundleAnew(findProtocolFile(name)),
    import('./instrument/instrument.js'),
  ]);
  return instrument(name, bundled);
}
