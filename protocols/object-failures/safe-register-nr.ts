/**
 * A safe register that tolerates t non-responsive arbitrary registers, from 5t + 1.
 *
 * Jayanti, Chandra and Toueg, "Fault-tolerant Wait-free Shared Objects", Figure 15 and Lemma 6.1. Each side asks all
 * registers at once and waits for 4t + 1 answers, among which t liars and t laggards lose to 2t + 1.
 *
 * In place of the polling loop, a process receives the outstanding answers in any order. That treats all registers
 * alike, so it loses no run to let only the first f of them fail.
 */
import { array, param, protocol, safe } from 'bivalent';
import { faultParams, registerParams, writingAndReading } from './parts/failing-objects.js';
import { PROMPT_SAFE_BIT, quorumRegister } from './parts/tolerant-registers.js';

export default protocol(
  {
    ...registerParams,
    m: param.integer(6, { min: 1, description: 'base registers' }),
    q: param.integer(({ m }) => m - 1, { min: 0, max: ({ m }) => m, description: 'answers to wait for' }),
    ...faultParams('nr-arbitrary', ['nr-crash', 'nr-omission', 'arbitrary']),
  },
  (params, shared) => {
    const { R } = shared({ R: array(params.m, PROMPT_SAFE_BIT) });
    const objects = R.slice(0, params.f);
    return writingAndReading(shared, quorumRegister(R, params.q), ['safe', safe], { ...params, objects });
  },
);
