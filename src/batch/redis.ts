/** Reaching the Redis server of a queue, without ever showing its password. */
import type { Redis } from 'ioredis';
import { type BivalentError, messageOf, usageError } from '../model/errors.js';
import { require, VERSION } from '../package.js';
import { PASSWORD_VARIABLE } from './host.js';
import type { Job, Outcome } from './job.js';
import type { Analysis } from './row.js';

/** Each version has its own queue, since a row must come from the version that it names. */
export const QUEUE_NAME = `bivalent-${VERSION}`;

/** What a worker answers if Redis no longer has the bundle of a job. */
export const BUNDLE_LOST = 'bundle lost';

export type QueuedOutcome = Outcome<Analysis> | typeof BUNDLE_LOST;

export interface QueuedJob {
  readonly format: 2;
  readonly job: Omit<Job<Analysis>, 'program'>;
  /** The key that holds its program, which many jobs share. */
  readonly bundle?: string;
  /** A worker has found that it needs a whole machine. */
  readonly large?: boolean;
}

export interface Connection {
  readonly bullmq: typeof import('bullmq');
  readonly client: Redis;
  /** The URL without its user and password. */
  readonly address: string;
  explain(what: string, error: unknown): BivalentError;
  /** Says so once, each time that the connection is lost. */
  onLost(notice: (message: string) => void): void;
}

const CONNECT_MS = 5_000;
const RECONNECT_MS = 1_000;

function parseUrl(text: string) {
  try {
    const { protocol, hostname, port, pathname, username, password, search, hash } = new URL(text);
    if (/^rediss?:$/.test(protocol) && hostname && /^\/?\d*$/.test(pathname) && !search && !hash) {
      const host = hostname.replace(/^\[|\]$/g, '');
      return {
        address: `${protocol}//${hostname}:${port || 6379}${pathname}`,
        host,
        port: Number(port || 6379),
        db: Number(pathname.slice(1)),
        username: decodeURIComponent(username) || undefined,
        password: decodeURIComponent(password) || process.env[PASSWORD_VARIABLE] || undefined,
        tls: protocol === 'rediss:' ? { servername: /:|^[\d.]+$/.test(host) ? undefined : host } : undefined,
      };
    }
  } catch {
    // The parser's own error quotes the URL.
  }
  throw usageError(
    'Write the queue as redis://[[USER]:PASSWORD@]HOST[:PORT][/DB], or with rediss:// for TLS. ' +
      'Percent-encode any of / ? # % in the password.',
  );
}

function loadPackages(): [typeof import('bullmq'), typeof import('ioredis')] {
  try {
    return [require('bullmq'), require('ioredis')];
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    throw usageError('A queue needs two optional packages. Install them with: npm install bullmq ioredis');
  }
}

/** Fails at once if the server cannot be reached now. A connection that is lost later is made again. */
export async function connect(url: string): Promise<Connection> {
  const { address, ...server } = parseUrl(url);
  const [bullmq, { Redis }] = loadPackages();
  const explain = (what: string, error: unknown) => {
    const cause = messageOf(error) || String((error as NodeJS.ErrnoException).code);
    return usageError(
      `${what} Redis at ${address}: ${server.password ? cause.replaceAll(server.password, '***') : cause}`,
    );
  };
  const client = new Redis({ ...server, maxRetriesPerRequest: null, retryStrategy: () => RECONNECT_MS });
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      client.once('ready', resolve).on('error', reject);
      timer = setTimeout(reject, CONNECT_MS, `no answer in ${CONNECT_MS / 1000} s`);
    });
  } catch (error) {
    client.disconnect();
    throw explain('Cannot connect to', error);
  } finally {
    clearTimeout(timer);
  }
  const onLost = (notice: (message: string) => void) => {
    client.once('reconnecting', () => {
      notice(`Lost Redis at ${address}. Trying again.`);
      client.once('ready', () => onLost(notice));
    });
  };
  return { bullmq, client, address, explain, onLost };
}
