import { getHeapStatistics } from 'node:v8';
import type { Piscina } from 'piscina';
import { packagePath, require } from '../../package.js';
import type { Assignment, Report } from '../engine.js';
import { threadReservation } from './address-space.js';
import type { WorkerSetup } from './search-worker.js';

// Built, even when the caller runs from the sources: Node 20 runs no TypeScript in a worker.
const WORKER = packagePath('dist/search-worker.js');

/** The threads that work beside the main one. They start in the background, and join once they are ready. */
export class Pool {
  ready = false;
  readonly started: Promise<void>;
  private readonly piscina: Piscina;
  private failure: unknown;

  constructor(
    private readonly threads: number,
    workerData: WorkerSetup,
  ) {
    // Small searches never load it.
    const { Piscina }: typeof import('piscina') = require('piscina');
    this.piscina = new Piscina({
      filename: WORKER,
      workerData,
      resourceLimits: { maxOldGenerationSizeMb: getHeapStatistics().heap_size_limit / 2 ** 20, ...threadReservation() },
      execArgv: [],
      recordTiming: false,
      minThreads: threads,
      maxThreads: threads,
    }).on('error', (error) => this.fail(error));
    this.started = this.runOnEach(null).then(
      () => {
        this.ready = true;
      },
      (error) => this.fail(error),
    );
  }

  assertAlive(): void {
    if (this.failure) throw this.failure;
  }

  /** Hands the assignment out at once, so that the caller can go on to work on it too. */
  share(assignment: Assignment): Promise<Report[]> {
    const reports = this.runOnEach(assignment);
    reports.catch((error) => this.fail(error));
    return reports;
  }

  close(): Promise<void> {
    return this.piscina.destroy();
  }

  private runOnEach(assignment: Assignment | null): Promise<Report[]> {
    return Promise.all(
      Array.from({ length: this.threads }, (_, k) =>
        this.piscina.run(assignment && { ...assignment, backwards: k % 2 === 0 }),
      ),
    );
  }

  private fail(error: unknown): void {
    this.failure ??= error;
  }
}
