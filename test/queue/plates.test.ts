import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import { gradeFiles, type GradeFilesOptions } from '../../lib';
import { startWorker, submitBatch } from '../../lib/queue';
import { still } from '../grade/support';
import { tristim } from '../support/cli';
import { fixture, useFolders } from '../support/files';
import { describeWithRedis, useProcesses } from './support';

const newFolder = useFolders();
const { startRedis } = useProcesses(newFolder);

describeWithRedis('with a Redis server', () => {
  test('a multilayer EXR has the same bytes from the library, the command and a worker', async () => {
    const cwd = newFolder();
    const input = fixture('plates', 'blender-5.2.exr');
    const bytesOf = (...names: string[]) => readFileSync(join(cwd, ...names)).toString('base64');
    const onWarning = () => undefined;
    const options: GradeFilesOptions = {
      lut: still('warm.cube'),
      to: 'ACEScct',
      compression: 'piz',
      dataLayers: ['tint', 'Emission'],
      onWarning,
    };
    const conversion = { type: 'colorSpace', src: 'Linear Rec.709', dst: 'ACEScg' } as const;
    const { url: redis } = await startRedis();
    const worker = await startWorker({ redis, onWarning });
    try {
      await gradeFiles(input, { ...options, output: join(cwd, 'queued.exr'), queue: redis });
      await (await submitBatch([input], conversion, { redis, outputDir: cwd })).wait();
    } finally {
      await worker.close();
    }
    await gradeFiles(input, { ...options, output: join(cwd, 'here.exr') });
    await gradeFiles(input, { to: 'ACEScg', output: join(cwd, 'converted.exr') });
    const flags = [
      '--lut',
      still('warm.cube'),
      '--to',
      'ACEScct',
      '--compression',
      'piz',
      '--data-layers',
      'tint,Emission',
    ];
    await tristim(['grade', input, ...flags, '-o', 'command.exr'], { cwd });
    expect(bytesOf('queued.exr') === bytesOf('here.exr')).toBe(true);
    expect(bytesOf('command.exr') === bytesOf('here.exr')).toBe(true);
    expect(bytesOf('blender-5.2.exr') === bytesOf('converted.exr')).toBe(true);
  });
});
