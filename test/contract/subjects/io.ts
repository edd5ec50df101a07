import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { encodeImage, writeImage } from '../../../lib';
import { WRITABLE_FORMATS } from '../../../lib/io/formats';
import type { ContractCase, Subject } from '../subject';

const writeAndFetch: ContractCase['call'] = async (image, options) => {
  const folder = await mkdtemp(join(tmpdir(), 'tristim-test-'));
  try {
    await writeImage(join(folder, 'image.png'), image, options);
    return await readFile(join(folder, 'image.png'));
  } finally {
    await rm(folder, { recursive: true });
  }
};

export default {
  cases: [
    ...WRITABLE_FORMATS.map((format): ContractCase => ({
      name: `encodeImage as ${format}`,
      call: (image, options) => encodeImage(image, format, options),
    })),
    { name: 'writeImage', call: writeAndFetch },
  ],
  others: ['readImage', 'probeImage', 'detectFormat'],
} satisfies Subject;
