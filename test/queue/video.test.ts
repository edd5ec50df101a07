// A video on a queue is held to the same video graded without one, as ffmpeg reads both.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';

import { Queue } from 'bullmq';

import { gradeFiles, type GradeFilesOptions, type Transform } from '../../lib';
import { cancelQueue, queueStatus, startWorker, type WorkerOptions } from '../../lib/queue';
import { openSource } from '../../lib/video/source';
import { splitAtKeyframes } from '../../lib/video/split';
import { useFolders } from '../support/files';
import { ffmpeg, ffprobe, frameTimes, generate } from '../video/clips';
import { describeWithRedis, until, useProcesses } from './support';

const newFolder = useFolders();
const { startRedis, spawnWorker, spawnWorkerIn } = useProcesses(newFolder);

const OPEN_GOPS = ['-c:v', 'libx264', '-pix_fmt', 'yuv420p', '-x264-params', 'keyint=12:open-gop=1:scenecut=0'];
const SOUND = ['-f', 'lavfi', '-i', 'sine=r=8000', '-shortest', '-c:a', 'aac'];
/** A shell command that waits until its worker is gone. */
const STICK = 'while kill -0 $PPID; do sleep 0.1; done; exit';
const gain = (slope: number): Transform => ({ type: 'cdl', slope });
const LOSSLESS = { transform: gain(0.8), codec: 'ffv1' } as const;

const clip = (name: string, seconds: number, ...options: string[]) =>
  generate(join(newFolder(), name), `testsrc2=s=48x32:r=12000/1001:d=${seconds}`, ...options);
const outputIn = (name: string) => join(newFolder(), name);
const besides = (output: string) => readdirSync(dirname(output));
const hashOf = (path: string, ...options: string[]) => ffmpeg(['-i', path, ...options, '-f', 'md5', '-']).toString();
const pixelsOf = (path: string) => hashOf(path, '-map', 'v', '-fps_mode', 'passthrough');

/** Returns all that must be the same even with a lossy codec. */
function factsOf(path: string) {
  const video = 'codec_name,pix_fmt,width,height,color_primaries,color_transfer,color_space,color_range,start_time';
  const { streams, format } = ffprobe(path, `stream=${video}:stream_tags=language:format_tags`);
  const sound = ffprobe(path, 'packet=pts,data_hash', '-select_streams', 'a', '-show_data_hash', 'md5').packets;
  return { times: frameTimes(path), streams, format, sound };
}

async function grade(input: string, output: string, options: GradeFilesOptions) {
  const warnings: string[] = [];
  const onWarning = (text: string) => /no worker/.test(text) || warnings.push(text.replaceAll(output, 'output'));
  const { files } = await gradeFiles(input, { output, onWarning, onFile: () => undefined, ...options });
  return { status: files[0].status, error: files[0].error, warnings };
}

async function withWorker<Result>(options: WorkerOptions, work: () => Promise<Result>) {
  const worker = await startWorker({ onWarning: () => undefined, ...options });
  return work().finally(() => worker.close());
}

/** Starts a worker whose ffmpeg first runs `script` whenever it is to encode. */
function workerWith(script: string, redis: string, name: string) {
  const path = join(newFolder(), 'ffmpeg');
  const real = process.env.FFMPEG_PATH ?? 'ffmpeg';
  writeFileSync(path, `#!/bin/sh\ncase "$*" in *probesize*) ${script};; esac\nexec "${real}" "$@"\n`, { mode: 0o755 });
  return spawnWorkerIn({ FFMPEG_PATH: path }, redis, name);
}

/** Resolves once a worker is stuck in its second piece. */
async function stuckWorker(redis: string, name: string) {
  const [first, second] = [outputIn('first'), outputIn('second')];
  const worker = workerWith(
    `if [ -e "${first}" ]; then touch "${second}"; ${STICK}; fi; touch "${first}"`,
    redis,
    name,
  );
  await until(() => existsSync(second));
  return worker;
}

describe('splitting', () => {
  const split = async (path: string) => splitAtKeyframes(await openSource(path, {}), {});

  test('pieces start at keyframes, at least four seconds apart, and a long film has at most 200', async () => {
    const pieces = await split(clip('a.mp4', 20, ...OPEN_GOPS));
    expect(pieces!.map(({ start = 0 }) => Number(start.toFixed(3)))).toEqual([0, 4.004, 8.008, 12.012, 16.016]);
    const film = generate(outputIn('film.mkv'), 'color=s=16x16:r=1:d=7200', '-c:v', 'ffv1', '-g', '1');
    expect((await split(film))!.length).toBeGreaterThan(150);
    expect((await split(film))!.length).toBeLessThanOrEqual(200);
  });

  test('a short clip, one keyframe, a clock that restarts and missing timestamps are not split', async () => {
    const restarting = clip('a.ts', 9, ...OPEN_GOPS);
    expect(await split(restarting)).toHaveLength(2);
    writeFileSync(restarting, Buffer.concat([readFileSync(restarting), readFileSync(restarting)]));
    const oneKeyframe = clip('b.mp4', 13, '-c:v', 'libx264', '-x264-params', 'scenecut=0');
    for (const path of [clip('a.mp4', 5, ...OPEN_GOPS), oneKeyframe, restarting, clip('a.h264', 13, ...OPEN_GOPS)])
      expect(await split(path)).toBeUndefined();
  });
});

describeWithRedis('a video on a queue', () => {
  let redis: string;
  let film: string;
  let filmPixels: string;
  const on = (queueName: string) => ({ queue: redis, queueName });
  beforeAll(async () => {
    redis = (await startRedis()).url;
    const uneven = ['-vf', "select='lt(mod(n*n,17),14)'", '-fps_mode', 'vfr'];
    film = clip(
      'film.mp4',
      15,
      ...SOUND,
      ...uneven,
      ...OPEN_GOPS,
      '-metadata',
      'title=A',
      '-metadata',
      'location=+1+2/',
    );
    const local = outputIn('local.mkv');
    await grade(film, local, LOSSLESS);
    filmPixels = pixelsOf(local);
    expect(filmPixels).not.toBe(pixelsOf(film));
  });

  test('two workers, one of them killed midway, give the frames, times, sound, tags and warnings of a local grade', async () => {
    const [local, output] = [outputIn('a.mkv'), outputIn('a.mkv')];
    const progress = new Set<number>();
    const grading = grade(film, output, { ...LOSSLESS, ...on('killed'), onProgress: (done) => progress.add(done) });
    const doomed = await stuckWorker(redis, 'killed');
    spawnWorker(redis, 'killed');
    doomed.kill('SIGKILL');
    const expected = await grade(film, local, LOSSLESS);
    expect(expected.warnings).toEqual([expect.stringContaining('the place where it was shot')]);
    expect(await grading).toEqual(expected);
    expect(factsOf(output)).toEqual(factsOf(local));
    expect(pixelsOf(output)).toBe(filmPixels);
    expect(besides(output)).toEqual(['a.mkv']);
    expect([...progress].filter((done) => done > 0.1 && done < 1).length).toBeGreaterThan(1);
  });

  test('MPEG-TS becomes H.264 with B-frames at the same times, in a folder with an awkward name', async () => {
    const input = clip('a.ts', 13, ...SOUND, ...OPEN_GOPS);
    const [local, output] = [outputIn('a.mp4'), outputIn("it's #1?/a.mp4")];
    await grade(input, local, { transform: gain(0.8) });
    await withWorker({ redis, name: 'ts' }, () => grade(input, output, { transform: gain(0.8), ...on('ts') }));
    expect(await queueStatus({ redis, name: 'ts' })).toMatchObject({ completed: 4, failed: 0 });
    expect(factsOf(output)).toEqual(factsOf(local));
    expect(factsOf(output).streams[0].tags.language).toBe('und');
  });

  test('each shot keeps its own match across pieces, and in a single job', async () => {
    const cuts = 'testsrc2=s=48x32:r=10:d=5.3[a];smptebars=s=48x32:r=10:d=5[b];[a][b]concat';
    const input = generate(outputIn('shots.mp4'), cuts, ...OPEN_GOPS);
    const match = generate(outputIn('reference.png'), 'mandelbrot=s=32x32', '-frames:v', '1');
    const options = { codec: 'ffv1', match, perShot: true } as const;
    const [local, split, whole] = [outputIn('a.mkv'), outputIn('a.mkv'), outputIn('a.mkv')];
    await grade(input, local, options);
    await withWorker({ redis, name: 'shots' }, async () => {
      await grade(input, split, { ...options, ...on('shots') });
      await grade(input, whole, { ...options, ...on('shots'), ignoreErrors: true });
    });
    expect([pixelsOf(split), pixelsOf(whole)]).toEqual([pixelsOf(local), pixelsOf(local)]);
  });

  test('damage just after a cut fails the video with its host, and leaves no piece or job', async () => {
    const input = clip('a.mp4', 25, ...OPEN_GOPS);
    const { packets } = ffprobe(input, 'packet=pos,size,pts_time');
    const { pos, size } =
      packets[packets.findIndex((packet: { pts_time: string }) => packet.pts_time === '8.008000') + 1];
    writeFileSync(input, readFileSync(input).fill(0xff, Number(pos), Number(pos) + Number(size)));
    const output = outputIn('a.mkv');
    const options = { redis, name: 'damaged', concurrency: 1 };
    const { error } = await withWorker(options, () => grade(input, output, { ...LOSSLESS, ...on('damaged') }));
    expect(error).toMatchObject({ code: 'ERR_VIDEO_DECODE', message: expect.stringContaining(`(on ${hostname()})`) });
    expect(besides(output)).toEqual([]);
    const status = await queueStatus(options);
    expect(status).toMatchObject({ waiting: 0, active: 0, failed: 2 });
    expect(status.completed).toBeLessThan(3);
  });

  test('cancelling stops a piece that is running, and leaves nothing', async () => {
    const [output, options] = [outputIn('a.mkv'), { redis, name: 'cancelled' }];
    const grading = grade(film, output, { ...LOSSLESS, ...on('cancelled') });
    await stuckWorker(redis, 'cancelled');
    expect(await cancelQueue(options)).toEqual({ cancelled: 1 });
    expect((await grading).error!.message).toContain('cancelled');
    await until(async () => (await queueStatus(options)).active === 0);
    expect(await queueStatus(options)).toMatchObject({ waiting: 0, failed: 0 });
    expect(besides(output)).toEqual([]);
  });

  test('a newer grade of the output wins, and is submitted again when Redis loses it', async () => {
    const { url, restart } = await startRedis();
    const output = outputIn('a.mkv');
    const older = grade(film, output, { ...LOSSLESS, transform: gain(0.1), queue: url });
    const stuck = await stuckWorker(url, 'tristim');
    const newer = grade(film, output, { ...LOSSLESS, queue: url });
    expect((await older).error!.message).toContain('a newer grade');
    stuck.kill('SIGKILL');
    await restart();
    const { status, warnings } = await withWorker({ redis: url }, () => newer);
    expect([status, warnings[0]]).toEqual(['done', expect.stringContaining('Redis has lost jobs')]);
    expect(pixelsOf(output)).toBe(filmPixels);
    expect(besides(output)).toEqual(['a.mkv']);
  });

  test('a piece that is gone, or that another encoder made, is graded again before joining', async () => {
    const options = { transform: gain(0.8), crf: 0 };
    const [local, output] = [outputIn('a.mp4'), outputIn('a.mp4')];
    await grade(film, local, options);
    const grading = grade(film, output, { ...options, ...on('mixed') });
    // This ffmpeg writes another header. It also fails once, which only puts its piece off.
    const [failed, count] = [outputIn('failed'), outputIn('count')];
    const script = [
      `if [ ! -e "${failed}" ]; then touch "${failed}"; exit 1; fi`,
      `echo >> "${count}"; if [ $(wc -l < "${count}") = 3 ]; then ${STICK}; fi`,
      'for a; do shift; [ "$a" = medium ] && a=ultrafast; set -- "$@" "$a"; done',
    ];
    const other = workerWith(script.join('; '), redis, 'mixed');
    await until(() => existsSync(count) && readFileSync(count).length === 3);
    other.kill('SIGKILL');
    const folder = join(dirname(output), besides(output)[0]);
    rmSync(
      join(
        folder,
        readdirSync(folder).find((name) => !name.startsWith('.'))!,
      ),
    );
    spawnWorker(redis, 'mixed');
    expect((await grading).warnings.join()).toMatch(/pieces were missing.*encoders differ/);
    expect(pixelsOf(output)).toBe(pixelsOf(local));
  });

  test("allowFiles covers the pieces, and a job's text never becomes an argument of ffmpeg", async () => {
    const output = outputIn('a.mkv');
    const options = { redis, name: 'confined', allowFiles: [film, output] };
    const queue = new Queue('confined', { connection: { url: redis } });
    const job = { version: 2, kind: 'video', input: film, output, force: false, transform: [], encoding: {} };
    const tags = { primaries: 'bt709', transfer: 'bt709' };
    const faults = [
      { tags: { ...tags, transfer: 'bt709,negate' } },
      { encoding: { preset: '-y' } },
      { pieces: [{ end: '1,negate' }] },
    ];
    await queue.addBulk(faults.map((fault) => ({ name: 'grade', data: { ...job, tags, ...fault } })));
    await queue.close();
    const { error } = await withWorker({ ...options, concurrency: 1 }, () =>
      grade(film, output, { ...LOSSLESS, ...on('confined') }),
    );
    expect(error).toMatchObject({ code: 'ERR_FILE_ACCESS', message: expect.stringContaining("job's pieces") });
    const messages = (await queueStatus(options)).failures.map((failure) => failure.error.message);
    expect(messages.slice(-3).join()).toMatch(/a piece's time must.*preset must.*tags.transfer must/);
    expect(besides(output)).toEqual([]);
  });
});
