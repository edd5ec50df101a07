import { linkSync, readdirSync, readFileSync, rmdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { compareNaturally, makeFolder, readBytes, withOutputFile, writeOutputFile } from '../../lib/core/files';
import { readJson } from '../../lib/core/json';
import { useFolders } from '../support/files';
import { failure } from '../support/runtime';
import { testOnUnix } from '../support/systems';

const newFolder = useFolders();

test('an existing file is refused without force, and an input even with it, under any name', async () => {
  const folder = newFolder();
  const path = join(folder, 'made', 'a.txt');
  await writeOutputFile(path, 'first', {});
  await expect(writeOutputFile(path, 'second', {})).rejects.toEqual(failure('ERR_FILE_EXISTS', 'force'));
  linkSync(path, join(folder, 'alias'));
  await expect(writeOutputFile(path, 'second', { force: true, inputs: [join(folder, 'alias')] })).rejects.toEqual(
    failure('ERR_FILE_EXISTS', 'also an input'),
  );
  await expect(writeOutputFile(folder, 'second', { force: true })).rejects.toEqual(
    failure('ERR_FILE_EXISTS', 'not a file'),
  );
  expect(readFileSync(path, 'utf8')).toBe('first');
  await writeOutputFile(path, 'third', { force: true });
  expect([readFileSync(path, 'utf8'), readdirSync(join(folder, 'made'))]).toEqual(['third', ['a.txt']]);
});

test('a failed write leaves the old file and nothing else', async () => {
  const folder = newFolder();
  writeFileSync(join(folder, 'a'), 'old');
  const halfway = async (temporary: string) => {
    writeFileSync(temporary, 'half');
    throw new Error('disk full');
  };
  await expect(withOutputFile(join(folder, 'a'), { force: true }, halfway)).rejects.toThrow('disk full');
  expect([readFileSync(join(folder, 'a'), 'utf8'), readdirSync(folder)]).toEqual(['old', ['a']]);
});

test('of two writers racing for a new name, one is refused', async () => {
  const path = join(newFolder(), 'a');
  const outcomes = await Promise.allSettled([writeOutputFile(path, 'one', {}), writeOutputFile(path, 'two', {})]);
  expect(outcomes.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
});

test('reading names a missing file, a folder, an oversized file and the line of bad JSON', async () => {
  const folder = newFolder();
  const path = join(folder, 'a.json');
  await expect(readBytes(path, 10)).rejects.toEqual(failure('ERR_FILE_NOT_FOUND', path));
  await expect(readBytes(folder, 10)).rejects.toEqual(failure('ERR_FILE_ACCESS', 'is a folder'));
  writeFileSync(path, '{\r\n"a": 1\r\n"b": 2}');
  await expect(readBytes(path, 10)).rejects.toEqual(failure('ERR_LIMIT', path));
  await expect(readJson(path)).rejects.toEqual(failure('ERR_FILE_PARSE', `${path}:3:`));
});

test("JSON may hold Python's NaN and Infinity, and a stray token is placed on its line", async () => {
  const path = join(newFolder(), 'a.json');
  writeFileSync(path, '{"a": [NaN, -Infinity, 1], "NaN \\" NaN": "Infinity"}');
  expect(await readJson(path)).toEqual({ a: [null, null, 1], 'NaN " NaN': 'Infinity' });
  writeFileSync(path, '{\n"first": NaN,\n"second": [1, 2, 3],\n"third": oops,\n"fourth": 4\n}');
  await expect(readJson(path)).rejects.toEqual(failure('ERR_FILE_PARSE', `${path}:4:`));
});

testOnUnix('making a folder gives the topmost that is new, and fails in a deleted working folder', async () => {
  const folder = newFolder();
  expect(await makeFolder(join(folder, 'a', 'b', 'c'))).toBe(join(folder, 'a'));
  expect(await makeFolder(join(folder, 'a', 'b'))).toBeUndefined();
  const startedIn = process.cwd();
  process.chdir(join(folder, 'a', 'b', 'c'));
  try {
    rmdirSync(join(folder, 'a', 'b', 'c'));
    await expect(writeOutputFile('./out/a.txt', '', {})).rejects.toEqual(failure('ERR_FILE_NOT_FOUND', 'a.txt'));
  } finally {
    process.chdir(startedIn);
  }
});

testOnUnix('a file that is replaced keeps its permissions', async () => {
  const path = join(newFolder(), 'private.txt');
  writeFileSync(path, 'old', { mode: 0o600 });
  await writeOutputFile(path, 'new', { force: true });
  expect(statSync(path).mode & 0o777).toBe(0o600);
});

test('names sort as people count', () => {
  const sorted = ['a', 'a01', 'a1', 'a2', 'a10', 'a10b', 'b'];
  expect([...sorted].reverse().sort(compareNaturally)).toEqual(sorted);
});
