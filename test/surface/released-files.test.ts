// The files in fixtures/released were written by the first release: saved grades, a queued job and a barcode. Each picture is
// what that release made of shot.png with the grade or job of the same name. Datasets are in test/sim/released.test.ts.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { Queue } from 'bullmq';

import { gradeImage, readBarcode, readImage } from '../../lib';
import { startWorker } from '../../lib/queue';
import { describeWithRedis, until, useProcesses } from '../queue/support';
import { fixture, useFolders } from '../support/files';
import { maxDifference } from '../support/images';

const newFolder = useFolders();
const { startRedis } = useProcesses(newFolder);
const released = (name: string) => fixture('released', name);

// The last bit of a float may differ between instruction sets, and so may one code.
test.each(['mkl', 'hm', 'view'])('the saved grade %s.json gives the picture that it gave', async (name) => {
  const { image } = await gradeImage(released('shot.png'), { transform: released(`${name}.json`) });
  expect(maxDifference(image.data, (await readImage(released(`${name}.png`))).data)).toBeLessThanOrEqual(1);
});

test('a saved barcode opens whole', async () => {
  const barcode = await readBarcode(released('barcode.json'));
  expect(barcode).toMatchObject({
    type: 'color',
    metric: 'mean',
    frames: 10,
    fps: 25,
    letterbox: { width: 320, height: 180 },
  });
  expect([...barcode.samples.data]).toEqual(Array(10).fill([149, 122, 113]).flat());
});

describeWithRedis('with a Redis server', () => {
  test('a queued job gives the picture that it gave', async () => {
    const folder = newFolder();
    cpSync(released('shot.png'), join(folder, 'shots', 'shot.png'));
    cpSync(fixture('stills', 'warm.cube'), join(folder, 'warm.cube'));
    const job = JSON.parse(readFileSync(released('job.json'), 'utf8'), (_key, value) =>
      typeof value === 'string' && value.startsWith('/shared/') ? join(folder, value.slice('/shared/'.length)) : value,
    );
    const { url } = await startRedis();
    const queue = new Queue('tristim', { connection: { url } });
    await queue.addBulk([job]);
    const worker = await startWorker({ redis: url });
    await until(() => queue.getJobCountByTypes('completed', 'failed'));
    await Promise.all([worker.close(), queue.close()]);
    expect(
      maxDifference((await readImage(job.data.output)).data, (await readImage(released('job.png'))).data),
    ).toBeLessThanOrEqual(1);
  });
});
