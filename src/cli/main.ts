#!/usr/bin/env node
/** The `bivalent` command. Each subcommand imports its library call when it runs, so that the others cost nothing. */
import './command-thread.js';
import { Command, CommanderError } from 'commander';
import { Stopped } from '../explore/limits.js';
import { causeOf, isFileProblem } from '../load/writable.js';
import { BivalentError, slipsBetween, usageError } from '../model/errors.js';
import { VERSION } from '../package.js';
import { formatError } from '../report/text/error.js';
import { stopSentence } from '../report/text/stop.js';
import { addCheck } from './check.js';
import { addConsensusNumber } from './consensus-number.js';
import { EXIT } from './exit-codes.js';
import { addFences } from './fences.js';
import { addInit } from './init.js';
import { addList } from './list.js';
import { addMerge } from './merge.js';
import { addMutate } from './mutate.js';
import { watchOutput, write } from './output.js';
import { addProbability } from './probability.js';
import { addReplay } from './replay.js';
import { addShow } from './show.js';
import { addSimulate } from './simulate.js';
import { addSolvable } from './solvable.js';
import { endThread } from './supervise.js';
import { addSweep } from './sweep.js';
import { addSynthesize } from './synthesize.js';
import { printResult, textOptions } from './terminal.js';
import { addValence } from './valence.js';
import { addWorker } from './worker.js';

/** A limit was reached before there was any result. */
function reportStop({ stopped }: Stopped): void {
  const json = program.commands.some((command) => command.opts().json);
  printResult(
    { format: 1, complete: false, stopped },
    json,
    () => `${stopSentence(stopped, 'loading')} Nothing is decided.`,
  );
  process.exitCode = EXIT.undecided;
}

/** Node would exit with 1, which scripts read as "violated". */
function fail(thrown: unknown): void {
  if (thrown instanceof Stopped) {
    reportStop(thrown);
    return;
  }
  process.exitCode = thrown instanceof CommanderError && thrown.exitCode === 0 ? 0 : EXIT.error;
  const path = (thrown as NodeJS.ErrnoException | undefined)?.path ?? 'a file';
  const error = isFileProblem(thrown) ? usageError(`Cannot use ${path}: ${causeOf(thrown)}.`) : thrown;
  if (error instanceof BivalentError) process.stderr.write(`${formatError(error, textOptions(process.stderr))}\n`);
  else if (!(error instanceof CommanderError)) console.error('Bivalent has failed. Please report this:', error);
}

/** Commander suggests flags and commands that have little more than half their letters in common. */
function withoutFarSuggestions(message: string): string {
  return message.replace(/'([^'=]*)[^']*'\n\(Did you mean (?:one of )?(.*)\?\)/, (whole, typed, suggested: string) =>
    suggested.split(', ').some((name) => Number.isFinite(slipsBetween(typed, name))) ? whole : whole.split('\n')[0],
  );
}

watchOutput();
process.on('uncaughtException', (error) => {
  fail(error);
  process.exit();
});

const program = new Command('bivalent')
  .description('An exhaustive model checker for small concurrent protocols.')
  .version(VERSION)
  .configureOutput({
    writeOut: write,
    outputError: (message, writeError) => writeError(withoutFarSuggestions(message)),
  })
  .exitOverride();
const commands = [
  addInit,
  addCheck,
  addReplay,
  addSimulate,
  addValence,
  addProbability,
  addSolvable,
  addFences,
  addMutate,
  addConsensusNumber,
  addSynthesize,
  addSweep,
  addMerge,
  addWorker,
  addList,
  addShow,
];
for (const add of commands) add(program);
await program.parseAsync().catch(fail);
await endThread();
