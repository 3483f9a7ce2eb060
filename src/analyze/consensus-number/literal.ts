/** Values as source code. */
import { usageError } from '../../model/errors.js';
import type { Json } from '../../model/run.js';

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

export function isIdentifier(name: string): boolean {
  return IDENTIFIER.test(name);
}

export function quote(text: string): string {
  return `'${JSON.stringify(text).slice(1, -1).replaceAll("'", "\\'")}'`;
}

function taggedLiteral(tag: string, value: Json): string {
  switch (tag) {
    case 'undefined':
    case 'FAILED':
      return tag;
    case 'number':
      return value as string;
    case 'bigint':
      return `${value}n`;
    case 'symbol':
      return `Symbol.for(${literal(value)})`;
    case 'object':
      return `Object.fromEntries(${literal(value)})`;
    case 'dictionary':
      return `Object.setPrototypeOf(Object.fromEntries(${literal(value)}), null)`;
    case 'Set':
    case 'Map':
      return `new ${tag}(${literal(value)})`;
    case 'immutable.Record':
      return `Immutable.Record${(value as Json[])
        .slice(0, 2)
        .map((fields) => `(${literal(fields)})`)
        .join('')}`;
    default:
      if (tag.startsWith('immutable.')) return `I${tag.slice(1)}(${literal(value)})`;
      throw usageError(`A ${tag} value cannot be written into a protocol file.`);
  }
}

/** An expression for a value in the JSON form of results. It may use `FAILED` and `Immutable`. */
export function literal(json: Json): string {
  if (typeof json === 'string') return quote(json);
  if (typeof json !== 'object' || json === null) return String(json);
  if (Array.isArray(json)) return `[${json.map(literal).join(', ')}]`;
  if (typeof json.$ === 'string') return taggedLiteral(json.$, json.value);
  const fields = Object.entries(json).map(([key, value]) => `${fieldName(key)}: ${literal(value)}`);
  return fields.length > 0 ? `{ ${fields.join(', ')} }` : '{}';
}

export function fieldName(key: string): string {
  return isIdentifier(key) && key !== '__proto__' ? key : `[${quote(key)}]`;
}
