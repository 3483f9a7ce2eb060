/**
 * Spares the search the lookup of a successor that it is certain to find by the same two steps in the other order.
 *
 * Let p's step lead from r to s, and let q's step from s to t commute with it. Then q and then p also lead from r to t,
 * through a configuration no deeper than s. So t is not looked up if q's step ranks below p's. A rank depends only on
 * the mover's class and new local state, so p's step has the same one in both orders, and of all the steps from one
 * level to t the highest is never skipped. Every configuration is found at its level, and every transition is counted.
 *
 * A step's signature is its rank, above a bit for each slot that it changes, above one for each that it touches. Slots
 * may share a bit, and steps a rank: that only skips less. After signature 0, nothing is skipped.
 */

const SLOT_BITS = 12;
const RANK_SHIFT = 2 * SLOT_BITS;
const RANK_MASK = 127;

/** It does not depend on the layout, which may change between two steps. */
export function slotBit(slot: number): number {
  return 1 << (slot % SLOT_BITS);
}

/** Negative unless `bits`, which is not negative, is 0. */
const nonzero = (bits: string) => `((0 - (${bits})) | 0)`;

/** What an access to a slot with that `bit` adds to a signature. */
export function footprintOf(bit: number, changes: boolean): number {
  return changes ? bit | (bit << SLOT_BITS) : bit;
}

/** The same for generated code, and a call by `node` that takes its slot from `before` to `after`. */
export function footprintInline(node: string, before: string, after: string): string {
  const bit = `facts[(${node} << 2) | 3]`;
  return `(${bit} | ((${bit} << ${SLOT_BITS}) & (${nonzero(`${before} ^ ${after}`)} >> 31)))`;
}

/**
 * For generated code: declares a step's `signature`, and `skip` as 1 or 0. The step has `footprint` and takes one of
 * `peers` from local state `id` to `local`. The signature of the step before it is `last`.
 */
export function skipInline(peers: readonly number[], id: string, footprint: string): string {
  const alone = peers.length === 1;
  const rank = (local: string) => (alone ? `${peers[0]}` : `((${local} + ${peers[0]}) & ${RANK_MASK})`);
  const lastRank = `(last >> ${RANK_SHIFT})`;
  const clash = `((signature >> ${SLOT_BITS}) & last) | ((last >> ${SLOT_BITS}) & signature)`;
  // A process that is alone in its class never ranks below itself.
  const another = alone ? '' : ` & ${nonzero(`${rank(id)} ^ ${lastRank}`)}`;
  return `
    const signature = (${rank('local')} << ${RANK_SHIFT}) | ${footprint};
    const skip = ((${rank('local')} - ${lastRank}) & (((${clash}) & ${2 ** SLOT_BITS - 1}) - 1)${another}) >>> 31;`;
}
