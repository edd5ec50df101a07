// Long runs, each of which must end with level memory and no crash. Arguments pick some by name.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

import { applyTransform, matchColors } from 'tristim';

import { root, run } from '../harness';
import { photograph, SIZES } from '../pictures';
import { checkRepeated } from './memory';
import { checkScaling } from './scaling';
import { checkService } from './service';

const CHECKS: Record<string, () => Promise<string>> = {
  service: checkService,
  scaling: checkScaling,

  async frames() {
    const [frame, reference] = [await photograph('usual', SIZES['1080p']), await photograph('reference', [640, 360])];
    const view = { type: 'display', src: 'sRGB', view: 'ACES 1.0 SDR' } as const;
    return `2,000 frames of 1080p: ${await checkRepeated(2000, async () => applyTransform(await matchColors(frame, reference), view))}`;
  },

  async transforms() {
    const image = await photograph('usual', [16, 16]);
    const values = Float32Array.from({ length: 3 * 17 ** 3 }, (_, i) => (i % 17) / 16);
    const distinct = (i: number): Promise<unknown> =>
      applyTransform(image, [
        { type: 'cdl', slope: 1 + i / 1e5 },
        { type: 'lut3d', values },
        { type: 'colorSpace', src: 'sRGB', dst: 'ACEScg' },
      ]);
    return `10,000 distinct transforms with a 17³ LUT: ${await checkRepeated(10000, distinct)}`;
  },

  exit() {
    for (let i = 0; i < 100; i++) run(process.execPath, [join(root, 'test', 'hosts', 'scenarios.mjs'), 'exit']);
    return Promise.resolve('100 processes call process.exit() in mid-job, and each ends with 0');
  },
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CHECKS);
delete process.env.OCIO;
if (names.length > 1) {
  // Each in a process of its own, so that none inherits another's heap.
  for (const name of names)
    execFileSync(process.execPath, [...process.execArgv, __filename, name], { stdio: 'inherit' });
} else {
  const check = CHECKS[names[0]!];
  if (!check) throw new Error(`the checks are ${Object.keys(CHECKS).join(', ')}`);
  void check().then((summary) => console.log(`ok ${names[0]!}: ${summary}`));
}
