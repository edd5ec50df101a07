import { readFileSync } from 'node:fs';

import { readReduced } from '../../lib/io/read';
import { fixture } from '../support/files';
import { failure } from '../support/runtime';

const progressive = readFileSync(fixture('io', 'restarts-progressive.jpg'));

test.each([
  [1, 8],
  [13, 15],
])('a progressive JPEG reduced to at least %i has the pixels of its baseline twin', async (leastSide, width) => {
  const { data, ...shape } = await readReduced(progressive, leastSide);
  expect(shape.width).toBe(width);
  expect(data).toEqual((await readReduced(fixture('io', 'restarts.jpg'), leastSide)).data);
});

test('a progressive JPEG that is cut short is refused, even within a scan that is skipped', async () => {
  for (let length = 200; length < progressive.length; length += 97)
    await expect(readReduced(progressive.subarray(0, length), 1)).rejects.toEqual(failure('ERR_IMAGE_DECODE'));
});
