import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { beforeAll, describe, expect, test } from 'vitest';
import { VERSION } from '../../src/package.js';
import { bivalent, example, protocolFile, scratch } from '../support/protocols.js';
import { freshFolder, gatedSource, launch, rowsIn, startBivalent, swept, textIn, until } from '../support/sweeps.js';

const chain = example('consensus-chain');
const PASSWORD = 'hunter/2#secret';
const urlOf = (port, { scheme = 'redis', password = PASSWORD } = {}) =>
  `${scheme}://:${encodeURIComponent(password)}@127.0.0.1:${port}`;

/** A loopback port that was just opened and closed. */
async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

test('an unreachable Redis or a wrong URL is a clear error, without the password', async () => {
  const port = await freePort();
  for (const command of [['worker'], ['sweep', chain, '--out', freshFolder()]]) {
    const { status, stderr } = bivalent([...command, '--queue', urlOf(port)]);
    expect([status, stderr]).toEqual([
      2,
      expect.stringContaining(`Cannot connect to Redis at redis://127.0.0.1:${port}`),
    ]);
    expect(stderr).not.toContain('hunter');
  }
  const { status, stderr } = bivalent(['worker', '--queue', `redis://:${PASSWORD}@127.0.0.1:${port}`]);
  expect([status, stderr.includes('Percent-encode'), stderr.includes('hunter')]).toEqual([2, true, false]);
});

describe.skipIf(!process.env.CI && spawnSync('redis-server', ['--version']).error)('with Redis', () => {
  const [key, certificate] = [join(scratch, 'key.pem'), join(scratch, 'certificate.pem')];
  let [port, tlsPort] = [0, 0];

  beforeAll(async () => {
    const subject = ['-subj', '/CN=test', '-addext', 'subjectAltName=IP:127.0.0.1', '-days', '2'];
    const keys = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', key];
    execFileSync('openssl', ['req', '-x509', ...keys, '-out', certificate, ...subject], { stdio: 'pipe' });
    [port, tlsPort] = await Promise.all([freePort(), freePort()]);
    const settings = {
      bind: '127.0.0.1',
      port,
      'tls-port': tlsPort,
      'tls-cert-file': certificate,
      'tls-key-file': key,
      'tls-auth-clients': 'no',
      requirepass: PASSWORD,
      save: '',
    };
    const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]);
    await launch('redis-server', args).says('Ready to accept connections');
  });

  async function startWorker(url, flags = [], env = {}) {
    const worker = startBivalent(['worker', '--queue', url, '--workers', '1', ...flags], env);
    await worker.says('Taking jobs');
    return worker;
  }

  test('two workers give the local rows, though one is killed mid-job and the submitter restarts', async () => {
    const [gate, out, local] = [join(scratch, 'gate'), freshFolder(), freshFolder()];
    const runs = [
      { protocol: protocolFile(gatedSource(gate)), params: { n: '1..4' } },
      { protocol: chain, params: { n: 2, t: '0..1', f: '0..2' } },
    ];
    const experiment = join(scratch, 'queued.json');
    writeFileSync(experiment, JSON.stringify({ runs }));
    const submit = () => startBivalent(['sweep', experiment, '--out', out, '--queue', urlOf(port)]);
    const workers = await Promise.all([1, 2].map(() => startWorker(urlOf(port), ['--lock-duration', '1.5s'])));
    const first = submit();
    await until(() => rowsIn(out).length === 9 && textIn(scratch, 'gate.reached') !== '');
    await first.kill();
    const holder = workers.findIndex(({ output }) => /^Started .* n=3$/m.test(output));
    await workers[holder].kill();
    writeFileSync(gate, '');
    const second = submit();
    expect(await second.status, second.output).toBe(0);
    expect(workers[1 - holder].output).toMatch(/^Finished .* n=3 /m);
    expect(await workers[1 - holder].kill('SIGTERM')).toBe(0);

    await swept(experiment, { out: local });
    expect(rowsIn(out)).toEqual(rowsIn(local));
    const shown = [first, second, ...workers].map(({ output }) => output);
    expect([...shown, ...readdirSync(out).map((file) => textIn(out, file))].join()).not.toContain('hunter');
  });

  test('a job that blocks its thread keeps its lock, and needs no file on the worker', async () => {
    const [gate, queue] = [join(scratch, 'long'), `${urlOf(port)}/1`];
    const file = protocolFile(gatedSource(gate));
    const onNotice = () => rmSync(file, { force: true });
    const sweeping = swept(file, { params: { n: 3 }, queue, onNotice });
    await until(() => textIn(scratch, file.slice(scratch.length)) === '');
    const workers = await Promise.all([1, 2].map(() => startWorker(queue, ['--lock-duration', '3s'])));
    await until(() => textIn(scratch, 'long.reached') !== '');
    await sleep(5500);
    writeFileSync(gate, '');
    expect((await sweeping).rows).toMatchObject([{ properties: [{ verdict: 'holds', worstCaseSteps: 1 }] }]);
    await Promise.all(workers.map((worker) => worker.kill('SIGTERM')));
    expect(workers.flatMap(({ output }) => output.match(/^Started/gm) ?? [])).toHaveLength(1);
  });

  test('the jobs of a sweep share one bundle, which is stored again if Redis loses it', async () => {
    const queue = `${urlOf(port)}/3`;
    const redis = new Redis(queue);
    const bundles = () => redis.keys('*:bundle:*');
    const sweeping = swept(chain, { params: { n: 2, f: '0..2' }, queue, workers: 1 });
    const waiting = `bull:bivalent-${VERSION}:wait`;
    await until(async () => (await redis.llen(waiting)) === 3);
    const ids = await redis.lrange(waiting, 0, -1);
    const sizes = await Promise.all(ids.map((id) => redis.hstrlen(waiting.replace(/wait$/, id), 'data')));
    expect([Math.min(...sizes) > 0, Math.max(...sizes) < 1000, (await bundles()).length]).toEqual([true, true, 1]);
    await redis.del(await bundles());
    const worker = await startWorker(queue);
    expect((await sweeping).rows.map(({ states }) => states > 0)).toEqual([true, true, true]);
    expect(await bundles()).toEqual([]);
    redis.disconnect();
    await worker.kill('SIGTERM');
  });

  test('TLS carries a split check, and needs a trusted certificate and the right password', async () => {
    const [url, out, local] = [`${urlOf(tlsPort, { scheme: 'rediss' })}/2`, freshFolder(), freshFolder()];
    const env = { NODE_EXTRA_CA_CERTS: certificate };
    const worker = await startWorker(`rediss://127.0.0.1:${tlsPort}/2`, [], {
      ...env,
      BIVALENT_REDIS_PASSWORD: PASSWORD,
    });
    const submitter = startBivalent(['sweep', chain, '--split', '--out', out, '--queue', url], env);
    expect(await submitter.status, submitter.output).toBe(0);
    await worker.kill('SIGTERM');
    await swept(chain, { split: true, out: local });
    expect(rowsIn(out)).toEqual(rowsIn(local));

    expect(bivalent(['worker', '--queue', url])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/certificate/),
    });
    const { status, stderr } = bivalent(['worker', '--queue', urlOf(port, { password: 'hunter3' })]);
    expect([status, stderr.includes('WRONGPASS'), stderr.includes('hunter')]).toEqual([2, true, false]);
  });
});
