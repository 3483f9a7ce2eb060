/** Values as people read them. */
import type { Json } from './run.js';
import { encode } from './value.js';

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

function showEntries(entries: Json, arrow: string): string {
  return (entries as Json[][]).map(([key, value]) => `${showJson(key)}${arrow}${showJson(value)}`).join(', ');
}

function showTagged(tag: string, value: Json): string {
  switch (tag.replace('immutable.', '')) {
    case 'FAILED':
    case 'undefined':
      return tag;
    case 'caller':
      return `p${value}`;
    case 'bigint':
      return `${value}n`;
    case 'Set':
    case 'OrderedSet':
      return `{${(value as Json[]).map(showJson).join(', ')}}`;
    case 'Map':
    case 'OrderedMap':
      return `{${showEntries(value, ' => ')}}`;
    case 'object':
    case 'dictionary':
      return `{${showEntries(value, ': ')}}`;
    case 'Record':
      return showJson((value as Json[])[1]);
    default:
      return typeof value === 'string' ? value : showJson(value);
  }
}

/** Shows a value that is in the JSON form of results. */
export function showJson(json: Json): string {
  if (typeof json !== 'object' || json === null) return JSON.stringify(json);
  if (Array.isArray(json)) return `[${json.map(showJson).join(', ')}]`;
  if (typeof json.$ === 'string') return showTagged(json.$, json.value);
  const fields = Object.entries(json).map(
    ([key, value]) => `${IDENTIFIER.test(key) ? key : JSON.stringify(key)}: ${showJson(value)}`,
  );
  return `{${fields.join(', ')}}`;
}

export function showValue(value: unknown): string {
  return showJson(JSON.parse(encode(value)));
}

/** With a comma between thousands. `toLocaleString` would cost a small check a tenth of its time. */
export function showCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
}
