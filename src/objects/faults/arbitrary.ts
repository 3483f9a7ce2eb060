/**
 * The object answers each call with any response of its type, `FAILED` or `JUNK`. It is charged at its first wrong
 * answer, and has no state from then on. The non-responsive kind may also give no answer.
 */
import { protocolError } from '../../model/errors.js';
import { JUNK } from '../../model/faults.js';
import { NO_ANSWER } from '../../model/local-state.js';
import type { ObjectType, OperationContext, WrappedOutcome } from '../../model/object-type.js';
import { outcomesOf } from '../../model/operation.js';
import type { Wrapper } from '../../model/shared.js';
import { FAILED } from '../../model/value.js';
import { ANY_STATE, newResponses, outcomesWithin, requireDomain, showInvoked } from './domain.js';
import { deviation, type FaultSetting, type Invoked } from './fault-mode.js';
import { BOXED, layered, passOn } from './layer.js';

/** The state of a healthy object, or nothing. */
type Box = readonly [] | readonly [unknown];

function responsesOf(type: ObjectType, call: Invoked): unknown[] {
  const { states = [], invocations = [], responses = [] } = type;
  const calls = [call, ...invocations.map(([operation, ...args]) => ({ operation, args, context: call.context }))];
  const outcomes = calls.flatMap((one) => states.flatMap((state) => outcomesWithin(type, state, one)));
  return [...responses, ...outcomes.map(({ response }) => response)].filter((response) => response !== NO_ANSWER);
}

/** Whether a healthy object answers the call at once and leaves nothing out, whatever its state. */
function isTotal(type: ObjectType, operation: string, args: readonly unknown[], context?: OperationContext): boolean {
  return (type.states ?? []).every((state) => {
    const outcomes = outcomesOf(type, state, operation, args, context);
    return (
      outcomes.some(({ optional }) => !optional) &&
      outcomes.every(({ response, bound }) => response !== NO_ANSWER && bound === undefined)
    );
  });
}

/** Whether a faulty object can do all that a healthy one can, which it cannot if a healthy one may keep a call waiting. */
function neverWaits(type: ObjectType): boolean {
  if (!type.states || !type.invocations || type.seesCaller) return false;
  return type.invocations.every(([operation, ...args]) => isTotal(type, operation, args));
}

function answering(mode: 'arbitrary' | 'nr-arbitrary', { charge }: FaultSetting): Wrapper {
  const silence: WrappedOutcome<Box>[] =
    mode === 'nr-arbitrary' ? [{ state: [], response: NO_ANSWER, fault: 'never answers' }] : [];
  return {
    wrap(type) {
      requireDomain(type, mode);
      const faultyAtOnce = charge.length === 0 && neverWaits(type);
      const respond = (box: Box, call: Invoked) => {
        if (faultyAtOnce && !isTotal(type, call.operation, call.args, call.context)) {
          throw protocolError(
            `${showInvoked(call)} can block or has a bound, so the "invocations" of its type must list it.`,
          );
        }
        const lie = (response: unknown): WrappedOutcome<Box> => ({ state: [], response, fault: 'answers arbitrarily' });
        const wrong: WrappedOutcome<Box>[] = [...[...responsesOf(type, call), FAILED, JUNK].map(lie), ...silence];
        if (box.length === 0) return newResponses(wrong);
        const normal = outcomesWithin(type, box[0], call);
        // A right answer needs no fault, unless the fault frees the object of a duty.
        const known = normal.some(({ duty }) => duty !== undefined) ? [] : normal;
        return [
          ...passOn(BOXED, box, normal),
          ...newResponses(wrong, known).map((outcome) => deviation(outcome, charge)),
        ];
      };
      return layered<Box>(type, { ...BOXED, start: (initial) => (faultyAtOnce ? [] : [initial]), respond });
    },
    open: BOXED.open,
    lost: ANY_STATE,
    unreadable: `which has none once it fails in mode ${mode}. Check what the processes get from it instead.`,
  };
}

export function arbitrary(setting: FaultSetting): Wrapper {
  return answering('arbitrary', setting);
}

export function nonResponsiveArbitrary(setting: FaultSetting): Wrapper {
  return answering('nr-arbitrary', setting);
}
