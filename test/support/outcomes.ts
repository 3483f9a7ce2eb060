import { checkSource } from './protocols.js';

const OUTPUTS = [true, false, 0, 1, 2, 'a', 'b'];

/**
 * Checks one process with `body`, beside a register `r` that holds `{ v: [1] }`. Gives those of OUTPUTS that it can
 * return, or the error. `top` is code for the top of the file, and `objects` are further declarations.
 */
export async function outputsOf(body, { top = '', objects = '', ...options } = {}) {
  const source = `${top}
export default protocol({}, (_, shared) => {
  const { r, o } = shared({ r: register({ v: [1] }), ${objects} });
  return {
    processes: 1,
    sometimes: Object.fromEntries(${JSON.stringify(OUTPUTS)}.map((one, k) => [k, ({ processes: [p] }) => p.output === one])),
    *process() { ${body}
    },
  };
});`;
  const { properties, complete } = await checkSource(source, { workers: 1, maxStates: 2000, ...options });
  if (!complete) throw new Error('The search does not end.');
  return OUTPUTS.filter((_, k) => properties[k].verdict === 'holds');
}
