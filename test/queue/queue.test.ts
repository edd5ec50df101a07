import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

import { Queue } from 'bullmq';

import { applyTransform, parseConfig, readImage, type Transform, writeImage } from '../../lib';
import { startWorker, submitBatch } from '../../lib/queue';
import { cliPath, tristim } from '../support/cli';
import { fixture, useFolders } from '../support/files';
import { maxDifference, noiseImage, rowOf } from '../support/images';
import { failure } from '../support/runtime';
import { configText, gainCube } from '../transform/support';
import { describeWithRedis, freePort, until, useProcesses } from './support';

const newFolder = useFolders();
const shot = fixture('images', 'chelsea.png');
const { startRedis, spawnWorker: spawnWorkerOn } = useProcesses(newFolder);

test('a server that is not there, and a URL that is none, are named without the password', async () => {
  const redis = `redis://user:secret@127.0.0.1:${await freePort()}`;
  for (const attempt of [
    () => submitBatch([shot], [], { redis, outputDir: newFolder() }),
    () => startWorker({ redis }),
  ]) {
    const error = await attempt().catch((error) => error);
    expect(error).toEqual(failure('ERR_QUEUE', /^Redis at 127\.0\.0\.1:\d+: .*ECONNREFUSED/));
    expect(error.message).not.toContain('secret');
  }
  await expect(startWorker({ redis: 'not a URL' })).rejects.toEqual(failure('ERR_INVALID_VALUE', 'redis://'));
});

test.each([{ quality: 900 }, { depth: 'float' }, { icc: true }])(
  '%j is refused before anything is queued',
  async (bad) => {
    const options = { redis: `redis://127.0.0.1:${await freePort()}`, outputDir: newFolder(), ...(bad as object) };
    await expect(submitBatch([shot], [], options)).rejects.toThrow(`${Object.keys(bad)[0]} must be`);
  },
);

test('a config that has no file cannot be queued', async () => {
  const config = await parseConfig(configText(''));
  await expect(
    submitBatch([shot], [], { redis: `redis://127.0.0.1:${await freePort()}`, outputDir: 'out', config }),
  ).rejects.toEqual(failure('ERR_INVALID_VALUE', "config's file"));
});

test('an abort ends the wait for a server that accepts and never answers', async () => {
  const server = createServer((socket) => socket.resume()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const redis = `redis://127.0.0.1:${(server.address() as { port: number }).port}`;
  const signal = AbortSignal.timeout(300);
  await Promise.all(
    [submitBatch([shot], [], { redis, outputDir: newFolder(), signal }), startWorker({ redis, signal })].map(
      (attempt) => expect(attempt).rejects.toEqual(failure('ABORT_ERR')),
    ),
  );
  await once(server.close(), 'close');
});

test('a batch that would fill Redis with copies of a LUT is refused before it connects', async () => {
  const files = Array.from({ length: 5000 }, (_, i) => `${i}.png`);
  const lut = { type: 'lut3d', values: new Float32Array(3 * 17 ** 3).fill(0.1) } as const;
  const options = { redis: `redis://127.0.0.1:${await freePort()}`, outputDir: newFolder() };
  await expect(submitBatch(files, lut, options)).rejects.toEqual(failure('ERR_LIMIT', 'as a file'));
});

test('a worker given no URL is wrong usage', async () => {
  const { status, stderr } = await tristim(['worker', '--queue', 'not a URL']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('--queue must be a URL')]);
});

test('without --queue, BullMQ is never loaded', () => {
  const report =
    "process.on('exit', () => console.error(Object.keys(require.cache).filter((path) => /bullmq|ioredis/.test(path)).length))";
  const hook = join(newFolder(), 'report.cjs');
  writeFileSync(hook, report);
  const { status, stderr } = spawnSync(
    process.execPath,
    ['--require', hook, cliPath, 'grade', shot, '-o', join(newFolder(), 'a.jpg')],
    { encoding: 'utf8' },
  );
  expect([status, stderr]).toEqual([0, '0\n']);
});

describeWithRedis('with a Redis server', () => {
  let redis: string;
  const spawnWorker = (name: string) => spawnWorkerOn(redis, name);

  beforeAll(async () => {
    redis = (await startRedis()).url;
  });

  test('of two workers one is killed in mid-job: every output equals the local one, failures are listed, and a second run skips what is done', async () => {
    const cwd = newFolder();
    mkdirSync(join(cwd, 'in'));
    await writeImage(join(cwd, 'in', '0.exr'), noiseImage(1000, 1000, 3, 'float32'));
    for (const name of ['1.png', '2.png', '3.png']) copyFileSync(shot, join(cwd, 'in', name));
    writeFileSync(join(cwd, 'in', 'cut.png'), readFileSync(shot).subarray(0, 5000));
    writeFileSync(join(cwd, 'look.cube'), gainCube([1, 0.75, 0.5]));
    // This has no kernel, which makes the first file slow enough to be caught in.
    writeFileSync(
      join(cwd, 'slow.json'),
      JSON.stringify(Array(4).fill({ type: 'gradingTone', midtones: { master: 1.1 }, sContrast: 1.05 })),
    );
    const grade = (...args: string[]) =>
      tristim(['grade', 'in', '--lut', 'look.cube', '--transform', 'slow.json', '--format', 'png', '--json', ...args], {
        cwd,
      });
    const queued = () => grade('-o', 'farm', '--queue', redis, '--queue-name', 'killed');
    const statuses = ({ stdout }) => JSON.parse(stdout).files.map(({ status, error }) => error?.code ?? status);

    const running = queued();
    const doomed = spawnWorker('killed');
    const queue = new Queue('killed', { connection: { url: redis } });
    await until(() => queue.getActiveCount());
    doomed.kill('SIGKILL');
    await Promise.all([once(doomed, 'exit'), queue.close()]);
    expect(existsSync(join(cwd, 'farm', '0.png'))).toBe(false);
    const survivor = spawnWorker('killed');

    const first = await running;
    expect([first.status, statuses(first)]).toEqual([1, ['done', 'done', 'done', 'done', 'ERR_IMAGE_DECODE']]);
    expect(first.stderr).toContain('cut.png');
    await grade('-o', 'local');
    expect(readdirSync(join(cwd, 'farm')).sort()).toEqual(['0.png', '1.png', '2.png', '3.png']);
    for (const name of readdirSync(join(cwd, 'farm')))
      expect(readFileSync(join(cwd, 'farm', name)).equals(readFileSync(join(cwd, 'local', name)))).toBe(true);

    const { ino } = statSync(join(cwd, 'farm', '0.png'));
    rmSync(join(cwd, 'farm', '2.png'));
    copyFileSync(shot, join(cwd, 'in', 'cut.png'));
    const second = await queued();
    expect([second.status, statuses(second)]).toEqual([0, ['skipped', 'skipped', 'done', 'skipped', 'done']]);
    expect(statSync(join(cwd, 'farm', '0.png')).ino).toBe(ino);
    survivor.kill('SIGTERM');
    expect(await once(survivor, 'exit')).toEqual([0, null]);
  });

  test('a batch submitted twice before any worker starts is graded once, with its typed-array LUT', async () => {
    const transform: Transform[] = [
      { type: 'lut1d', values: Float32Array.of(0, 0.7, 1), channels: 1 },
      { type: 'colorSpace', src: 'sRGB', dst: 'Display P3' },
    ];
    const options = { redis, name: 'twice', outputDir: newFolder(), format: 'tif' } as const;
    await submitBatch([shot], transform, options);
    const batch = await submitBatch([shot, shot], transform, options);
    expect(batch.files.map(({ status }) => status)).toEqual(['queued', 'failed']);
    await expect(batch.wait({ signal: AbortSignal.timeout(50) })).rejects.toEqual(failure('ABORT_ERR'));

    const onFile = jest.fn();
    const worker = await startWorker({ redis, name: 'twice', onFile });
    const [{ status, output }] = await batch.wait();
    await worker.close();
    expect([status, onFile.mock.calls.length]).toEqual(['done', 1]);
    expect(
      maxDifference(
        (await readImage(output, { icc: 'keep' })).data,
        (await applyTransform(await readImage(shot), transform)).data,
      ),
    ).toBe(0);
  });

  test('a batch of many trips keeps its order, and force grades finished files again', async () => {
    const folder = newFolder();
    const files = Array.from({ length: 70 }, (_, i) => join(folder, `${i}.png`));
    await Promise.all(files.map((file, i) => (i === 40 ? undefined : writeImage(file, noiseImage(2, 2, 3, 'uint8')))));
    const onFile = jest.fn();
    const worker = await startWorker({ redis, name: 'many', onFile });
    for (let run = 0; run < 2; run++) {
      const batch = await submitBatch(files, [], { redis, name: 'many', outputDir: join(folder, 'out'), force: true });
      const ends = (await batch.wait()).map(({ input, status, error }) => [input, error?.code ?? status]);
      expect(ends).toEqual(files.map((file, i) => [file, i === 40 ? 'ERR_FILE_NOT_FOUND' : 'done']));
    }
    await worker.close();
    expect(onFile).toHaveBeenCalledTimes(140);
  });

  test('when the server hangs, an abort still ends the wait', async () => {
    const { server, url } = await startRedis();
    const batch = await submitBatch([shot], [], { redis: url, outputDir: newFolder() });
    const stop = new AbortController();
    const waiting = batch.wait({ signal: stop.signal });
    await setTimeout(100);
    server.kill('SIGSTOP');
    await setTimeout(300);
    stop.abort();
    await expect(waiting).rejects.toEqual(failure('ABORT_ERR'));
    server.kill('SIGKILL');
  });

  test('a stored job of version 1 runs, and one of a later version is refused', async () => {
    const folder = newFolder();
    const [input, output] = [join(folder, 'a.exr'), join(folder, 'a.png')];
    await writeImage(input, rowOf([[0.18]]));
    const job = {
      version: 1,
      input,
      output,
      transform: { type: 'colorSpace', src: 'linear', dst: 'sRGB' },
      config: 'embedded',
      depth: 'uint8',
      force: false,
    };
    const queue = new Queue('stored', { connection: { url: redis } });
    await queue.addBulk([job, { ...job, version: 1000 }].map((data) => ({ name: 'grade', data })));
    const onFile = jest.fn();
    const worker = await startWorker({ redis, name: 'stored', onFile });
    await until(async () => (await queue.getJobCountByTypes('completed', 'failed')) === 2);
    const failed = await queue.getFailed();
    await Promise.all([worker.close(), queue.close()]);
    expect([[...(await readImage(output)).data], failed.map(({ failedReason }) => failedReason)]).toEqual([
      [118],
      [expect.stringContaining('upgrade it')],
    ]);
    expect(onFile.mock.calls.map(([{ status }]) => status).sort()).toEqual(['done', 'failed']);
  });
});
