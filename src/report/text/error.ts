import type { BivalentError } from '../../model/errors.js';
import { colorsFor, printable, showSource, type TextOptions } from '../text.js';
import { formatRun } from './trace.js';

export function formatError({ message, source, run }: BivalentError, options: TextOptions = {}): string {
  const place = source ? `${showSource(source)}: ` : '';
  const head = `${colorsFor(options).red('error:')} ${place}${message.split('\n').map(printable).join('\n')}`;
  return run ? `${head}\n\nThis run leads to it:\n${formatRun(run, options)}` : head;
}
