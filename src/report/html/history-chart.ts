/** The calls on observed objects as intervals, as histories are drawn in papers on linearizability. */
import type { Names } from '../../model/roles.js';
import type { CallInterval } from '../calls.js';
import { showAnswer, showCall } from '../text.js';
import { laneClass, processTag } from './cards.js';
import { html, type Markup } from './markup.js';

/** Each bar goes on the first of its process's tracks that is free, so nested calls lie below their callers. */
function tracksOf(calls: readonly CallInterval[]): CallInterval[][] {
  const tracks: CallInterval[][] = [];
  for (const call of calls) {
    const free = tracks.find((track) => {
      const { process, to = Number.POSITIVE_INFINITY } = track[track.length - 1];
      return process === call.process && to < call.from;
    });
    if (free) free.push(call);
    else tracks.push([call]);
  }
  return tracks.sort(([a], [b]) => (a.process ?? 0) - (b.process ?? 0));
}

export function historyChart(calls: readonly CallInterval[], length: number, names: Names): Markup | undefined {
  if (calls.length === 0) return undefined;
  const tracks = tracksOf(calls);
  const rows = tracks.map((track, k) => {
    const { process } = track[0];
    const bars = track.map(({ call, answer, from, to }) => {
      const end = to ? showAnswer(answer) : ' …';
      return html`<code class="call ${laneClass(process)} ${!to && 'open'}" data-position="${to ?? from}"
        style="grid-area: ${k + 1} / ${from + 1} / auto / ${(to ?? length) + 2}">${showCall(call)}${end}</code>`;
    });
    const repeated = tracks[k - 1]?.[0].process === process;
    return html`<span style="grid-area: ${k + 1} / 1">${!repeated && processTag(process, names)}</span>${bars}`;
  });
  const ticks = Array.from(
    { length },
    (_, k) =>
      html`<small data-position="${k + 1}" style="grid-area: 1 / ${k + 2} / ${tracks.length + 2}">${k + 1}</small>`,
  );
  return html`<div class="history" aria-label="The history of calls" role="group"
    style="grid-template-columns: minmax(40px, max-content) repeat(${length}, minmax(min-content, 1fr));
      grid-template-rows: repeat(${tracks.length}, auto) 18px">${ticks}${rows}</div>`;
}
