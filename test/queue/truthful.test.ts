// The queue reports only work that was done, and writes only what is still wanted.
import { once } from 'node:events';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';

import { Queue } from 'bullmq';
import { Redis } from 'ioredis';

import { gradeFiles, readImage, type Transform, writeImage } from '../../lib';
import { queueStatus, startWorker, submitBatch, type WorkerOptions } from '../../lib/queue';
import { still } from '../grade/support';
import { tristim } from '../support/cli';
import { useFolders } from '../support/files';
import { makeImage, noiseImage } from '../support/images';
import { gainCube } from '../transform/support';
import { describeWithRedis, until, useProcesses } from './support';

const newFolder = useFolders();
const { startRedis, spawnWorker } = useProcesses(newFolder);
const quiet = { onWarning: () => undefined };
const gain = (slope: number): Transform => ({ type: 'cdl', slope });
/** This has no kernel, which makes a large picture slow enough to be caught in. */
const SLOW: Transform[] = Array(4).fill({ type: 'gradingTone', midtones: { master: 1.1 }, sContrast: 1.05 });

/** Makes pictures whose every value is 200, and a place for their outputs. */
async function pictures(count: number) {
  const folder = newFolder();
  const files = Array.from({ length: count }, (_, i) => join(folder, `${i}.png`));
  await Promise.all(
    files.map((file) =>
      writeImage(
        file,
        makeImage(2, 2, 1, 'uint8', () => 200 / 255),
      ),
    ),
  );
  const outputDir = join(folder, 'out');
  const levels = () => Promise.all(files.map(async (_, i) => (await readImage(join(outputDir, `${i}.png`))).data[0]));
  return { folder, files, outputDir, levels };
}

async function withWorker<Result>(options: WorkerOptions, work: () => Promise<Result>) {
  const worker = await startWorker({ ...quiet, ...options });
  return work().finally(() => worker.close());
}

const statusesOf = (files: readonly { status: string }[]) => [...new Set(files.map(({ status }) => status))];

describeWithRedis('with a Redis server', () => {
  let redis: string;
  beforeAll(async () => {
    redis = (await startRedis()).url;
  });

  test('a regrade that Redis loses in a restart is submitted again, though every output exists', async () => {
    const { url, restart } = await startRedis();
    const { files, outputDir, levels } = await pictures(40);
    await gradeFiles(files, { output: outputDir });
    const batch = await submitBatch(files, gain(0.5), { redis: url, outputDir, force: true });
    const onWarning = jest.fn();
    const waiting = batch.wait({ onWarning });
    await until(async () => (await queueStatus({ redis: url })).waiting === 40);
    await restart();
    expect(statusesOf(await withWorker({ redis: url }, () => waiting))).toEqual(['done']);
    expect(await levels()).toEqual(Array(40).fill(100));
    expect(onWarning).toHaveBeenCalledWith(expect.stringContaining('Redis has lost jobs'));
  });

  test("an old snapshot's record of the same job does not count as this run's", async () => {
    const { url, restart } = await startRedis();
    const { files, outputDir, levels } = await pictures(1);
    const submit = () => submitBatch(files, gain(0.5), { redis: url, outputDir });
    await withWorker({ redis: url }, async () => (await submit()).wait());
    const client = new Redis(url);
    await client.save().finally(() => client.disconnect());
    rmSync(outputDir, { recursive: true });
    const batch = await submit();
    await restart();
    expect(statusesOf(await withWorker({ redis: url }, () => batch.wait(quiet)))).toEqual(['done']);
    expect(await levels()).toEqual([100]);
  });

  test('a job that somebody removes fails, though its output exists', async () => {
    const { files, outputDir } = await pictures(1);
    await gradeFiles(files, { output: `${outputDir}/` });
    const batch = await submitBatch(files, gain(0.5), { redis, name: 'drained', outputDir, force: true });
    const queue = new Queue('drained', { connection: { url: redis } });
    await queue.drain().finally(() => queue.close());
    expect(await batch.wait()).toMatchObject([
      { status: 'failed', error: { message: expect.stringContaining('removed') } },
    ]);
  });

  test('a worker that has lost its lock writes nothing', async () => {
    const folder = newFolder();
    const [input, outputDir] = [join(folder, 'a.exr'), join(folder, 'out')];
    await writeImage(input, noiseImage(1000, 1000, 3, 'float32'));
    const options = { redis, name: 'frozen' };
    const batch = await submitBatch([input], SLOW, { ...options, outputDir, force: true });
    const frozen = spawnWorker(redis, 'frozen');
    await until(async () => (await queueStatus(options)).active);
    frozen.kill('SIGSTOP');
    expect(existsSync(join(outputDir, 'a.exr'))).toBe(false);
    expect(statusesOf(await withWorker({ ...options, stallTimeout: 1000 }, () => batch.wait(quiet)))).toEqual(['done']);
    rmSync(join(outputDir, 'a.exr'));
    frozen.kill('SIGCONT');
    frozen.kill('SIGTERM');
    await once(frozen, 'exit');
    expect(readdirSync(outputDir)).toEqual([]);
  });

  test('a passing fault is tried again, and one that stays names its host', async () => {
    const { folder, files, outputDir, levels } = await pictures(1);
    const options = { redis, name: 'passing' };
    const batch = await submitBatch([...files, join(folder, 'absent.png')], gain(0.5), { ...options, outputDir });
    writeFileSync(outputDir, 'a file stands where the folder should be');
    const queue = new Queue('passing', { connection: { url: redis } });
    const ends = await withWorker(options, async () => {
      await until(async () => (await queue.getDelayedCount()) === 2).finally(() => queue.close());
      rmSync(outputDir);
      return batch.wait(quiet);
    });
    expect(ends).toMatchObject([
      { status: 'done' },
      {
        error: { code: 'ERR_FILE_NOT_FOUND', host: hostname(), message: expect.stringContaining(`(on ${hostname()})`) },
      },
    ]);
    expect(await levels()).toEqual([100]);
    const { stdout } = await tristim(['queue', 'status', '--queue', redis, '--queue-name', 'passing']);
    expect(stdout).toMatch(/completed +1\nfailed +1\nfailed: .*absent\.png.*\(on /);
  });

  test('a newer grade of the same outputs wins, whether it is queued or made here', async () => {
    const { files, outputDir, levels } = await pictures(2);
    const options = { redis, name: 'stale', outputDir, force: true };
    const stale = await submitBatch(files, gain(0.25), options);
    const newer = await submitBatch([files[0]], gain(0.5), options);
    await gradeFiles(files[1], { transform: gain(0.75), output: `${outputDir}/` });
    const ends = await withWorker({ ...options, concurrency: 3 }, async () => [
      ...(await stale.wait()),
      ...(await newer.wait()),
    ]);
    expect(ends.map(({ status, error }) => error?.message ?? status)).toEqual([
      expect.stringContaining('a newer grade'),
      expect.stringContaining('written after'),
      'done',
    ]);
    expect(await levels()).toEqual([100, 150]);
  });

  test('a cancelled batch writes nothing, leaves other batches, and can be submitted again', async () => {
    const { files, outputDir } = await pictures(3);
    const options = { redis, name: 'cancel', outputDir };
    const [batch, other] = [
      await submitBatch(files.slice(1), gain(0.5), options),
      await submitBatch([files[0]], gain(0.5), options),
    ];
    await batch.cancel();
    expect((await batch.wait()).map(({ error }) => error?.message)).toEqual(Array(2).fill('its job was cancelled'));
    await withWorker(options, async () => {
      await other.wait();
      expect(readdirSync(outputDir)).toEqual(['0.png']);
      expect(statusesOf(await (await submitBatch(files.slice(1), gain(0.5), options)).wait())).toEqual(['done']);
    });
  });

  test('tristim queue cancel stops a running job too', async () => {
    const folder = newFolder();
    const [input, outputDir] = [join(folder, 'a.exr'), join(folder, 'out')];
    await writeImage(input, noiseImage(1000, 1000, 3, 'float32'));
    const batch = await submitBatch([input, still('plain.png')], SLOW, { redis, name: 'all', outputDir });
    const worker = spawnWorker(redis, 'all', '--stall-timeout', '30000');
    await until(async () => (await queueStatus({ redis, name: 'all' })).active);
    worker.kill('SIGSTOP');
    expect((await tristim(['queue', 'cancel', '--queue', redis, '--queue-name', 'all'])).stdout).toBe(
      'Cancelled 2 jobs\n',
    );
    worker.kill('SIGCONT');
    expect((await batch.wait(quiet)).map(({ error }) => error?.message)).toEqual(
      Array(2).fill(expect.stringContaining('cancelled')),
    );
    expect(existsSync(outputDir) ? readdirSync(outputDir) : []).toEqual([]);
  });

  test('waiting with no worker says so', async () => {
    const { files, outputDir } = await pictures(1);
    const batch = await submitBatch(files, [], { redis, name: 'nobody', outputDir });
    const stop = new AbortController();
    await expect(
      batch.wait({ signal: stop.signal, onWarning: (message) => stop.abort(message) }),
    ).rejects.toMatchObject({ cause: expect.stringContaining('no worker is connected') });
    expect(
      await withWorker({ redis, name: 'nobody' }, async () => (await queueStatus({ redis, name: 'nobody' })).workers),
    ).toBe(1);
  });

  test('allowFiles confines what jobs read and write', async () => {
    const { folder, files, outputDir } = await pictures(1);
    const outside = newFolder();
    copyFileSync(files[0], join(outside, 'secret.png'));
    for (const place of [folder, outside]) writeFileSync(join(place, 'a.cube'), gainCube([0.5, 0.5, 0.5]));
    copyFileSync(still('raw.ocio'), join(outside, 'a.ocio'));
    symlinkSync(outside, join(folder, 'link'));
    const lut = (place: string): Transform => ({ type: 'file', src: join(place, 'a.cube') });
    const options = { redis, name: 'confined', force: true };
    const codeOf = async (input: string, transform: Transform, more = {}) => {
      const [{ status, error }] = await (
        await submitBatch([input], transform, { ...options, outputDir, ...more })
      ).wait();
      return error?.code ?? status;
    };
    await withWorker({ ...options, allowFiles: [folder] }, async () => {
      expect([
        await codeOf(join(outside, 'secret.png'), gain(1)),
        await codeOf(join(folder, 'link', 'secret.png'), gain(1)),
        await codeOf(files[0], gain(1), { outputDir: join(folder, 'link', 'made') }),
        await codeOf(files[0], lut(outside)),
        await codeOf(files[0], gain(1), { config: join(outside, 'a.ocio') }),
        await codeOf(files[0], lut(folder), { allowFiles: false }),
      ]).toEqual(Array(6).fill('ERR_FILE_ACCESS'));
      expect(await codeOf(files[0], lut(folder))).toBe('done');
    });
    expect(readdirSync(outside).sort()).toEqual(['a.cube', 'a.ocio', 'secret.png']);
  });

  test("a queued grade gives the local one's bytes, tags and warnings", async () => {
    const folder = newFolder();
    mkdirSync(join(folder, 'in'));
    for (const name of ['ap0.exr', 'hot.exr', 'p3cicp.png', 'pq.png', 'adobe_dcf.jpg'])
      copyFileSync(still(name), join(folder, 'in', name));
    const grade = async (output: string, more = {}) => {
      const warnings: string[] = [];
      const options = { lut: still('warm.cube'), lutStrength: 0.6, to: 'input', output: join(folder, output), ...more };
      const { files } = await gradeFiles(join(folder, 'in'), {
        ...options,
        onWarning: (message) => warnings.push(message),
      });
      return { bytes: files.map((file) => readFileSync(file.output!).toString('base64')), warnings };
    };
    const local = await grade('local');
    expect(local.warnings).toEqual([expect.stringContaining('hot.exr')]);
    expect(await withWorker({ redis, name: 'same' }, () => grade('farm', { queue: redis, queueName: 'same' }))).toEqual(
      local,
    );
  });
});
