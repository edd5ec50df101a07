import { readdirSync } from 'node:fs';
import { join } from 'node:path';

import { addon } from '../../lib/core/addon';
import { runJob } from '../../lib/core/job';
import type { Subject } from '../contract/subject';
import { noiseImage } from '../support/images';
import { altered, holds } from './support';

const PATIENCE_MS = 200;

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
  Object.assign(jobs, originals);
  return [...heard.values()];
}

test('whatever TypeScript might let through, a native job ends in a result or a coded error, and the process lives', async () => {
  const seeds = await overhearJobs();
  expect(new Set(seeds.map(({ name }) => name)).size).toBeGreaterThan(5);
  await holds(
    altered(() => seeds.map(({ args }) => args)),
    3000,
    async ({ index, value }) => {
      const outcome = await runJob(seeds[index].name as never, value as never, {
        signal: AbortSignal.timeout(PATIENCE_MS),
      }).then(
        () => 'result',
        (error) => error.code,
      );
      expect(outcome).toMatch(/^(result|ABORT_ERR|ERR_[A-Z_]+)$/);
    },
  );
});
