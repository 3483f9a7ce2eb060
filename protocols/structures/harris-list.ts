/**
 * A lock-free set, as a sorted list.
 *
 * Harris, "A Pragmatic Implementation of Non-Blocking Linked-Lists". A node is deleted by marking its link, and any search
 * then takes it out. It is linearizable and lock-free.
 *
 * The list ends in null, and its head is a bare link, in place of two sentinels. A search takes out one marked node at a
 * time, as Michael's version does. Without `marks`, a deletion only swings the link before it, and can lose an insertion.
 */
import {
  type Atomic,
  atomic,
  heap,
  implementation,
  linearizable,
  observed,
  param,
  parseScripts,
  protocol,
  type Register,
  register,
  runScript,
  type Steps,
  setObject,
} from 'bivalent';

type Link = readonly [node: Node | null, marked: boolean];
type Node = { key: Register<number>; next: Atomic<Link> };

export default protocol(
  {
    script: param.text('aA|b2', { description: 'a word for each process: a, b add 1, 2; A, B remove them; 1, 2 look' }),
    marks: true,
  },
  ({ script, marks }, shared) => {
    const link = atomic<Link>([null, false]);
    const base = { head: link, nodes: heap({ key: register(0), next: link }) };
    const list = implementation(setObject<number>(), base, ({ head, nodes }) => {
      /** The first unmarked node whose key is not less, the link to it, and whether it has that key. */
      function* search(key: number): Steps<[left: Atomic<Link>, right: Node | null, found: boolean]> {
        again: for (;;) {
          let left = head;
          for (let [right] = yield* left.read(); ; ) {
            if (right === null) return [left, null, false];
            const [next, marked]: Link = yield* right.next.read();
            if (marked) {
              if (!(yield* left.compareAndSet([right, false], [next, false]))) continue again;
            } else {
              const own = yield* right.key.read();
              if (own >= key) return [left, right, own === key];
              left = right.next;
            }
            right = next;
          }
        }
      }
      return {
        *add(key: number) {
          for (;;) {
            const [left, right, found] = yield* search(key);
            if (found) return false;
            const node = yield* nodes.allocate({ key, next: [right, false] });
            if (yield* left.compareAndSet([right, false], [node, false])) return true;
          }
        },
        *remove(key: number) {
          for (;;) {
            const [left, right, found] = yield* search(key);
            if (!right || !found) return false;
            const [next] = yield* right.next.read();
            if (marks && !(yield* right.next.compareAndSet([next, false], [next, true]))) continue;
            if ((yield* left.compareAndSet([right, false], [next, false])) || marks) return true;
          }
        },
        *contains(key: number) {
          return (yield* search(key))[2];
        },
      };
    });
    const { S } = shared({ S: observed(list, { linearizable }) });
    const scripts = parseScripts(script, {
      a: ['add', 1],
      b: ['add', 2],
      A: ['remove', 1],
      B: ['remove', 2],
      1: ['contains', 1],
      2: ['contains', 2],
    });
    return {
      processes: scripts.length,
      progress: ['lock-free'],
      *process({ id }) {
        yield* runScript(S, scripts[id]);
      },
    };
  },
);
