/** A node is a record of handles, such as `nodes[#2]`. What the number means depends on who has it, so it is often changed. */
import { mentionsNode } from '../../model/facade.js';
import { mapPointers, type Node, POINTER } from './contents.js';

export class NodeNames {
  private readonly anywhere: RegExp;
  private readonly asValue: RegExp;

  constructor(private readonly heaps: readonly string[]) {
    const any = heaps.map((name) => name.replace(/\W/g, '\\$&')).join('|');
    this.anywhere = new RegExp(`(${any})\\[#(\\d+)\\]`, 'g');
    this.asValue = new RegExp(`\\{"\\$":"shared","value":"(?:${any})\\[#(\\d+)\\]([^"]*)"\\}`, 'g');
  }

  /** The numbers in a text, in the order in which they first occur. */
  numbersIn(text: string): number[] {
    if (!mentionsNode(text)) return [];
    return [...new Set(Array.from(text.matchAll(this.anywhere), (match) => Number(match[2])))];
  }

  renumber(text: string, to: (number: number) => number | string): string {
    return mentionsNode(text) ? text.replace(this.anywhere, (_, heap, k) => `${heap}[#${to(Number(k))}]`) : text;
  }

  renumberIn<Shown>(shown: Shown, to: (number: number) => number | string): Shown {
    return shown === undefined ? shown : JSON.parse(this.renumber(JSON.stringify(shown), to));
  }

  /** A value as the contents of a heap have it. */
  pack(text: string): string {
    return mentionsNode(text) ? text.replace(this.asValue, `${POINTER}$1$2${POINTER}`) : text;
  }

  unpack(state: string, nodes: readonly Node[]): string {
    return mapPointers(state, (k, path) => `{"$":"shared","value":"${this.heaps[nodes[k].kind]}[#${k}]${path}"}`);
  }
}
