/**
 * What one thread has worked out by running the protocol's code, for the others to read. It is only a cache: an answer
 * that is missing is worked out again.
 */
import { sharedInts } from '../buffers.js';
import { Interner, type InternerMemory, OutOfRoom } from './interner.js';

const MOST_BYTES = 2 ** 26;
/** The share of the limit on memory that it may take. */
const SHARE = 1 / 16;
const BYTES_PER_BUCKET = 128;
/** An object is given up as a topic after this many questions, unless at least one in so many was answered. */
const [TRIAL, LEAST_RATE] = [8192, 16];

/** How answers are put on a page. `read` gives nothing if this thread cannot use the page. */
export interface Script<Answer> {
  write(answer: Answer): string;
  read(page: string): Answer | undefined;
}

export class Notebook {
  /** There is none until a search has workers. */
  private pages: Interner | undefined;
  private full = false;
  private shared = false;
  private readonly topics = new Map<number, { asked: number; answered: number }>();

  /** Before a round that is shared, while no other thread works. */
  open(maxMemory: number): InternerMemory {
    if (!this.pages) {
      const bytes = 2 ** Math.floor(Math.log2(Math.min(MOST_BYTES, Math.max(2 ** 16, SHARE * maxMemory))));
      const size = bytes / BYTES_PER_BUCKET;
      const [heap, buckets] = [sharedInts(bytes / 4, bytes / 4), sharedInts(2 * size, 2 * size)];
      this.join({ ...Interner.create(1, -1).memory, heap, buckets, size });
    }
    const pages = this.pages as Interner;
    if (pages.load > 0.75) pages.clear();
    this.join(pages.memory);
    return pages.memory;
  }

  join(memory: InternerMemory): void {
    this.pages ??= new Interner(memory);
    this.pages.alone = this.full = false;
    this.shared = true;
  }

  /** After a round that was shared. */
  leave(): void {
    this.shared = false;
  }

  /** The answer to `question`, which must mean the same in every thread. */
  recall<Answer>(topic: number, question: () => string, workOut: () => Answer, script: Script<Answer>): Answer {
    const { pages } = this;
    if (!pages) return workOut();
    const counts = this.topics.get(topic) ?? { asked: 0, answered: 0 };
    if (counts.asked === 0) this.topics.set(topic, counts);
    if (topic >= 0 && counts.asked > TRIAL && counts.asked > LEAST_RATE * counts.answered) return workOut();
    if (this.shared) counts.asked++;
    const key = `${topic} ${question()}`;
    const id = pages.lookUp(0, key);
    const known = id < 0 ? undefined : script.read(pages.noteOf(0, id));
    if (known !== undefined) {
      counts.answered++;
      return known;
    }
    const answer = workOut();
    try {
      if (id < 0 && !this.full) pages.intern(0, key, script.write(answer));
    } catch (error) {
      if (!(error instanceof OutOfRoom)) throw error;
      this.full = true;
    }
    return answer;
  }
}

/** The topics that are no slot of an object. */
export const [LOCAL_STEPS, RENAMINGS] = [-1, -2];
