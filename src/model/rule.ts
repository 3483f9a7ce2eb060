/** A decision rule: what each process decides, given the view that its code returns. */
import { ownFields } from './environment.js';
import { protocolError } from './errors.js';
import type { LocalState } from './local-state.js';
import { resolveParams } from './params.js';
import { Protocol, type Spec } from './protocol.js';
import { showJson } from './show.js';
import { type Encoded, encode, toJson } from './value.js';

/** From `ruleKey` to a decision. */
export type Rule = ReadonlyMap<string, Encoded>;

/** `who` is one of a System's `identities`. */
export function ruleKey(who: string, view: Encoded): string {
  return `${who}\n${view}`;
}

/** What `bivalent solvable --out` writes: one instance of `views`, whose processes decide by a table. */
export function withRule(
  views: Protocol,
  {
    params = {},
    inputs,
  }: { readonly params?: Readonly<Record<string, unknown>>; readonly inputs?: readonly unknown[] },
  rows: readonly (readonly [who: string, view: unknown, decision: unknown])[],
): Protocol {
  const values = Object.fromEntries(resolveParams(views.defaults, params).map(({ name, value }) => [name, value]));
  const rule = new Map(rows.map(([who, view, decision]) => [ruleKey(who, encode(view)), encode(decision)]));
  const build: Protocol['build'] = (_, shared) => ({
    ...(views.build(values as never, shared) as Spec),
    ...(inputs && { inputs: [inputs] }),
  });
  return new Protocol({}, build, views.definedAt, rule);
}

/** The other properties of a spec are about views. A rule is worth something only if each process gets to use it. */
export function underRule<Checked extends Spec>(spec: Checked): Checked {
  const { invariants, sometimes, chances, eventuallyAlways, leadsTo, returnsViews, ...rest } = spec;
  return { ...rest, progress: spec.progress?.length ? spec.progress : ['termination'] } as unknown as Checked;
}

export function deciding(state: LocalState, rule: Rule, who: string): LocalState {
  const output = state.output && rule.get(ruleKey(who, state.output));
  if (state.output && !output)
    throw protocolError(`The rule has no decision for ${who} with the view ${showJson(toJson(state.output))}.`);
  const resume = (response: Encoded) => deciding(state.resume(response), rule, who);
  return { ...ownFields(state), arrival: state.arrival, output, resume };
}
