// The datasets in fixtures/sim/released were written by the first release, and released-as-read.json is what it read
// from them. Neither is ever regenerated.
import { readFileSync } from 'node:fs';

import { openDataset, readEvents } from '../../lib/sim';
import { fixture } from '../support/files';
import { collect, eventRows, hash, parseFile } from './support';

const released = (path: string) => fixture('sim', 'released', path);
const datasets: { path: string; key?: string; frames: object[]; pixels: string[] }[] = parseFile(
  fixture('sim', 'released-as-read.json'),
);

test.each(datasets)('$path opens with every record and pixel ($key)', async ({ path, key, frames, pixels }) => {
  const onWarning = jest.fn();
  const dataset = await openDataset(released(path), { key, onWarning });
  expect(dataset.frames).toEqual(frames);
  const images = await collect(dataset);
  expect(images.map(({ width, height, channels, data }) => `${width}x${height}x${channels} ${hash(data)}`)).toEqual(
    pixels,
  );
  expect(onWarning).not.toHaveBeenCalled();
});

test('events open with every line, though their size was not recorded', async () => {
  const batches = await collect(readEvents(released('events')));
  expect(eventRows(batches)).toEqual(readFileSync(released('events/events.txt'), 'utf8').trim().split('\n'));
  expect(batches[0].width).toBeUndefined();
});
