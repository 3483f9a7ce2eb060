/** What a page shows only at some positions of a run. Position 0 is the start, and position k is after step k. */
import { html, type Markup } from './markup.js';

/** The attributes of an element that is shown from one position until before another. A page opens before `end`. */
export function shownBetween(from: number, until: number, end: number): Markup {
  return html`data-from="${from}" data-until="${until}" ${until < end && html`hidden`}`;
}
