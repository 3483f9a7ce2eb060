/** The entry of a worker thread. It builds its own System and tables, and joins the rounds that it is handed. */
import { workerData } from 'piscina';
import { type Instance, instantiate } from '../load/instantiate.js';
import { received } from './buffers.js';
import { type Assignment, Engine, type EngineOptions, type Report } from './engine.js';
import { Interner } from './interner.js';
import { StateStore } from './state-store.js';

export interface WorkerSetup {
  readonly instance: Instance;
  readonly options: EngineOptions;
}

const { instance, options } = workerData as WorkerSetup;
const system = await instantiate(instance);
let engine: Engine | undefined;

/** Without an assignment, it only shows that the thread is ready. */
export default function work(assignment: Assignment | null): Report | null {
  if (!assignment) return null;
  const interner = received(assignment.interner);
  const store = received(assignment.store);
  engine ??= new Engine(system, options, new Interner(interner), new StateStore(store));
  engine.interner.attach(interner);
  engine.store.attach(store);
  engine.interner.alone = engine.store.alone = false;
  engine.layout.adopt(assignment.plan);
  engine.edges = assignment.edges && received(assignment.edges);
  engine.adopt(assignment.mode);
  return engine.work(assignment);
}
