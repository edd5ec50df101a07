import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

import type { Command } from 'commander';

import { createProgram } from '../../lib/cli/program';
import { tristim } from '../support/cli';
import { useFolders } from '../support/files';
import { colorThrough, configText, near, spaceText } from '../transform/support';

const newFolder = useFolders();

test('every --help has an example', () => {
  const lacking = (command: Command): string[] => {
    let help = '';
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    return [
      ...(/\nExamples?:\n {2}.*tristim /.test(help) ? [] : [command.name()]),
      ...command.commands.flatMap(lacking),
    ];
  };
  expect(
    lacking(createProgram({ signal: new AbortController().signal, onWarning: () => undefined, failed: false })),
  ).toEqual([]);
});

test('bake writes a LUT and reports its error', async () => {
  const cwd = newFolder();
  const { stdout } = await tristim(
    [
      'bake',
      '--from',
      'sRGB',
      '--to',
      'linear',
      '--lut-format',
      'resolve_cube',
      '--size',
      '33',
      '-o',
      'a.cube',
      '--json',
    ],
    { cwd },
  );
  expect(JSON.parse(stdout).error.max).toBeLessThan(1e-3);
  expect(await colorThrough({ type: 'file', src: join(cwd, 'a.cube') }, [0.5])).toEqual(near([0.21404], 4));
  expect(await tristim(['bake', '--to', 'linear', '-o', 'b.cube'], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--from'),
  });
});

test.each([
  [['-o', 'look'], 2, 'needs an extension'],
  [['-o', 'look.json', '--size', '5'], 2, 'are for a baked LUT'],
  [['-o', 'look.cube', '--lut', 'absent.cube'], 1, 'absent.cube: no such file; looked for'],
])('bake %j says what is wrong', async (args, status, words) => {
  const result = await tristim(['bake', '--from', 'sRGB', '--to', 'linear', ...args], { cwd: newFolder() });
  expect(result).toMatchObject({ status, stderr: expect.stringContaining(words) });
});

test('config lists the embedded config, and fails for one with a missing LUT', async () => {
  const listed = await tristim(['config', '--json']);
  expect(JSON.parse(listed.stdout)).toMatchObject({
    name: 'tristim',
    roles: { scene_linear: 'ACEScg' },
    views: { sRGB: ['Standard', 'ACES 1.0 SDR', 'ACES 2.0 SDR', 'Raw'] },
    problems: [],
  });
  const cwd = newFolder();
  writeFileSync(join(cwd, 'a.ocio'), configText(spaceText('film', '!<FileTransform> {src: film.cube}')));
  expect(await tristim(['config', 'a.ocio'], { cwd })).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/Problems\n {2}colour space "film": .*film\.cube/),
  });
});
