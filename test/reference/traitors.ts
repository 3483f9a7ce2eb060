/** What a Byzantine process may do, from "Byzantine senders" in docs/message-passing.md. */
import { contextOf } from './roles.js';

function firstCall(steps) {
  for (const request of steps) if (request.kind === 'call') return request;
}

/**
 * Its `calls`, which are steps, and the `lies` that receptions may take, as `{ object, message, to? }`. With
 * `plainTraitors` it has none of those on channels, and sends each message in a step of its own.
 */
export function treasonOf({ spec, objects, plainTraitors }, process) {
  const bare = (message) => ({ object: objects.having('onTreason')[0][0], operation: 'broadcast', args: [message] });
  const requests = spec.byzantine
    .may(contextOf(spec, process))
    .map((item) => (item[Symbol.iterator] ? firstCall(item) : bare(item)));
  const typeOf = ({ object }) => objects.types.get(object);
  const lies = requests
    .filter((request) => typeOf(request).onTreason)
    .flatMap(({ object, operation, args }) => {
      const receivers = operation === 'send' ? [args[0]].flat() : [undefined];
      return receivers.map((to) => ({ object, message: args.at(-1), to }));
    });
  const isSent = (lie) => plainTraitors && typeOf(lie).operations.forge;
  const sends = lies
    .filter(isSent)
    .map((lie) => ({ kind: 'call', object: lie.object, operation: 'forge', args: [lie] }));
  return {
    calls: [...requests.filter((request) => !typeOf(request).onTreason), ...sends],
    lies: lies.filter((lie) => !isSent(lie)),
  };
}
