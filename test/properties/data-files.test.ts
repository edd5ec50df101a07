import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { readBarcode, renderBarcode } from '../../lib';
import { openDataset, readEvents } from '../../lib/sim';
import { fixture, useFolders } from '../support/files';
import { altered, damaged, expectResultOrCause, holds } from './support';

const newFolder = useFolders();
const quietly = { onWarning: () => undefined };

test('a damaged or altered barcode gives a picture or a cause', async () => {
  const [seed, path] = [readFileSync(fixture('kalmus', 'barcode.json')), join(newFolder(), 'a.json')];
  const check = (content: string | Buffer) => {
    writeFileSync(path, content);
    return expectResultOrCause(async () => renderBarcode(await readBarcode(path)));
  };
  await holds(
    damaged(() => [seed]).chain(({ bytes }) =>
      altered(() => [JSON.parse(seed.toString())]).map(({ value }) => [bytes, JSON.stringify(value)]),
    ),
    200,
    async (contents) => {
      for (const content of contents) await check(content);
    },
  );
});

test('a dataset with damaged metadata, a damaged array or damaged events gives data or a cause', async () => {
  const folder = newFolder();
  cpSync(fixture('visionsim', 'sample', 'spad_1bit'), folder, { recursive: true });
  writeFileSync(join(folder, 'events.txt'), '10 1 2 1\n20,3,4,-1\n');
  const paths = ['transforms.json', '0000.npy', 'events.txt'].map((name) => join(folder, name));
  const seeds = paths.map((path) => readFileSync(path));
  await holds(
    damaged(() => seeds),
    300,
    async ({ index, bytes }) => {
      writeFileSync(paths[index], bytes);
      await expectResultOrCause(async () => {
        if (index === 2) for await (const events of readEvents(paths[2])) expect(events).toBeDefined();
        else await (await openDataset(folder, quietly)).readFrame(0);
      });
      writeFileSync(paths[index], seeds[index]);
    },
  );
});
