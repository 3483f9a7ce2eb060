/**
 * Tolerance of non-responsive omission, over tolerance of arbitrary faults, gives that of both.
 *
 * Jayanti, Chandra and Toueg, "Fault-tolerant Wait-free Shared Objects", Lemma 6.2. The paper gives no instance. This
 * one is Figure 15 with four registers and three answers, each register being Figure 13 on three. An inner operation
 * is a task of its caller, and may outlive the outer one.
 *
 * The four are treated alike, and f faults reach at most f of them, so it loses no run to keep faults within the first
 * f.
 */
import { array, protocol, safe } from 'bivalent';
import { faultParams, registerParams, writingAndReading } from './parts/failing-objects.js';
import { PROMPT_SAFE_BIT, quorumRegister, votingRegister } from './parts/tolerant-registers.js';

export default protocol(
  { ...registerParams, ...faultParams('nr-arbitrary', ['nr-crash', 'nr-omission', 'arbitrary']) },
  (params, shared) => {
    const { V } = shared({ V: array(4, votingRegister(3, PROMPT_SAFE_BIT)) });
    const objects = V.slice(0, params.f);
    return writingAndReading(shared, quorumRegister(V, 3), ['safe', safe], { ...params, objects });
  },
);
