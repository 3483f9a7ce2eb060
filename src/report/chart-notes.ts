/** What a sequence chart says of a sending and a reception, in any medium. */
import { type Names, nameOf } from '../model/roles.js';
import { showJson } from '../model/show.js';
import { listNames } from './distinct-runs.js';
import type { Reception, Sending } from './messages.js';

export function showMessage({ network, message }: Sending | Reception): string {
  return `${network} ${showJson(message)}`;
}

export function sendingNote(sending: Sending, names: Names): string {
  const receivers = sending.to?.map((process) => nameOf(process, names));
  const what = showMessage(sending);
  const note = receivers ? `sends ${what} to ${listNames(receivers) || 'nobody'}` : `broadcasts ${what}`;
  return sending.cutShort ? `${note}, cut short` : note;
}

export function receptionNote(reception: Reception, names: Names): string {
  const { from, forged } = reception;
  const note = `gets ${showMessage(reception)}`;
  if (from === undefined) return forged ? `${note} from a Byzantine process` : note;
  return `${note} from ${forged ? 'Byzantine ' : ''}${nameOf(from, names)}`;
}
