/** The three analyses of a type, from a loaded type to a result. */
import { resolve } from 'node:path';
import { type Limits as SearchLimits, Watchdog } from '../../explore/limits.js';
import type { LoadedType } from '../../load/load-type.js';
import { unknownName, usageError } from '../../model/errors.js';
import { encode } from '../../model/value.js';
import { NAMED_TYPES, type TypeInvocation } from '../../objects/named-types.js';
import { compact } from '../describe.js';
import type { ExploreOptions } from '../exploration.js';
import { Bounds } from './bounds.js';
import { KNOWN_PROTOCOLS } from './known-protocols.js';
import { describeRace, oneCallEach, RaceSearch } from './race.js';
import type { ConsensusNumberResult, DiscerningResult, Domain, SoloConnectivityResult } from './result.js';
import { findDisconnection, obliviousPorts } from './solo-connectivity.js';
import { enumerate, type Reach, TypeTable } from './type-table.js';
import { assertWritable, keepingResult, saveWitness, verificationStop, verifyWitness } from './witness.js';
import { witnessSource } from './witness-source.js';

/** A witness with restarts, or with several calls in a race, has many more states. */
const [DEFAULT_MAX, DEFAULT_MAX_IF_LONG] = [5, 4];
/** A witness for more is checked with fewer restarts. */
const FEW_PROCESSES = 3;
const DEFAULT_TYPE_STATES = 1000;

type Limits = Omit<SearchLimits, 'maxStates'>;

/** The options of `discerning`. */
export interface DiscerningOptions extends Limits {
  /** How many processes, from 2. */
  readonly n: number;
  /** The most states of the type to enumerate. By default, 1,000. */
  readonly maxTypeStates?: number;
}

/** The options of `soloConnectivity`. */
export interface SoloConnectivityOptions extends Limits {
  /** How many processes, from 2. */
  readonly k: number;
  /** How many ports the type has, or for each port the invocations that it accepts. By default, `k`. */
  readonly ports?: number | readonly (readonly TypeInvocation[])[];
}

/** The options of `consensusNumber`. */
export interface ConsensusNumberOptions extends Limits, Pick<ExploreOptions, 'workers' | 'onProgress'> {
  /** The most processes to try. By default 5, or 4 with restarts or in a race of several calls. */
  readonly max?: number;
  /** Where to save the protocol that proves the lower bound. */
  readonly witness?: string;
  /** Analyses the one-shot type whose objects take this many calls, each from another process. */
  readonly ports?: number;
  /** Bounds the number for processes that may crash and restart. */
  readonly recoverable?: boolean;
  /** The most states of the type to enumerate. A type with more gets no upper bound. By default, 1,000. */
  readonly maxTypeStates?: number;
}

function namedEntry({ origin }: LoadedType) {
  return origin.kind === 'named' ? NAMED_TYPES[origin.name] : undefined;
}

function domainOf(loaded: LoadedType, table: TypeTable, states: number, complete: boolean, ports?: number): Domain {
  const invocations = table.calls.map((_, call) => table.invocation(call));
  return compact({ description: namedEntry(loaded)?.description, invocations, states, complete, ports });
}

export async function findConsensusNumber(
  loaded: LoadedType,
  options: ConsensusNumberOptions,
): Promise<ConsensusNumberResult> {
  const {
    max = options.recoverable ? DEFAULT_MAX_IF_LONG : DEFAULT_MAX,
    maxTypeStates = DEFAULT_TYPE_STATES,
    ports = namedEntry(loaded)?.ports,
  } = options;
  const { witness: file, recoverable, started, timeout, maxMemory, signal, workers, onProgress } = options;
  if (file !== undefined) assertWritable(file, loaded.origin);
  if (loaded.origin.kind === 'value' && loaded.type.seesCaller) {
    throw usageError('The witness must import a type that sees its caller. Give the type as FILE#EXPORT.');
  }
  if (recoverable && ports !== undefined)
    throw usageError('A process that restarts calls again, so a one-shot type has no recoverable consensus number.');
  const table = new TypeTable(loaded.type, loaded.invocations);
  const isAsKnown = loaded.origin.kind === 'named' && !recoverable && ports === undefined;
  const known = isAsKnown ? KNOWN_PROTOCOLS[loaded.name] : undefined;
  const bounds = new Bounds(table, {
    max,
    maxWithScripts: options.max ?? DEFAULT_MAX_IF_LONG,
    maxStates: maxTypeStates,
    ports,
    recoverable,
    known,
  });
  const watchdog = new Watchdog(options, 'classification', loaded.locate);
  await watchdog.pause();
  if (!watchdog.stop) await watchdog.drive(bounds.run());

  const { races, reach, upper, atLeast } = bounds;
  const restarts = recoverable ? (atLeast > FEW_PROCESSES ? 1 : 2) : undefined;
  const subject = {
    table,
    origin: loaded.origin,
    n: atLeast,
    race: races.best,
    known: bounds.known?.protocol,
    restarts,
  };
  const checked = await verifyWitness(subject, { started, timeout, maxMemory, signal, workers, onProgress });
  const result: ConsensusNumberResult = compact({
    format: 1,
    type: loaded.name,
    recoverable: recoverable || undefined,
    atLeast,
    atMost: upper?.atMost ?? null,
    max,
    classification: bounds.classification,
    domain: domainOf(loaded, table, reach.states.length, reach.complete, ports),
    lowerBound: compact({ ...bounds.lower, race: races.best && describeRace(table, races.best) }),
    upperBound: upper?.bound ?? null,
    noUpperBound: upper ? undefined : bounds.noUpperBound,
    witness: compact({
      processes: atLeast,
      restarts,
      verified: checked.properties.every(({ verdict }) => verdict === 'holds'),
      states: checked.states,
      source: witnessSource(subject, resolve('witness.ts')),
    }),
    stopped: watchdog.stop ?? verificationStop(checked),
  });
  if (file === undefined) return result;
  const source = keepingResult(result, () => saveWitness(subject, file));
  return { ...result, witness: { ...result.witness, source, file } };
}

export async function decideDiscerning(loaded: LoadedType, options: DiscerningOptions): Promise<DiscerningResult> {
  const { n, maxTypeStates = DEFAULT_TYPE_STATES } = options;
  const table = new TypeTable(loaded.type, loaded.invocations);
  const reach: Reach = { states: [], complete: false };
  const search = new RaceSearch(table, reach);
  const watchdog = new Watchdog(options, 'classification', loaded.locate);
  await watchdog.drive(enumerate(table, reach, maxTypeStates));
  if (!watchdog.stop) await watchdog.drive(search.run(oneCallEach(table, 'state'), n));
  const race = search.size === n ? search.best : undefined;
  return compact({
    format: 1,
    type: loaded.name,
    n,
    verdict: race ? 'holds' : reach.complete && !watchdog.stop ? 'violated' : 'incomplete',
    race: race && describeRace(table, race),
    domain: domainOf(loaded, table, reach.states.length, reach.complete),
    stopped: watchdog.stop,
  });
}

function portedTable({ type, invocations }: LoadedType, given: NonNullable<SoloConnectivityOptions['ports']>) {
  if (typeof given === 'number') {
    const table = new TypeTable(type, invocations);
    return { table, ports: obliviousPorts(table, given) };
  }
  const distinct = new Map(given.flat().map((invocation) => [encode(invocation), invocation]));
  const operations = Object.keys(type.operations);
  for (const [operation] of distinct.values()) {
    if (!operations.includes(operation)) throw usageError(unknownName('operation', String(operation), operations));
  }
  const keys = [...distinct.keys()];
  const ports = given.map((accepted) => accepted.map((invocation) => keys.indexOf(encode(invocation))));
  return { table: new TypeTable(type, [...distinct.values()]), ports };
}

export async function decideSoloConnectivity(
  loaded: LoadedType,
  options: SoloConnectivityOptions,
): Promise<SoloConnectivityResult> {
  const { k } = options;
  const { table, ports } = portedTable(loaded, options.ports ?? namedEntry(loaded)?.ports ?? k);
  if (ports.length < k) throw usageError(`k is ${k}, so the type needs as many ports. It has ${ports.length}.`);
  const watchdog = new Watchdog(options, 'classification', loaded.locate);
  const tried = new Set<number>();
  const disconnection = await watchdog.drive(findDisconnection(table, ports, k, tried));
  const verdict = disconnection ? 'violated' : watchdog.stop ? 'incomplete' : 'holds';
  return compact({
    format: 1,
    type: loaded.name,
    k,
    verdict,
    disconnection,
    domain: domainOf(loaded, table, tried.size, verdict === 'holds', ports.length),
    stopped: watchdog.stop,
  });
}
