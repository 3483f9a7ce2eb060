import { outputLost } from './output.js';

/**
 * Aborts at Ctrl-C, SIGTERM or SIGHUP, or when the output is lost. A second Ctrl-C ends the process. The other two are
 * often sent twice, to the process and to its group, so a second of those does not.
 */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  const abort = () => controller.abort();
  process.once('SIGINT', abort).on('SIGTERM', abort).on('SIGHUP', abort);
  outputLost.addEventListener('abort', abort);
  return controller.signal;
}
