import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';

import { type Image, readImage } from 'tristim';
import { openDataset } from 'tristim/sim';

import { writeSheet } from './sheet';

const root = join(__dirname, '..', '..');

/** Runs the documented example as it stands, so it needs Blender. */
export async function drawSim(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'tristim-figures-'));
  try {
    writeFileSync(join(folder, 'tristim'), '#!/bin/sh\nexec node "$TRISTIM_MAIN" "$@"\n', { mode: 0o755 });
    const PATH = [folder, process.env.PATH].join(delimiter);
    const env = { ...process.env, PATH, TRISTIM_MAIN: join(root, 'dist', 'cli', 'main.js') };
    execFileSync(join(root, 'examples', 'sim', 'run.sh'), { cwd: folder, env, stdio: 'inherit' });

    const read = (name: string): Promise<Image> => readImage(join(folder, name));
    const passes = ['frames', 'previews/normals', 'previews/flows/forward', 'previews/segmentations'];
    await writeSheet('sim-passes.jpg', [await Promise.all(passes.map((name) => read(`render/${name}/0000/004.png`)))]);
    const photons = await (await openDataset(join(folder, 'spad'))).readFrame(112, { countsAs: 'uint8' });
    const others = await Promise.all(
      ['rgb/0000/003.png', 'events/frames/event_000112.png', 'depth/0000/004.png'].map(read),
    );
    await writeSheet('sim-sensors.jpg', [[photons, ...others]]);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
