/** Tells processes apart by where a value mentions them, without trying their orders. */
import type { Json } from '../../model/run.js';
import { type Encoded, mentionsCaller } from '../../model/value.js';

const UNORDERED = /^((immutable\.)?(Set|Map)|object)$/;
const LARGEST = 2 ** 30;

export function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ (hash >>> 15) ^ word, 0x9e3779b1) + 1;
  return product ^ (product >>> 13);
}

/** A hash as a colour, which is above 0. */
export function toColour(hash: number): number {
  return 1 + (hash & (LARGEST - 1));
}

function hashText(text: string): number {
  let hash = text.length;
  for (let k = 0; k < text.length; k++) hash = mix(hash, text.charCodeAt(k));
  return hash;
}

/** For each process, 0 if `text` does not mention it. Renaming within classes only moves these with their processes. */
export function coloursOf(text: Encoded, classOf: readonly number[]): number[] {
  if (!mentionsCaller(text)) return classOf.map(() => 0);
  const sums: number[] = [];
  /** Each mention so far, with a hash of what lies around it. */
  const mentions: [process: number, place: number][] = [];

  function hashOf(json: Json, unordered: boolean): number {
    if (typeof json !== 'object' || json === null) return hashText(`${json}`);
    const { $: tag, value } = json as { $?: string; value: Json };
    if (tag === 'caller') {
      mentions.push([value as number, 0]);
      return mix(1, classOf[value as number]);
    }
    const first = mentions.length;
    let hash = 2;
    for (const [field, part] of Object.entries(json)) {
      const [from, place] = [mentions.length, unordered ? 0 : hashText(field)];
      hash = (hash + mix(place, hashOf(part, tag !== undefined && UNORDERED.test(tag)))) | 0;
      for (let k = from; k < mentions.length; k++) mentions[k][1] = mix(mentions[k][1], place);
    }
    for (let k = first; k < mentions.length; k++) mentions[k][1] = mix(mentions[k][1], hash);
    return hash;
  }

  hashOf(JSON.parse(text), false);
  for (const [process, place] of mentions) sums[process] = ((sums[process] ?? 0) + place) | 0;
  return classOf.map((_, process) => (process in sums ? toColour(sums[process]) : 0));
}
