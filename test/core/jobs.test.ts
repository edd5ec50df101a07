import { getEventListeners } from 'node:events';
import { stat } from 'node:fs/promises';

import { convertImage, createProcessor, runtimeInfo, setThreads } from '../../lib';
import { createImage } from '../../lib/core/image';
import { runJob } from '../../lib/core/job';
import { tristim } from '../support/cli';
import { noiseImage } from '../support/images';
import { failure } from '../support/runtime';

/** An exact inverse of a 3D LUT is a search for each pixel: slow enough to be caught in the act. */
function slowProcessor() {
  const values = Array.from({ length: 3 * 9 ** 3 }, (_, i) => (Math.floor(i / 3 / 9 ** (2 - (i % 3))) % 9) / 8);
  return createProcessor(
    { type: 'lut3d', values: values.map((value) => 0.1 + value ** 2), direction: 'inverse' },
    { optimization: 'lossless' },
  );
}

function grayFrame(side: number) {
  const image = createImage({ width: side, height: side, channels: 3, depth: 'uint16' });
  image.data.fill(30000);
  return image;
}

test('progress rises to 1', async () => {
  const heard: number[] = [];
  await (await slowProcessor()).apply(grayFrame(100), { onProgress: (fraction) => heard.push(fraction) });
  expect(heard.length).toBeGreaterThan(2);
  expect(heard).toEqual([...new Set(heard)].sort((a, b) => a - b));
  expect(heard.at(-1)).toBe(1);
});

test('an abort in mid-job stops it before the last pixel', async () => {
  const controller = new AbortController();
  const out = createImage({ width: 2000, height: 2000, channels: 3, depth: 'uint8' });
  const running = (await slowProcessor()).apply(grayFrame(2000), {
    out,
    signal: controller.signal,
    onProgress: () => controller.abort(),
  });
  await expect(running).rejects.toEqual(failure('ABORT_ERR'));
  expect([out.data[0] > 0, out.data.at(-1)]).toEqual([true, 0]);
});

test('an exception in onProgress fails the call with that exception', async () => {
  const thrown = new Error('from the callback');
  const onProgress = () => {
    throw thrown;
  };
  await expect((await slowProcessor()).apply(grayFrame(2000), { onProgress })).rejects.toBe(thrown);
});

test('with more long jobs than threads, files are still served, and one signal ends them all', async () => {
  const [processor, image, controller] = [await slowProcessor(), grayFrame(2000), new AbortController()];
  const outcomes = Array.from({ length: 24 }, () =>
    processor.apply(image, { signal: controller.signal }).catch((error) => error.code),
  );
  expect((await stat(__filename)).isFile()).toBe(true);
  expect(getEventListeners(controller.signal, 'abort')).toHaveLength(1);
  controller.abort();
  expect(await Promise.all(outcomes)).toEqual(Array(24).fill('ABORT_ERR'));
});

test('the binding refuses what would be unsafe, even when TypeScript is bypassed', async () => {
  const image = noiseImage(4, 4, 3, 'uint8');
  const refused = failure('ERR_INVALID_VALUE');
  await expect(runJob('convertImage', { image: { ...image, width: 5 }, out: image }, {})).rejects.toEqual(refused);
  await expect(runJob('convertImage', { image, out: noiseImage(2, 2, 3, 'uint8') }, {})).rejects.toEqual(refused);
  await expect(runJob('applyProgram', { program: {} as never, image, out: image }, {})).rejects.toEqual(refused);
  await expect(runJob('convertImage', { image: Symbol() } as never, {})).rejects.toEqual(failure('ERR_INVALID_TYPE'));
});

test("a native failure has the class of its code and the caller's stack", async () => {
  async function myCaller() {
    await runJob('convertImage', {} as never, {});
  }
  const error = await myCaller().catch((error) => error);
  expect(error).toBeInstanceOf(TypeError);
  expect(error.stack).toContain('myCaller');
});

test('bad options name themselves', async () => {
  const image = noiseImage(1, 1, 3, 'uint8');
  await expect(convertImage(image, { signal: {} as never })).rejects.toEqual(
    failure('ERR_INVALID_TYPE', 'signal must be an AbortSignal'),
  );
  await expect(convertImage(image, { depth: 8 as never })).rejects.toEqual(
    failure('ERR_INVALID_VALUE', 'depth must be one of "uint8"'),
  );
  expect(() => setThreads(0)).toThrow(failure('ERR_OUT_OF_RANGE', 'threads must be from 1 to 1024, got 0'));
});

test('runtimeInfo names the libraries, and the environment caps SIMD and threads', async () => {
  expect(Object.keys(runtimeInfo().versions)).toEqual(expect.arrayContaining(['opencolorio', 'opencv', 'highway']));
  expect((await tristim(['doctor'], { env: { TRISTIM_SIMD: 'scalar', TRISTIM_THREADS: '3' } })).stdout).toContain(
    'scalar, 3 threads',
  );
  expect(await tristim(['doctor'], { env: { TRISTIM_SIMD: 'mmx' } })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('TRISTIM_SIMD must be'),
  });
});
