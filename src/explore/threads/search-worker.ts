/** The entry of a worker thread. It builds its own System and tables, and joins the rounds that it is handed. */
import { workerData } from 'piscina';
import { type Instance, instantiate } from '../../load/instantiate.js';
import { limitError } from '../../model/errors.js';
import { type Patrol, patrolled } from '../../model/guard.js';
import { received } from '../buffers.js';
import { type Assignment, Engine, type EngineOptions, HALTED, type Report } from '../engine.js';
import { fullHeap, PATROL_MS } from '../limits.js';
import { StateStore } from '../store/state-store.js';
import { Interner } from '../tables/interner.js';

export interface WorkerSetup {
  readonly instance: Instance;
  readonly options: EngineOptions;
}

const { instance, options } = workerData as WorkerSetup;
const system = await instantiate(instance);
let engine: Engine | undefined;

/** The main thread watches the limits. Only the heap is this thread's own. */
function patrolFor({ control }: Assignment): Patrol {
  let halt: ReturnType<Patrol>;
  let next = performance.now() + PATROL_MS;
  return () => {
    if (halt || performance.now() < next) return halt;
    next = performance.now() + PATROL_MS;
    const why = Atomics.load(control, HALTED) === 1 ? 'a limit was reached' : fullHeap()?.message;
    halt = why === undefined ? undefined : limitError(why);
    return halt;
  };
}

/** Without an assignment, it only shows that the thread is ready. */
export default function work(assignment: Assignment | null): Report | null {
  if (!assignment) return null;
  const interner = received(assignment.interner);
  const store = { ...received(assignment.store), archive: received(assignment.store.archive) };
  engine ??= new Engine(system, options, new Interner(interner), new StateStore(store));
  engine.interner.attach(interner);
  engine.store.attach(store);
  engine.dictionary.notebook.join(received(assignment.notebook));
  engine.interner.alone = engine.store.alone = false;
  engine.layout.adopt(store.plan);
  engine.edges = assignment.edges && received(assignment.edges);
  engine.adopt(assignment.mode);
  const report = patrolled(patrolFor(assignment), () => (engine as Engine).work(assignment));
  system.assertUnchanged();
  return report;
}
