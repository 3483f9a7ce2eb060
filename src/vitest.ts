/** `bivalent/vitest`: a matcher for the result of `check`. Register it with `expect.extend({ toHaveVerdict })`. */
import type {} from 'vitest';
import type { CheckResult, Verdict } from './analyze/result.js';
import { overallVerdict, VERDICTS } from './analyze/verdict.js';
import { unknownName, usageError } from './model/errors.js';
import { formatCheck } from './report/text/check.js';

declare module 'vitest' {
  // biome-ignore lint/suspicious/noExplicitAny: the parameter must be declared as vitest declares it
  interface Matchers<T = any> {
    /** Asserts the verdict of one property of a check or, without a name, the worst verdict of all. */
    toHaveVerdict(verdict: Verdict, property?: string): T;
  }
}

/** On failure, its message is the report of the check, with the counterexamples. A wrong call throws, also after `not`. */
export function toHaveVerdict(
  result: CheckResult,
  verdict: Verdict,
  property?: string,
): { pass: boolean; message(): string } {
  if (!Array.isArray(result?.properties) || !result.coverage) {
    throw usageError('toHaveVerdict() takes the result of check(). Is an await missing?');
  }
  if (!VERDICTS.includes(verdict)) throw usageError(unknownName('verdict', String(verdict), VERDICTS));
  const properties = result.properties.filter(({ name }) => name === (property ?? name));
  if (properties.length === 0) {
    const names = result.properties.map(({ name }) => name);
    throw usageError(
      property === undefined ? 'The protocol has no property.' : unknownName('property', property, names),
    );
  }
  const selected = { ...result, properties };
  const actual = overallVerdict(selected);
  const pass = actual === verdict;
  const subject = property === undefined ? 'the worst verdict' : `the verdict of "${property}"`;
  const head = `Expected ${subject} ${pass ? `not to be ${verdict}` : `to be ${verdict}, but it is ${actual}`}.`;
  return { pass, message: () => `${head}\n\n${formatCheck(selected)}` };
}
