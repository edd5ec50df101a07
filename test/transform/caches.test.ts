import { mkdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { createProcessor, parseConfig, type Transform } from '../../lib';
import { LruCache } from '../../lib/core/lru';
import { programFor } from '../../lib/transform/programs';
import { createRequest } from '../../lib/transform/resolve';
import { useFolders } from '../support/files';
import { failure } from '../support/runtime';
import { colorThrough, configText, gainCube, spaceText } from './support';

const newFolder = useFolders();
const grayCube = (gain: number) => gainCube([gain, gain, gain]);

test('transforms that OpenColorIO prints alike give their own pixels', async () => {
  const config = await parseConfig(configText(''));
  for (const middle of [0.25, 0.75])
    expect(await colorThrough({ type: 'lut1d', values: [0, middle, 1], channels: 1 }, [0.5], { config })).toEqual([
      middle,
    ]);
  for (const slope of [1.500001, 1.500004])
    expect(await colorThrough({ type: 'cdl', slope }, [1], { config })).toEqual([Math.fround(slope)]);
});

test('an inline LUT edited in place gives the new pixels', async () => {
  const lut = { type: 'lut1d', values: Float32Array.of(0, 1), channels: 1 } as const;
  expect(await colorThrough(lut, [0.5])).toEqual([0.5]);
  lut.values[1] = 0.5;
  expect(await colorThrough(lut, [0.5])).toEqual([0.25]);
});

test('an unchanged transform is compiled once', async () => {
  const compile = async () =>
    programFor(await createRequest({ type: 'colorSpace', src: 'sRGB', dst: 'ACEScg' }, {}), false, {});
  expect(await compile()).toBe(await compile());
});

test('a LUT file is picked up when it is made, edited with its size and time kept, broken, mended and removed', async () => {
  const src = join(newFolder(), 'look.cube');
  const through = () => colorThrough({ type: 'file', src }, [1]);
  await expect(through()).rejects.toEqual(failure('ERR_FILE_NOT_FOUND'));
  for (const gain of [0.5, 0.25, 0.75]) {
    writeFileSync(src, grayCube(gain));
    utimesSync(src, 1e9, 1e9);
    expect(await through()).toEqual([gain]);
  }
  const earlier = await createProcessor({ type: 'file', src });
  writeFileSync(src, 'LUT_3D_SIZE 2\n');
  await expect(through()).rejects.toEqual(failure('ERR_LUT_PARSE'));
  writeFileSync(src, `\uFEFF${grayCube(0.5)}`);
  expect(await through()).toEqual([0.5]);
  rmSync(src);
  await expect(through()).rejects.toEqual(failure('ERR_FILE_NOT_FOUND'));
  expect(earlier.applyColor([1])).toEqual([0.75]);
});

test("a config notices a file that appears earlier on its search path, or that a look's fallback stood in for", async () => {
  const workingDir = newFolder();
  const looks = 'looks:\n  - !<Look> {name: shot, process_space: lin, transform: !<FileTransform> {src: shot.cube}}';
  const config = await parseConfig(configText(spaceText('graded', '!<FileTransform> {src: show.cube}'), looks), {
    workingDir,
  });
  const graded: Transform = { type: 'look', src: 'lin', dst: 'graded', looks: 'shot|' };
  writeFileSync(join(workingDir, 'show.cube'), grayCube(0.5));
  expect(await colorThrough(graded, [1], { config })).toEqual([0.5]);
  mkdirSync(join(workingDir, 'luts'));
  writeFileSync(join(workingDir, 'luts', 'show.cube'), grayCube(0.25));
  expect(await colorThrough(graded, [1], { config })).toEqual([0.25]);
  writeFileSync(join(workingDir, 'shot.cube'), grayCube(0.5));
  expect(await colorThrough(graded, [1], { config })).toEqual([0.125]);
});

test('an edit to a file that a CTF refers to is picked up', async () => {
  const folder = newFolder();
  const [src, inner] = [join(folder, 'outer.ctf'), join(folder, 'inner.cube')];
  writeFileSync(
    src,
    `<?xml version="1.0"?>\n<ProcessList version="2" id="a"><Reference path="${inner}" inBitDepth="32f" outBitDepth="32f"/></ProcessList>\n`,
  );
  for (const gain of [0.5, 0.25]) {
    writeFileSync(inner, grayCube(gain));
    expect(await colorThrough({ type: 'file', src }, [1])).toEqual([gain]);
  }
});

test('the cache drops its least recently used entries, by count and by weight', () => {
  const cache = new LruCache<string>(3, 10);
  for (const key of 'abc') cache.set(key, key, 2);
  cache.get('a');
  cache.set('d', 'd', 2);
  expect([...'abcd'].map((key) => cache.get(key))).toEqual(['a', undefined, 'c', 'd']);
  cache.set('e', 'e', 8);
  expect([...'acde'].map((key) => cache.get(key))).toEqual([undefined, undefined, 'd', 'e']);
});
