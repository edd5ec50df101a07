import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { type Cdl, createProcessor, formatCdl, parseCdl, parseCdlCollection, readCdl } from '../../lib';
import { ocioCatalog } from '../../lib/transform/catalog';
import { describeWithExternal, useFolders } from '../support/files';
import { failure } from '../support/runtime';
import { colorThrough, externalFile, near } from './support';

const newFolder = useFolders();
const warm: Cdl = {
  type: 'cdl',
  slope: [1.1, 1, 0.9],
  offset: [0.01, 0, -1e-7],
  power: [1, 1.05, 1 / 3],
  saturation: 0.8,
  id: 'a "<b>" & c',
  description: 'x < y & </Description>\nü',
};
const dark: Cdl = { type: 'cdl', slope: [0.5, 0.5, 0.5], offset: [0, 0, 0], power: [1, 1, 1], saturation: 1, id: '0' };

test.each(['cc', 'ccc', 'cdl'] as const)(
  'a .%s keeps every digit and any text, and OpenColorIO reads it alike',
  async (format) => {
    const xml = formatCdl(warm, { format });
    expect(parseCdl(xml)).toEqual(warm);
    const src = join(newFolder(), `a.${format}`);
    writeFileSync(src, xml);
    expect(await colorThrough({ type: 'file', src, cccId: warm.id }, [0.2, 0.5, 0.7])).toEqual(
      near(await colorThrough(warm, [0.2, 0.5, 0.7])),
    );
  },
);

test('a correction is chosen by id, then by index, and by default is the first', () => {
  const xml = formatCdl([warm, dark]);
  expect([parseCdl(xml), parseCdl(xml, { id: '0' }), parseCdl(xml, { id: 0 }), parseCdl(xml, { id: '1' })]).toEqual([
    warm,
    dark,
    warm,
    dark,
  ]);
  expect(() => parseCdl(xml, { id: 'A "<b>" & c' })).toThrow(failure('ERR_UNKNOWN_NAME', 'the nearest are "a '));
});

test('a collection gives all of its corrections, whatever its namespace prefix, CDATA and comments', () => {
  const xml = formatCdl([warm, dark], { format: 'cdl' });
  expect(parseCdlCollection(xml)).toEqual([warm, dark]);
  const dressed = xml
    .replace(/<(\/?)(?=[A-Z])/g, '<$1asc:')
    .replace('xmlns=', 'xmlns:asc=')
    .replace('0.5 0.5', '<![CDATA[0.5]]> <!-- red -->0.5');
  expect(parseCdlCollection(dressed)).toEqual([warm, dark]);
});

test("a file's clamping is the transform's to choose", async () => {
  const src = join(newFolder(), 'a.cc');
  writeFileSync(src, formatCdl({ type: 'cdl', slope: 4, power: 2 }));
  expect([
    await colorThrough({ type: 'file', src }, [0.5]),
    await colorThrough({ type: 'file', src, cdlStyle: 'asc' }, [0.5]),
  ]).toEqual([[4], [1]]);
});

test('a collection used without a valid id says so', async () => {
  const src = join(newFolder(), 'a.ccc');
  writeFileSync(src, formatCdl([warm, dark]));
  const using = (cccId?: string) => createProcessor({ type: 'file', src, cccId });
  await expect(using('other')).rejects.toEqual(failure('ERR_TRANSFORM', /cccid/i));
  // With no id at all, OpenColorIO 2.1 refuses, and 2.5 takes the first correction.
  const grey = [0.5, 0.5, 0.5];
  if (ocioCatalog().minorVersion < 2) await expect(using()).rejects.toEqual(failure('ERR_TRANSFORM', /cccid/i));
  else expect((await using()).applyColor(grey)).toEqual(near(await colorThrough(warm, grey)));
});

test.each([
  [
    '<ColorCorrection>\n<SOPNode>\n<Slope>1 1</Slope></SOPNode></ColorCorrection>',
    'ERR_LUT_PARSE',
    ':3: this needs 3 numbers, found 2',
  ],
  [
    '<ColorCorrection>\n<SOPNode><Slope>1 1 1</Slope></SOPNode></ColorCorrection>',
    'ERR_LUT_PARSE',
    ':2: SOPNode has no Offset',
  ],
  [
    '<ColorCorrection><SatNode><Saturation>-1</Saturation></SatNode></ColorCorrection>',
    'ERR_OUT_OF_RANGE',
    'cdl.saturation',
  ],
  ['<ColorCorrection>\n<SOPNode>', 'ERR_LUT_PARSE', 'not well-formed'],
  ['<html/>', 'ERR_LUT_PARSE', 'no ColorCorrection'],
  ['', 'ERR_LUT_PARSE', 'not well-formed'],
])('faulty XML %# names its fault', (xml, code, message) => {
  expect(() => parseCdl(xml)).toThrow(failure(code, message));
});

test('an element that OpenColorIO would pass over in silence is reported', () => {
  const onWarning = jest.fn();
  const { saturation } = parseCdl('<ColorCorrection><ASC_SAT><Saturation>0</Saturation></ASC_SAT></ColorCorrection>', {
    onWarning,
  });
  expect([saturation, onWarning.mock.calls]).toEqual([1, [[expect.stringContaining('rename it SatNode')]]]);
});

test('what a CDL file cannot hold is refused', () => {
  expect(() => formatCdl({ ...warm, direction: 'inverse' })).toThrow(failure('ERR_TRANSFORM', 'inverse'));
  expect(() => formatCdl([warm, dark], { format: 'cc' })).toThrow(failure('ERR_INVALID_VALUE', 'one correction'));
  expect(() => formatCdl({ ...warm, id: '\x07' })).toThrow(failure('ERR_INVALID_VALUE', 'control characters'));
});

describeWithExternal("other people's CDL files", () => {
  test.each([
    ...['cdl_test1.cc', 'cdl_test_ASC_SAT.cc', 'cdl_test_SATNode.cc'].map((name) => [name, 0] as const),
    ...['cdl_test1.ccc', 'cdl_test1.cdl'].flatMap((name) => [0, 1, 2, 3, 4].map((index) => [name, index] as const)),
  ])('%s, correction %i, reads as OpenColorIO reads it', async (name, id) => {
    const [src, onWarning] = [externalFile(name), jest.fn()];
    expect(await colorThrough(await readCdl(src, { id, onWarning }), [0.1, 0.3, 0.2])).toEqual(
      await colorThrough({ type: 'file', src, cccId: id }, [0.1, 0.3, 0.2], { onWarning }),
    );
  });
});
