import { closeSync, copyFileSync, mkdirSync, openSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { gradeFiles, planGrade } from '../../lib';
import { writeOutputFile } from '../../lib/core/files';
import { findBlender } from '../../lib/sim/render/find-blender';
import { sample, useFolders } from '../support/files';
import { failure } from '../support/runtime';

const newFolder = useFolders();
const onWindows = process.platform === 'win32' ? test : test.skip;

const realPlatform = process.platform;

afterEach(() => {
  jest.restoreAllMocks();
  pretendToBe(realPlatform);
});

function pretendToBe(platform: NodeJS.Platform) {
  Object.defineProperty(process, 'platform', { value: platform, configurable: true });
}

/** Returns two inputs whose outputs would have these names. */
function inputsNamed(...names: string[]) {
  return names.map((name) => {
    const path = join(newFolder(), name);
    copyFileSync(sample('chelsea.png'), path);
    return path;
  });
}

test.each([
  ['win32', 'Shot.png', 'shot.png', 'failed'],
  ['darwin', 'Shot.png', 'shot.png', 'failed'],
  ['darwin', 'caf\u00e9.png', 'cafe\u0301.png', 'failed'],
  ['linux', 'Shot.png', 'shot.png', 'planned'],
] as const)('on %s, after %s, an output named %s is %s', async (platform, first, second, status) => {
  const inputs = inputsNamed(first, second);
  // The addon must be loaded as this system's.
  await gradeFiles(inputs[0], { output: join(newFolder(), 'out.png'), to: 'sRGB' });
  pretendToBe(platform);
  const { files } = await planGrade(inputs, { output: newFolder(), to: 'sRGB', force: true });
  expect(files.map((file) => (file.error ? 'failed' : 'planned'))).toEqual(['planned', status]);
});

test('a file that another program has open for a moment is replaced', async () => {
  const path = join(newFolder(), 'look.cube');
  writeFileSync(path, 'old');
  const reader = openSync(path, 'r');
  setTimeout(() => closeSync(reader), 200);
  await writeOutputFile(path, 'new', { force: true });
  expect(readFileSync(path, 'utf8')).toBe('new');
  await new Promise((resolve) => setTimeout(resolve, 200));
});

onWindows('a file that stays open is left whole, and the error says why', async () => {
  const folder = newFolder();
  const path = join(folder, 'look.cube');
  writeFileSync(path, 'old');
  const reader = openSync(path, 'r');
  await expect(writeOutputFile(path, 'new', { force: true })).rejects.toEqual(
    failure('ERR_FILE_ACCESS', 'look.cube is open in another program'),
  );
  closeSync(reader);
  expect(readdirSync(folder)).toEqual(['look.cube']);
  expect(readFileSync(path, 'utf8')).toBe('old');
});

test("Windows' newest installed Blender is used, unless one is named or on the PATH", () => {
  const programs = newFolder();
  const installed = (version: string) => join(programs, 'Blender Foundation', `Blender ${version}`);
  for (const version of ['4.2', '4.10']) {
    mkdirSync(installed(version), { recursive: true });
    writeFileSync(join(installed(version), 'blender.exe'), '');
  }
  // Uninstalling leaves the folder behind.
  mkdirSync(installed('5.0'));
  pretendToBe('win32');
  jest.replaceProperty(process, 'env', { ProgramFiles: programs, PATH: '' });
  expect(findBlender()).toBe(join(installed('4.10'), 'blender.exe'));
  expect(findBlender('mine')).toBe('mine');
  process.env.PATH = installed('4.2');
  expect(findBlender()).toBe('blender');
  process.env.BLENDER_PATH = 'named';
  expect(findBlender()).toBe('named');
});
