/**
 * Consensus from one sticky bit, which cannot degrade gracefully for crash.
 *
 * Jayanti, Chandra and Toueg, "Fault-tolerant Wait-free Shared Objects", Theorem 7.3: an order-sensitive type has no
 * such implementation from types that are not. This candidate writes its input and reads the bit. On ⊥ it aborts,
 * which is transformation G and is graceful for omission (Lemma 7.14), or it returns its own input.
 */
import { abortOnFailure, FAILED, implementation, param, protocol, stickyBit } from 'bivalent';
import { BITS, faultParams, processCount, proposingOnce } from './parts/failing-objects.js';
import { CONSENSUS } from './parts/tolerant-consensus.js';

export default protocol(
  {
    n: processCount,
    ...faultParams('crash', ['omission']),
    onBottom: param.oneOf(['abort', 'own'], { description: 'what a proposal returns when the bit fails' }),
  },
  (params, shared) => {
    const derived = implementation(CONSENSUS, { bit: stickyBit(BITS) }, ({ bit }) => ({
      *propose(v: number) {
        if ((yield* bit.write(v)) === FAILED) return v;
        const first = yield* bit.read();
        return first === FAILED ? v : (first as number);
      },
    }));
    return proposingOnce(shared, params.onBottom === 'abort' ? abortOnFailure(derived) : derived, params);
  },
);
