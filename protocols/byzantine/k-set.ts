/**
 * k-set consensus from single-writer registers, for n > 3t and k > t.
 *
 * Malkhi, Merritt, Reiter and Taubenfeld, "Objects shared by Byzantine processes", Theorem 4.2, given in
 * prose. It is t-resilient: a call returns only if the correct processes keep invoking the object, which `help`
 * models. Without that, a process can leave before it has echoed the column that another needs.
 *
 * `set-validity` is the paper's condition that each Byzantine process can be presumed to have proposed one value.
 */
import { array, decide, param, protocol, type Steps, setAgreement } from 'bivalent';
import { upTo } from '../parts/range.js';
import { byzantineFaults, byzantineParams, isCorrectInput, outputs, ownedRegisters } from './parts/byzantine.js';

export default protocol(
  {
    ...byzantineParams,
    n: param.integer(({ t }) => 3 * t + 1, { min: ({ t }) => t + 1, description: 'processes' }),
    k: param.integer(({ t }) => t + 1, { min: 1, description: 'different outputs allowed' }),
    values: param.integer(({ t }) => t + 2, { min: ({ t }) => t + 1, description: 'size of the domain' }),
    inputs: param.oneOf(['distinct', 'zero'], { description: 'whether the announcers propose 0, 1, ... or all 0' }),
    help: param.boolean(true, { description: 'whether a process goes on echoing once it has its output' }),
  },
  (params, shared) => {
    const { n, t, k, inputs, help } = params;
    const values = upTo(params.values);
    const owned = ownedRegisters(params, values);
    const { announce, echo } = shared({
      announce: array(t + 1, owned.of),
      echo: array(n, (owner) => array(t + 1, owned.of(owner))),
    });

    function* echoNews(id: number, echoed: boolean[]): Steps {
      for (let j = 0; j <= t; j++) {
        const value = echoed[j] ? null : yield* announce[j].read();
        if (value === null) continue;
        yield* echo[id][j].write(value);
        echoed[j] = true;
      }
    }

    function* scan(): Steps<number | null> {
      for (let j = 0; j <= t; j++) {
        const count = values.map(() => 0);
        // The rest of a column is not worth reading once no value can reach n - t in it.
        for (let row = 0; row < n && row - Math.max(...count) <= t; row++) {
          const value = yield* echo[row][j].read();
          if (value !== null && ++count[value] >= n - t) return value;
        }
      }
      return null;
    }

    return {
      processes: n,
      inputs: [upTo(n).map((id) => (inputs === 'distinct' && id <= t ? id : 0))],
      task: {
        values,
        properties: {
          'k-agreement': setAgreement(k, values).properties['k-agreement'],
          'set-validity': ({ processes }) =>
            new Set(outputs(processes).filter((output) => !isCorrectInput(processes, output))).size <=
            processes.filter(({ byzantine }) => byzantine).length,
        },
      },
      progress: ['termination'],
      byzantine: byzantineFaults(params, ({ id }) => owned.writes([...announce.slice(id, id + 1), ...echo[id]])),
      *process({ id, input }) {
        if (id <= t) yield* announce[id].write(input);
        const echoed = announce.map(() => false);
        let output = null;
        while (output === null) {
          yield* echoNews(id, echoed);
          output = yield* scan();
        }
        yield* decide(output);
        while (help && echoed.includes(false)) yield* echoNews(id, echoed);
      },
    };
  },
);
