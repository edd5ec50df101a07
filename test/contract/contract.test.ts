import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

import * as tristim from '../../lib';
import type { Image } from '../../lib';
import { isTristimError } from '../../lib/core/errors';
import { CHANNELS, createImage, depthOf, DEPTHS } from '../../lib/core/image';
import * as sim from '../../lib/sim';
import { makeImage, maxDifference, noiseImage } from '../support/images';
import { failure, withThreads } from '../support/runtime';
import type { Subject } from './subject';

const folder = join(__dirname, 'subjects');
const subjects = readdirSync(folder).map(
  (file) => jest.requireActual<{ default: Subject }>(join(folder, file)).default,
);
const cases = subjects.flatMap((subject) => subject.cases);

/** Any result as text that is equal only for equal results. */
function digest(result: unknown) {
  return JSON.stringify(result, (_key, value) =>
    ArrayBuffer.isView(value)
      ? createHash('sha1')
          .update(new Uint8Array(value.buffer, value.byteOffset, value.byteLength))
          .digest('hex')
      : value,
  );
}

function allFinite(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value);
  if (ArrayBuffer.isView(value)) return (value as Float32Array).every(Number.isFinite);
  return typeof value !== 'object' || value === null || Object.values(value).every(allFinite);
}

function lastChannel({ data, channels }: Image) {
  return data.filter((_, i) => i % channels === channels - 1);
}

test('every exported function is held to the contract, or is declared to take no image', () => {
  const named = new Set(
    subjects.flatMap(({ cases, others }) => [...cases.map(({ name }) => name.split(' ')[0]), ...others]),
  );
  const exported = Object.entries({ ...tristim, ...sim }).filter(([, value]) => typeof value === 'function');
  expect(exported.map(([name]) => name).filter((name) => !named.has(name))).toEqual([]);
});

describe.each(cases)(
  '$name',
  ({ call, returnsImage, keepsAlpha, depth: ownDepth, channels = CHANNELS, acceptsSize }) => {
    const usual = channels.includes(3) ? 3 : channels[0];
    const picture = (depth: tristim.Depth = 'uint8', count = usual) => noiseImage(38, 22, count, depth);

    test('gives a finite result at each depth and channel count, and leaves its input alone', async () => {
      for (const depth of DEPTHS) {
        for (const count of CHANNELS) {
          const image = picture(depth, count);
          if (!channels.includes(count)) {
            await expect(call(image, {})).rejects.toEqual(failure('ERR_IMAGE_CHANNELS'));
            continue;
          }
          const result = await call(image, {});
          expect([depth, count, allFinite(result)]).toEqual([depth, count, true]);
          expect(digest(image)).toBe(digest(picture(depth, count)));
          if (returnsImage) expect(depthOf(result as Image)).toBe(ownDepth ?? depth);
          if (keepsAlpha && count % 2 === 0 && ownDepth === undefined) {
            expect(maxDifference(lastChannel(result as Image), lastChannel(image))).toBe(0);
          }
        }
      }
    });

    test('takes one pixel, one row, one column and odd widths', async () => {
      for (const [width, height] of [
        [1, 1],
        [1, 9],
        [9, 1],
        [17, 15],
        [67, 9],
      ]) {
        const result = call(noiseImage(width, height, usual, 'uint8'), {});
        if (acceptsSize?.(width, height) ?? true) expect(allFinite(await result)).toBe(true);
        else expect(await result.then(() => false, isTristimError)).toBe(true);
      }
    });

    test('reads a typed array at a byte offset, and nothing around it', async () => {
      for (const depth of DEPTHS) {
        const image = picture(depth);
        const padded = createImage({ width: image.data.length + 8, height: 1, channels: 1, depth }).data.fill(77);
        padded.set(image.data, 3);
        const shifted = { ...image, data: padded.subarray(3, 3 + image.data.length) };
        expect(digest(await call(shifted, {}))).toBe(digest(await call(image, {})));
      }
    });

    test("takes sharp's raw output and a canvas's ImageData", async () => {
      const { data, ...info } = picture('uint16');
      const fromSharp = { data: Buffer.from(data.buffer), info: { ...info, depth: 'ushort' } };
      expect(digest(await call(fromSharp, {}))).toBe(digest(await call(picture('uint16'), {})));
      if (!channels.includes(4)) return;
      const rgba = picture('uint8', 4);
      const imageData = { data: new Uint8ClampedArray(rgba.data), width: rgba.width, height: rgba.height };
      expect(digest(await call(imageData, {}))).toBe(digest(await call(rgba, {})));
    });

    test('refuses a wrong length, and what is no image', async () => {
      const image = picture();
      await expect(call({ ...image, data: image.data.subarray(1) }, {})).rejects.toEqual(failure('ERR_IMAGE_SIZE'));
      await expect(call({ ...image, height: image.height - 2 }, {})).rejects.toEqual(failure('ERR_IMAGE_SIZE'));
      await expect(call({ ...image, width: 0 }, {})).rejects.toEqual(failure('ERR_OUT_OF_RANGE'));
      await expect(call({ ...image, data: [1, 2, 3] } as never, {})).rejects.toEqual(failure('ERR_INVALID_TYPE'));
      await expect(call(null as never, {})).rejects.toEqual(failure('ERR_INVALID_TYPE'));
    });

    test('gives a result or names the cause when samples are NaN, infinite or huge', async () => {
      const odd = [NaN, Infinity, -Infinity, 3e38, -3e38, -1, 1e-42];
      const some = picture('float32');
      for (let i = 0; i < some.data.length; i += 11) some.data[i] = odd[i % odd.length];
      for (const image of [some, makeImage(38, 22, usual, 'float32', () => NaN)]) {
        const outcome = await call(image, {}).then(
          () => 'result',
          (error) => (isTristimError(error) && error.code !== 'ERR_INTERNAL' ? 'named cause' : error),
        );
        expect(['result', 'named cause']).toContain(outcome);
      }
    });

    test('rejects when aborted, before or after it starts', async () => {
      const reason = new Error('no longer wanted');
      const aborted = { name: 'AbortError', code: 'ABORT_ERR', cause: reason };
      await expect(call(picture(), { signal: AbortSignal.abort(reason) })).rejects.toMatchObject(aborted);
      const controller = new AbortController();
      const running = call(picture(), { signal: controller.signal });
      controller.abort(reason);
      await expect(running).rejects.toMatchObject(aborted);
    });

    test('gives the same result on one thread and on five', async () => {
      const image = makeImage(
        402,
        250,
        usual,
        'float32',
        (x, y, c) => 0.5 + 0.45 * Math.sin(x / (23 + 9 * c) + (y * y) / 4000),
      );
      const alone = await withThreads(1, () => call(image, {}));
      expect(digest(await withThreads(5, () => call(image, {})))).toBe(digest(alone));
    });

    if (!returnsImage) return;

    test('gives the depth asked for, in a new image or in `out`', async () => {
      for (const depth of DEPTHS) {
        const fresh = (await call(picture(), { depth })) as Image;
        expect(depthOf(fresh)).toBe(depth);
        const out = createImage({ ...fresh, depth });
        out.data.fill(99);
        expect(((await call(picture(), { out })) as Image).data).toBe(out.data);
        expect(maxDifference(out.data, fresh.data)).toBe(0);
      }
    });

    test('works in place where the result has the shape of the input, and refuses an `out` of another shape', async () => {
      for (const depth of DEPTHS) {
        const image = picture(depth);
        const fresh = (await call(image, { depth })) as Image;
        if (fresh.width === image.width && fresh.height === image.height && fresh.channels === image.channels) {
          await call(image, { out: image });
          expect(maxDifference(image.data, fresh.data)).toBe(0);
        }
        const out = createImage({ ...fresh, width: fresh.width + 1, depth });
        await expect(call(picture(depth), { out })).rejects.toEqual(failure('ERR_IMAGE_SIZE'));
      }
    });
  },
);
