import { withTraits } from '../../model/assumptions.js';
import { objectType } from '../../model/object-type.js';
import { orderBlind } from '../../model/preludes.js';
import { checkOptions } from './broadcast.js';

/**
 * Stands for random tags that never collide, or with `collide` always do. `draw()` takes no step. A tag is a number,
 * and a protocol may only compare it for equality.
 */
export function freshTags(options: { collide?: boolean } = {}) {
  checkOptions(options, ['collide'], 'freshTags');
  const { collide = false } = options;
  const type = objectType({
    initial: 0,
    ghost: true,
    operations: { draw: (drawn) => ({ state: collide ? 0 : drawn + 1, response: drawn }) },
  });
  const says = (name: string) =>
    collide
      ? `All tags of ${name} are equal.`
      : `The tags of ${name} never collide, and are only compared for equality.`;
  const tags = withTraits(type, { assumptions: [{ says }] });
  orderBlind.add(tags);
  return tags;
}
