import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { describeFiles, gradeFiles } from '../../lib';
import { fixture, useFolders } from '../support/files';
import { damaged, holds } from './support';

const folder = useFolders()();

test('a damaged EXR is described, and graded into an EXR, or gives a cause', async () => {
  const seeds = ['io', 'plates', 'stills']
    .flatMap((name) => readdirSync(fixture(name)).map((file) => fixture(name, file)))
    .filter((path) => path.endsWith('.exr') && statSync(path).size < 10_000)
    .map((path) => readFileSync(path));
  expect(seeds.length).toBeGreaterThan(20);
  const [input, output] = [join(folder, 'in.exr'), join(folder, 'out.exr')];
  const onWarning = () => undefined;
  await holds(
    damaged(() => seeds),
    300,
    async ({ index, bytes }) => {
      writeFileSync(input, bytes);
      const compression = ([undefined, 'zips', 'dwaa'] as const)[(index + bytes.length) % 3];
      const options = { cdl: { type: 'cdl', slope: [2, 1, 1] }, compression, maxPixels: 1 << 20, force: true } as const;
      const { files } = await gradeFiles(input, { ...options, output, onWarning });
      for (const { error } of [...files, ...(await describeFiles(input, { onWarning }))])
        expect(error?.code).not.toBe('ERR_INTERNAL');
    },
  );
});
