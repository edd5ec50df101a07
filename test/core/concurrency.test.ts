import { getEventListeners } from 'node:events';
import { setTimeout } from 'node:timers/promises';

import { createImage } from '../../lib/core/image';
import { ImageRing } from '../../lib/core/image-ring';
import { inLanes, mapConcurrently } from '../../lib/core/overlap';
import { sideThread } from '../../lib/core/side-thread';
import { onAbort } from '../../lib/core/task';
import { withThreads } from '../support/runtime';

test.each([
  ['cannot start', 'absent'],
  ['ends without an answer', 'color/index'],
])('jobs run on this thread when their own %s', async (_how, entry) => {
  const run = sideThread(entry, async () => ({ JOBS: { double: (n: number) => 2 * n } }));
  expect(await Promise.all([run('double', [2]), run('double', [3])])).toEqual([4, 6]);
});

test('any number of calls share one listener on a signal, and one that has ended is not told', () => {
  const controller = new AbortController();
  const told: number[] = [];
  const stops = Array.from({ length: 12 }, (_, i) => onAbort(controller.signal, () => told.push(i)));
  expect(getEventListeners(controller.signal, 'abort')).toHaveLength(1);
  for (const stop of stops.slice(2)) stop();
  controller.abort();
  expect(told).toEqual([0, 1]);
});

test('after a failure lanes begin nothing more, and throw once the items in hand have ended', async () => {
  const ended: number[] = [];
  const work = async (item: number) => {
    if (item === 1) throw new Error('the second');
    await setTimeout(5);
    ended.push(item);
  };
  await expect(withThreads(2, () => inLanes([0, 1, 2, 3, 4], () => work))).rejects.toThrow('the second');
  expect(ended.sort()).toEqual([0, 2]);
});

test('overlapped work gives its results in order, whichever ends first', async () => {
  const results = [];
  await withThreads(2, async () => {
    for await (const result of mapConcurrently([15, 1, 8, 2], (delay) => setTimeout(delay, delay)))
      results.push(result);
  });
  expect(results).toEqual([15, 1, 8, 2]);
});

test('a ring hands an image out again only after its size in turns, and only for the same shape', () => {
  const shape = { width: 2, height: 3, channels: 3, depth: 'uint8' } as const;
  const ring = new ImageRing(2);
  const [first, second] = [ring.next(shape), ring.next(shape)];
  expect(second.data).not.toBe(first.data);
  expect(ring.next(shape).data).toBe(first.data);
  expect(ring.next({ ...shape, depth: 'uint16' })).toEqual(createImage({ ...shape, depth: 'uint16' }));
});
