/**
 * A safe register that tolerates t arbitrary registers, from 2t + 1.
 *
 * Jayanti, Chandra and Toueg, "Fault-tolerant Wait-free Shared Objects", Figure 13 and Lemma 5.7. The writer writes
 * all copies, and the reader returns the commonest value. A tie goes to the smaller one.
 *
 * The paper lets a read that overlaps a write return anything, while `safe` asks for a bit. From t = 3 on, junk can
 * outvote both bits in such a read. That violates `safe`, but not the lemma.
 */
import { param, protocol, safe } from 'bivalent';
import { faultParams, registerParams, writingAndReading } from './parts/failing-objects.js';
import { votingRegister } from './parts/tolerant-registers.js';

export default protocol(
  { ...registerParams, m: param.integer(3, { min: 1, description: 'base registers' }), ...faultParams('arbitrary') },
  (params, shared) => writingAndReading(shared, votingRegister(params.m), ['safe', safe], params),
);
