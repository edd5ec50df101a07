import { readdirSync } from 'node:fs';
import { join } from 'node:path';

import { bakeHaldClut, createProcessor, exportTransform, parseLut } from '../../lib';
import { addon } from '../../lib/core/addon';
import { runJob } from '../../lib/core/job';
import type { Subject } from '../contract/subject';
import { fixture } from '../support/files';
import { noiseImage } from '../support/images';
import { altered, holds } from './support';

const PATIENCE_MS = 200;
/** What a native job may blame. ERR_INTERNAL is not among them: it means an exception that nobody expected. */
const CAUSES = [
  ...[
    'ABORT_ERR',
    'ERR_INVALID_TYPE',
    'ERR_INVALID_VALUE',
    'ERR_OUT_OF_RANGE',
    'ERR_LIMIT',
    'ERR_OUT_OF_MEMORY',
    'ERR_NO_PIXELS',
  ],
  ...[
    'ERR_IMAGE_DECODE',
    'ERR_IMAGE_ENCODE',
    'ERR_UNSUPPORTED_FORMAT',
    'ERR_TRANSFORM',
    'ERR_CONFIG',
    'ERR_FILE_NOT_FOUND',
  ],
];

/** Real arguments for the native jobs, overheard while each function of the contract runs. */
async function overhearJobs() {
  const { jobs } = addon();
  const originals = { ...jobs };
  const heard = new Map<string, { name: string; args: object }>();
  for (const [name, start] of Object.entries(originals)) {
    jobs[name] = (args, ...rest) => {
      heard.set(`${name} ${Object.keys(args)} ${args.format} ${args.transform?.type} ${args.image?.channels}`, {
        name,
        args,
      });
      return start(args, ...rest);
    };
  }
  const folder = join(__dirname, '..', 'contract', 'subjects');
  for (const file of readdirSync(folder)) {
    for (const { call, channels = [3, 2] } of jest.requireActual<{ default: Subject }>(join(folder, file)).default
      .cases) {
      for (const count of channels.slice(0, 2))
        await call(noiseImage(38, 22, count, count === 3 ? 'uint8' : 'float32'), {});
    }
  }
  await parseLut((await bakeHaldClut([], { size: 4 })).bytes);
  await parseLut(await exportTransform({ type: 'log' }, 'cube', { size: 2 }));
  await createProcessor({ type: 'file', src: fixture('luts', 'tables.clf') });
  Object.assign(jobs, originals);
  return [...heard.values()];
}

test('whatever TypeScript might let through, a native job ends in a result or an error that names a cause, and the process lives', async () => {
  const seeds = await overhearJobs();
  expect(new Set(seeds.map(({ name }) => name)).size).toBeGreaterThan(5);
  const outcomes = new Set<string>();
  await holds(
    altered(() => seeds.map(({ args }) => args)),
    3000,
    async ({ index, value }) => {
      const outcome = await runJob(seeds[index].name as never, value as never, {
        signal: AbortSignal.timeout(PATIENCE_MS),
      }).then(
        () => 'result',
        (error) => (CAUSES.includes(error.code) ? error.code : `${seeds[index].name}: ${error.code} ${error.message}`),
      );
      outcomes.add(outcome);
    },
  );
  expect([...outcomes].filter((outcome) => outcome !== 'result' && !CAUSES.includes(outcome))).toEqual([]);
  expect([...outcomes]).toEqual(expect.arrayContaining(['result', 'ERR_INVALID_VALUE']));
});
