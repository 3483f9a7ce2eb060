/** Reads the key of a local state, to tell which keys differ only in the order of a Set or Map. */

/** The tags that `anatomyOf` gives to the native and the `immutable` ones. */
const COLLECTION = /(?:([SM])\/0,0|(Set|Map)0(?:hashed)?)\($/;
const HAS_COLLECTION = /[SM]\/0,0\([^)]|(Set|Map)0\([^)]/;
/** A text, an opening with its tag, a closing, or any other part up to its comma. */
const TOKEN = /[^"(),]*"(?:[^"\\]|\\.)*"|(?:[^"(),]*\/[\d,]+)?[^"(),]*[(),]|[^"(),]+/g;

function sorted(opening: string, parts: readonly string[]): readonly string[] {
  const [, native, immutable] = COLLECTION.exec(opening) ?? [];
  if (!native && !immutable) return parts;
  if (native === 'S') return parts.toSorted();
  return parts.flatMap((part, k) => (k % 2 === 0 ? part + (parts[k + 1] ?? '') : [])).sort();
}

/** The key with each Set and Map sorted, or `undefined` if it holds none that has members. */
export function withoutInsertionOrder(key: string): string | undefined {
  if (!HAS_COLLECTION.test(key)) return undefined;
  const open: string[][] = [['']];
  for (const [token] of key.matchAll(TOKEN)) {
    if (token.endsWith('(')) open.push([token]);
    else if (!token.endsWith(')') || open.length === 1) open[open.length - 1].push(token);
    else {
      const [opening, ...parts] = open.pop() as string[];
      open[open.length - 1].push(`${opening}${sorted(opening, parts).join('')}${token}`);
    }
  }
  return open.flat().join('');
}
