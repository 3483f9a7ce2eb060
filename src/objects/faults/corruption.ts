/**
 * A fault moves the object to any state of its type, at any time. Processes can tell only from a response, so a fault
 * is put off until just before the first call whose response it changes. That is exact unless a property reads the
 * object or a call can block, and for those each fault can be a step of its own.
 */
import { protocolError } from '../../model/errors.js';
import type { ObjectType, WrappedOutcome } from '../../model/object-type.js';
import type { Call, Wrapper } from '../../model/shared.js';
import { showValue } from '../../model/show.js';
import { encode, equals } from '../../model/value.js';
import { ANY_STATE, isPlain, newResponses, outcomesWithin, requireDomain, showInvoked } from './domain.js';
import { deviation, type Invoked } from './fault-mode.js';
import { type Lens, layered, passOn } from './layer.js';

export interface CorruptionSetting {
  /** What an object must call at its first fault. */
  readonly charge: readonly Call[];
  /** What it must call at every fault. */
  readonly chargeEach: readonly Call[];
  readonly perObject: number;
  readonly explicit: boolean;
}

/** `hits` counts faults only as far as a budget depends on them. */
interface Corruptible {
  readonly state: unknown;
  readonly hits: number;
}

const CORRUPTIBLE: Lens<Corruptible> = {
  open: ({ state }) => (state === ANY_STATE ? [] : [state]),
  put: ({ hits }, state) => ({ state, hits }),
};

const BE_EXPLICIT = 'Set explicit: true in the fault, to make each corruption a step.';

/** Each of `outcomes` as the result of one more fault, if the object can take one. */
function hit(
  before: Corruptible,
  outcomes: WrappedOutcome[],
  setting: CorruptionSetting,
): WrappedOutcome<Corruptible>[] {
  const { charge, chargeEach, perObject } = setting;
  if (before.hits >= perObject) return [];
  const hits = Number.isFinite(perObject) ? before.hits + 1 : Math.min(charge.length, 1);
  const calls = before.hits === 0 ? [...charge, ...chargeEach] : chargeEach;
  return outcomes.map((outcome) => deviation({ ...outcome, state: { state: outcome.state, hits } }, calls));
}

function unharmed(type: ObjectType, before: Corruptible, call: Invoked): WrappedOutcome<Corruptible>[] {
  return passOn(CORRUPTIBLE, before, outcomesWithin(type, before.state, call));
}

/** What the call does after a fault, in each state. */
function afterFault(type: ObjectType, call: Invoked): WrappedOutcome[] {
  return (type.states ?? []).flatMap((state) => {
    const outcomes = outcomesWithin(type, state, call);
    if (!isPlain(outcomes)) {
      const cause = `${showInvoked(call)} can block or has a duty in state ${showValue(state)}`;
      throw protocolError(`${cause}, so it matters when a fault strikes. ${BE_EXPLICIT}`);
    }
    return outcomes.map((outcome) => ({ ...outcome, fault: `corrupted to ${showValue(state)} first` }));
  });
}

function lazily(type: ObjectType, setting: CorruptionSetting): ObjectType {
  // An object that can be hit before every call needs no state.
  const endless = setting.chargeEach.length === 0 && !Number.isFinite(setting.perObject);
  const lost: Corruptible = { state: ANY_STATE, hits: 0 };
  const start = (state: unknown) => (endless && setting.charge.length === 0 ? lost : { state, hits: 0 });
  const respond = (before: Corruptible, call: Invoked) => {
    const possible = afterFault(type, call);
    if (before.state === ANY_STATE) {
      const isForced = newResponses(possible).length === 1;
      return possible.map((outcome) => ({ ...outcome, state: lost, fault: isForced ? undefined : outcome.fault }));
    }
    const normal = unharmed(type, before, call);
    const usual = new Set(normal.map(({ response }) => encode(response)));
    const shows = ({ response, bound, along }: WrappedOutcome) =>
      !usual.has(encode(response)) || bound !== undefined || along?.length;
    const faults = hit(before, possible.filter(shows), setting);
    return [...normal, ...(endless ? faults.map((outcome) => ({ ...outcome, state: lost })) : faults)];
  };
  return layered<Corruptible>(type, { ...CORRUPTIBLE, start, respond, revives: true });
}

function explicitly(type: ObjectType, setting: CorruptionSetting): ObjectType {
  const corrupt = (before: Corruptible) => {
    const others = (type.states ?? []).filter((state) => !equals(state, before.state));
    return hit(
      before,
      others.map((state) => ({ state, fault: `corrupted to ${showValue(state)}` })),
      setting,
    );
  };
  return layered<Corruptible>(type, {
    ...CORRUPTIBLE,
    start: (state) => ({ state, hits: 0 }),
    respond: (before, call) => unharmed(type, before, call),
    events: { corrupt },
    revives: true,
  });
}

export function corruption(setting: CorruptionSetting): Wrapper {
  return {
    wrap(type) {
      requireDomain(type, 'corruption');
      return (setting.explicit ? explicitly : lazily)(type, setting);
    },
    open: CORRUPTIBLE.open,
    lost: ANY_STATE,
    unreadable: setting.explicit ? undefined : `whose faults are put off until a call sees them. ${BE_EXPLICIT}`,
  };
}
