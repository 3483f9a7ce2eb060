/**
 * Wait-free test&set for two processes, from two registers of four values and a coin.
 *
 * Tromp and Vitányi, "Randomized Two-Process Wait-Free Test-and-Set". It is linearizable, a test&set takes at most 11
 * expected accesses, and a reset one. A process remembers its own register, so only its reads of the other are steps.
 * Each makes `calls` calls, and resets what it has won before it calls again.
 */
import {
  array,
  coin,
  implementation,
  linearizable,
  observed,
  param,
  processId,
  protocol,
  register,
  testAndSet,
} from 'bivalent';

type Value = 'me' | 'he' | 'choose' | 'rst';

const fromRegisters = implementation(testAndSet(), { R: array(2, register<Value>('rst')) }, ({ R }, self) => {
  const locals = () => self.locals({ own: 'rst' as Value });

  function* write(value: Value) {
    yield* R[yield* processId()].write(value);
    (yield* locals()).own = value;
  }

  return {
    *testAndSet() {
      const [my, other] = [yield* locals(), R[1 - (yield* processId())]];
      if (my.own === 'he' && (yield* other.read()) !== 'rst') return 1;
      yield* write('me');
      while ((yield* other.read()) === my.own) {
        yield* write('choose');
        const seen = yield* other.read();
        yield* write(seen === 'he' || (seen === 'choose' && (yield* coin([true, false]))) ? 'me' : 'he');
      }
      return my.own === 'me' ? 0 : 1;
    },
    reset: () => write('rst'),
  };
});

export default protocol({ calls: param.integer(1, { min: 1 }) }, ({ calls }, shared) => {
  const { bit } = shared({ bit: observed(fromRegisters, { linearizable }) });
  return {
    processes: 2,
    crashes: 1,
    progress: ['almost-sure-termination', 'wait-free'],
    *process() {
      for (let call = 1; call < calls; call++) if ((yield* bit.testAndSet()) === 0) yield* bit.reset();
      return yield* bit.testAndSet();
    },
  };
});
