import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { chooseCdl, formatCdl, parseCdl, parseCdlCollection, readCdl, readCdlCollection } from '../../lib';
import { fixture, useFolders } from '../support/files';
import { failure } from '../support/runtime';
import { colorThrough, near } from './support';

const newFolder = useFolders();
const path = (name: string) => fixture('editorial', name);
const textOf = (name: string) => readFileSync(path(name), 'utf8');
const PLAIN = { type: 'cdl', slope: [1, 1, 1], offset: [0, 0, 0], power: [1, 1, 1], saturation: 1 } as const;
const WARM = { ...PLAIN, slope: [1.2, 1, 0.8], offset: [0.01, 0, -0.01], power: [1, 1.1, 0.9], saturation: 0.9 };
const COLD = { ...PLAIN, slope: [0.8, 1, 1.2] };
const PALE = { ...PLAIN, saturation: 0.5 };
const named = (clip: string) => ({ id: clip, clip });
const EVENT = '001 A001 V C 01:00:00:00 01:00:01:00 01:00:00:00 01:00:01:00\n';

async function warningsOf(name: string, id?: string | number) {
  const onWarning = jest.fn();
  const cdl = await readCdl(path(name), { id, onWarning });
  return [cdl.id, ...onWarning.mock.calls.flat()];
}

test('an EDL gives each graded event, with its clip and reel', async () => {
  expect(await readCdlCollection(path('reel.edl'))).toEqual([
    { ...WARM, ...named('ab010.mov'), reel: 'A001' },
    { ...COLD, ...named('ab020 café'), reel: 'A001' },
    { ...PALE, ...named('ab030.[1001-1024].exr') },
    { ...WARM, ...named('ab010.mov'), reel: 'A001' },
  ]);
});

test('both sides of a dissolve may have a correction', () => {
  const text = `${EVENT}${EVENT.replace('A001 V C', 'B002 V W001 012')}* ASC_SAT 0.5\n* ASC_CC_XML cc7\n* ASC_SAT 1\n`;
  expect(parseCdlCollection(text)).toEqual([
    { ...PALE, id: 'A001', reel: 'A001' },
    { ...PLAIN, id: 'cc7', reel: 'B002' },
  ]);
});

test('an ALE gives each graded row, with its name and tape', async () => {
  expect(await readCdlCollection(path('day.ale'))).toEqual([
    { ...WARM, ...named('ab010'), reel: 'A001C003' },
    { ...COLD, id: 'A001C004', reel: 'A001C004' },
    { ...PALE, ...named('ab030 café') },
  ]);
  const oneColumn = 'Column\nName\tCDL\nData\na\t(1.2 1 0.8) (0.01 0 -0.01) (1 1.1 0.9) (0.9)\n';
  expect(parseCdl(oneColumn)).toEqual({ ...WARM, ...named('a') });
});

test.each(['cut.edl', 'cut.ale'])('the correction in %s runs as it is, and can be written as XML', async (name) => {
  const cdl = await readCdl(path(name));
  // 0.61, 0.5 and 0.39 before saturation, whose luma is 0.515444.
  expect(await colorThrough(cdl, [0.5, 0.5, 0.5])).toEqual(near([0.6005444, 0.5015444, 0.4025444]));
  expect(parseCdl(formatCdl(cdl))).toEqual({ ...cdl, clip: undefined, reel: undefined });
});

describe.each(['reel.edl', 'day.ale'])('%s gives the same corrections', (name) => {
  const text = textOf(name);
  test.each<[string, string | Buffer]>([
    ['in UTF-16 with CRLF', Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['in Latin-1 with CR', Buffer.from(text.replaceAll('\n', '\r'), 'latin1')],
    ['with decimal commas', text.replace(/(?<=\d)\.(?=\d)/g, ',')],
    ['with commas between numbers', text.replace(/(?<=\([^()]*\d) /g, ', ')],
    ['with NULs after its fields', text.replace(/(?<=\w\w)[\t\n]/g, '\0$&')],
    ['when it is long', text + '\n'.repeat(20_000)],
  ])('%s', async (_, content) => {
    const saved = join(newFolder(), name);
    writeFileSync(saved, content);
    expect(await readCdlCollection(saved)).toEqual(parseCdlCollection(text));
  });
});

test.each(['\t', ',', ';'])('an ALE that a spreadsheet saved with %j gives the same corrections', (separator) => {
  const quoted = (cell = '') => (/[",]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  const rows = textOf('day.ale')
    .split('\n')
    .map((row) => Array.from({ length: 9 }, (_, i) => quoted(row.split('\t')[i])).join(separator));
  expect(parseCdlCollection(rows.join('\r\n'))).toEqual(parseCdlCollection(textOf('day.ale')));
});

test.each([
  ['ASC_SAT', 'ASC_SA'],
  ['ASC_SAT', 'ASC_SATURATION'],
  ['ASC_SOP', 'ASC-SOP'],
])('an ALE whose column %s is spelt %s is refused, not read as no correction', (name, spelling) => {
  expect(() => parseCdlCollection(textOf('day.ale').replace(name, spelling))).toThrow(`meant as ${name}`);
});

test.each([
  [`${EVENT}* ASC_SOP (1 1 1)(0 0 0)(1 1`, 'ERR_LUT_PARSE', ':2: ASC_SOP must be three groups'],
  [`${EVENT}* ASC_SOP (1 1)(0 0 0)(1 1 1)`, 'ERR_LUT_PARSE', ':2: this needs 3 numbers'],
  [`${EVENT}* ASC_SOP (1 1 1)(0 0 0)(1 0 1)`, 'ERR_OUT_OF_RANGE', ':2: cdl.power[1]'],
  [`${EVENT}* ASC_SAT`, 'ERR_LUT_PARSE', ':2: ASC_SAT has no numbers'],
  [`${EVENT}* ASC_SAT 1\n* ASC_SAT 2`, 'ERR_LUT_PARSE', ':3: event 001 has a second ASC_SAT'],
  [`${EVENT}002 01:00:00:00\n* ASC_SAT 2`, 'ERR_LUT_PARSE', ':2: "002 01:00:00:00" is not'],
  ['TITLE: a\n* ASC_SAT 1', 'ERR_LUT_PARSE', ':2: ASC_SAT must follow an event'],
  [EVENT, 'ERR_LUT_PARSE', 'no clip in it has an ASC_SOP'],
  ['Column\nName\tASC_SAT\nData\na\tb\t1', 'ERR_LUT_PARSE', ':4: this row has more cells'],
  ['Column\nName\tASC_SAT\nData\na\tlow', 'ERR_LUT_PARSE', ':4: "low" is not a number'],
  [`${EVENT}* FROM CLIP NAME: ${'a'.repeat(2000)}`, 'ERR_LIMIT', ':2: '],
  [`Column\n${'a\t'.repeat(2000)}ASC_SAT\nData`, 'ERR_LIMIT', '1024 columns'],
  [`Column\nASC_SAT\nData\n${'1\n'.repeat(100_001)}`, 'ERR_LIMIT', '100000 corrections'],
])('fault %# is refused with its line', (text, code, message) => {
  expect(() => parseCdlCollection(text)).toThrow(failure(code, message));
});

test('a correction is picked by its clip, reel or event, and a doubtful pick gets a warning', async () => {
  expect(await warningsOf('reel.edl', 'ab010.mov')).toEqual(['ab010.mov']);
  expect(await warningsOf('reel.edl', '000003')).toEqual(['ab020 café']);
  expect(await warningsOf('day.ale', 'A001C003')).toEqual(['ab010']);
  expect(await warningsOf('reel.edl', 'A001')).toEqual([
    'ab010.mov',
    expect.stringContaining('3 corrections are named "A001"'),
  ]);
  expect(await warningsOf('reel.edl', '1')).toEqual(['ab020 café', expect.stringContaining('for "000001"')]);
  expect(await warningsOf('shots.ccc')).toEqual(['sh010', expect.stringContaining('the first, "sh010", is used')]);
  expect(await warningsOf('shots.ccc', '1')).toEqual(['sh020']);
  expect(await warningsOf('num.ccc', '1')).toEqual([
    '002',
    expect.stringMatching(/index from 0, which is "002"; for "001"/),
  ]);
  expect(await warningsOf('num.ccc', '001')).toEqual(['001']);
  expect(await warningsOf('cut.edl')).toEqual(['sh010']);
});

describe('chooseCdl', () => {
  const edl = parseCdlCollection(textOf('reel.edl'));

  test.each([
    ['ab010.1001.exr', 0],
    ['show/ab030/AB010_v2.dpx', 0],
    ['C:\\ab010\\AB020-Cafe\u0301.mov', 1],
    ['A001_ab020_café.mov', 1],
    ['ab030.1007.exr', 2],
  ])('gives %s correction %i', (name, index) => expect(chooseCdl(edl, name)).toBe(edl[index]));

  test('names the candidates when none or several fit', () => {
    for (const name of ['ab0100.exr', 'xab010.exr', 'ab010/plate.mov'])
      expect(() => chooseCdl(edl, name)).toThrow(failure('ERR_UNKNOWN_NAME', /"ab010\.mov".*"ab020 café"/));
    for (const name of ['A001.mov', 'ab010_over_ab030.exr', 'A001_ab030.exr'])
      expect(() => chooseCdl(edl, name)).toThrow(failure('ERR_INVALID_VALUE', /different corrections: "ab010\.mov"/));
    expect(() => chooseCdl([PLAIN], 'a.exr')).toThrow(failure('ERR_UNKNOWN_NAME'));
    expect(() => chooseCdl([null as never], 'a.exr')).toThrow(failure('ERR_INVALID_TYPE'));
  });
});
