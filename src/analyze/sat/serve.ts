/** The solver's side of its thread. Ending that stops the solver at once and frees its memory. */
import { type MessagePort, parentPort } from 'node:worker_threads';
import { SolverFailure } from './solver.js';
import type { Message } from './solver-thread.js';

export function serve<Problem, Answer, Note>(
  solve: (problem: Problem, tell: (note: Note) => void) => Promise<Answer>,
): void {
  const port = parentPort as MessagePort;
  const send = (message: Message<Answer, Note>) => port.postMessage(message);
  port.on('message', async (problem: Problem) => {
    try {
      send({ answer: await solve(problem, (note) => send({ note })) });
    } catch (error) {
      // A Map that is full throws a RangeError, and WebAssembly that has no memory left a RuntimeError.
      const { name, message } = error as Error;
      if (!(error instanceof SolverFailure) && name !== 'RangeError' && name !== 'RuntimeError') throw error;
      send({ answer: { kind: 'stopped', stop: { reason: 'capacity', message: `the solver gave up (${message})` } } });
    }
  });
}
