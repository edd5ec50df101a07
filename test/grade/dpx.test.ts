import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { encodeImage, gradeFiles, gradeImage, probeImage, readImage, readPicture } from '../../lib';
import { dpxFile, type DpxFields } from '../io/dpx-files';
import { useFolders } from '../support/files';
import { failure } from '../support/runtime';
import { codes, graded, still } from './support';

const newFolder = useFolders();
const halved = { type: 'cdl', slope: 0.5 } as const;

function plate(fields: Partial<DpxFields> = {}) {
  const path = join(newFolder(), 'plate.dpx');
  writeFileSync(path, dpxFile({ bits: 10, width: 1, height: 1, channels: 3, codes: [400, 400, 400], ...fields }));
  return path;
}

const DENSITY = { 801: [1, 1] };
/** 01:02:03:04, and 24 frames a second. */
const TIMING = { 1920: [1, 2, 3, 4], 1724: [0x41, 0xc0, 0, 0] };

test("a folder's DPX is graded", async () => {
  const [folder, output] = [newFolder(), newFolder()];
  for (const name of ['plain.png', 'plate.dpx']) copyFileSync(still(name), join(folder, name));
  const { files } = await gradeFiles(folder, { lut: still('id.cube'), output });
  expect(files.map(({ status }) => status)).toEqual(['done', 'done']);
  expect(await readImage(join(output, 'plate.dpx'))).toEqual(await readImage(still('plate.dpx')));
});

test.each([true, false])('DPX to DPX keeps its header, where big-endian is %s', async (isBigEndian) => {
  const bytes = { ...DENSITY, ...TIMING, 260: 'The project', 1556: 'A scanner', 1628: [2, 0, 0, 2], 1764: 'Slate 7' };
  const input = plate({ bits: 12, packing: 0, isBigEndian, bytes, userData: 'Our own notes...' });
  const { output, first, warnings } = await graded(newFolder(), input, 'a.dpx', { cdl: halved });
  const [before, after] = [readFileSync(input), readFileSync(output)];
  for (const [start, end] of [
    [0, 20],
    [260, 852],
    [1408, 2064],
  ])
    expect(after.subarray(start, end)).toEqual(before.subarray(start, end));
  expect(first).toEqual(Array(3).fill(Math.round((200 * 65535) / 4095)));
  expect(warnings).toEqual([]);
  const { image } = await gradeImage(input, { cdl: halved, format: 'dpx' });
  expect(after.equals(await encodeImage(image, 'dpx'))).toBe(true);
});

test('depth and byte order can be changed, and 10 bits are refused for other formats', async () => {
  const input = plate({ bytes: { ...TIMING, 784: [0, 0, 0, 95], 792: [0, 0, 3, 0xff] } });
  const { output } = await graded(newFolder(), input, 'a.dpx', { depth: 12, byteOrder: 'little' });
  const file = readFileSync(output);
  expect([file.toString('latin1', 0, 4), file.readUInt32LE(784), file.readUInt32LE(792)]).toEqual(['XPDS', 380, 4095]);
  expect((await probeImage(output)).dpx).toEqual({ bits: 12, timecode: '01:02:03:04', frameRate: 24 });
  await expect(graded(newFolder(), input, 'a.png', { depth: 10 })).rejects.toEqual(failure('ERR_INVALID_VALUE', 'DPX'));
});

test('the timecode and the frame rate cross to EXR and back', async () => {
  const exr = await graded(newFolder(), plate({ bytes: TIMING }), 'a.exr', { from: 'ARRI LogC3' });
  // LogC3 puts 18% grey at the code 400.
  expect(exr.first).toEqual(Array(3).fill(expect.closeTo(0.18, 2)));
  expect(readFileSync(exr.output).includes('timeCode\0timecode\0\x08\0\0\0\x04\x03\x02\x01')).toBe(true);
  const back = await graded(newFolder(), exr.output, 'a.dpx', { to: 'ARRI LogC3', depth: 10 });
  expect(await probeImage(back.output)).toMatchObject({
    colorSpace: 'ARRI LogC3',
    dpx: { bits: 10, timecode: '01:02:03:04', frameRate: 24 },
  });
  expect(readFileSync(back.output)[801]).toBe(3);
  expect((await graded(newFolder(), back.output, 'a.png', { depth: 8 })).first).toEqual(codes(118, 118, 118));
  expect((await graded(newFolder(), back.output, 'a.exr')).first).toEqual(exr.first);
});

test.each([
  [DENSITY, 'a.png', {}, 'printing density'],
  [{ 801: [3, 0] }, 'a.exr', {}, 'logarithmic'],
  [{ 801: [13, 13] }, 'a.dpx', { to: 'ACEScct' }, 'ADX'],
  [{ 801: [2, 2] }, 'a.exr', {}, '"linear"'],
  [{ 801: [255, 255] }, 'a.png', { to: 'Display P3' }, 'names no colour space'],
])('codes %j to %s with %j are not silently taken as sRGB', async (bytes, name, options, words) => {
  const { warnings } = await graded(newFolder(), plate({ bytes }), name, options);
  expect(warnings).toEqual([expect.stringMatching(new RegExp(`taken to be sRGB.*${words}.*--from`))]);
});

test('a pixel aspect stays in a DPX, and is applied when another format is resized', async () => {
  const input = plate({ bytes: { 1628: [0, 0, 0, 2, 0, 0, 0, 1] } });
  const kept = await graded(newFolder(), input, 'a.dpx', { resize: 'x4' });
  expect([kept.image.width, readFileSync(kept.output).readUInt32BE(1628), kept.warnings]).toEqual([4, 2, []]);
  expect((await graded(newFolder(), input, 'a.png', { resize: 'x4' })).image.width).toBe(8);
  expect((await graded(newFolder(), input, 'a.exr', { from: 'sRGB' })).warnings).toEqual([
    expect.stringContaining('squeezed'),
  ]);
});

test('measuring a log DPX warns, and a LUT or --from needs no warning', async () => {
  const [input, onWarning] = [plate({ bytes: DENSITY }), jest.fn()];
  await readPicture(input, { onWarning });
  expect(onWarning.mock.calls).toEqual([[expect.stringContaining('--from')]]);
  for (const options of [{ lut: still('id.cube') }, { from: 'ACEScct' }])
    expect((await graded(newFolder(), input, 'a.png', options)).warnings).toEqual([]);
});

test('DPX to DPX stays in its space unless it is told otherwise, and a conversion replaces the codes', async () => {
  const stored = Array(3).fill(Math.round((400 * 65535) / 1023));
  const named = await graded(newFolder(), plate({ bytes: DENSITY }), 'a.dpx', { from: 'ACEScct' });
  expect([named.first, named.image.colorSpace]).toEqual([stored, 'ACEScct']);
  for (const [pair, name] of [
    [[6, 6], 'Rec.709'],
    [[17, 14], 'Rec.2100 PQ'],
  ] as const) {
    const tagged = await graded(newFolder(), plate({ bytes: { 801: [...pair] } }), 'a.dpx', { lut: still('id.cube') });
    expect([tagged.first, tagged.image.colorSpace, tagged.warnings]).toEqual([stored, name, []]);
  }
  const { output } = await graded(newFolder(), plate({ bytes: DENSITY }), 'a.dpx', { from: 'ACEScct', to: 'Rec.709' });
  expect([...readFileSync(output).subarray(801, 803)]).toEqual([6, 6]);
});

test.each([
  ['a.png', {}],
  ['a.jpg', { quality: 100 }],
  ['a.dpx', { to: 'sRGB' }],
])('video levels are expanded on the way to %s', async (name, options) => {
  const bytes = { 801: [6, 6], 784: [0, 0, 0, 64], 792: [0, 0, 3, 0xac] };
  const input = plate({ bytes, width: 2, codes: [64, 64, 64, 940, 940, 940] });
  const { image } = await graded(newFolder(), input, name, { ...options, depth: 8 });
  expect([...image.data]).toEqual(codes(0, 0, 0, 255, 255, 255));
});
