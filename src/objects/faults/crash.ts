import { NO_ANSWER } from '../../model/local-state.js';
import { outcomesOf } from '../../model/operation.js';
import type { Wrapper } from '../../model/shared.js';
import { FAILED } from '../../model/value.js';
import { deviation, type FaultSetting } from './fault-mode.js';
import { BOXED, type Lens, layered, passOn } from './layer.js';
import { type Omitting, omitting } from './omission.js';

/** From some step on, the object answers `FAILED` to everyone. Nobody can tell before a call, so it crashes at one. */
export function crash({ charge }: FaultSetting): Wrapper {
  return {
    wrap: (type) =>
      layered(type, {
        ...BOXED,
        start: (initial) => [initial] as const,
        respond(box, { operation, args, context }) {
          if (box.length === 0) return [{ state: box, response: FAILED, fault: 'has crashed' }];
          return [
            ...passOn(BOXED, box, outcomesOf(type, box[0], operation, args, context)),
            deviation({ state: [] as const, response: FAILED, fault: 'crashes' }, charge),
          ];
        },
      }),
    open: BOXED.open,
    lost: FAILED,
  };
}

/** `null` once the object is silent. */
type Fading = Omitting | null;

const FADING: Lens<Fading> = { open: (state) => (state === null ? [] : [state]), put: (_, inner) => inner as Omitting };

/**
 * From some step on, the object answers nobody. A call that was open by then may have taken effect, and others may
 * have seen that. So it fails as by non-responsive omission, with a duty to fall silent once it has left a call open.
 */
export function nonResponsiveCrash(setting: FaultSetting): Wrapper {
  const omission = omitting(setting, NO_ANSWER, true);
  const silent = { state: null, response: NO_ANSWER, fault: 'has crashed, and never answers' };
  return {
    ...omission,
    wrap(declared) {
      const type = omission.wrap(declared);
      return layered<Fading>(type, {
        ...FADING,
        start: (initial) => initial as Omitting,
        respond(before, { operation, args, context }) {
          if (before === null) return [silent];
          const outcomes = passOn(FADING, before, outcomesOf(type, before, operation, args, context));
          return before.charged ? [{ ...silent, duty: 'fall silent' }, ...outcomes] : outcomes;
        },
      });
    },
    open: (state) => (state === null ? [] : omission.open(state)),
    lost: FAILED,
  };
}
