// Each shot gets its own CDL.
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { bakeFile, formatCdl, gradeFiles, gradeImage, planGrade, readImage } from '../../lib';
import { useFolders } from '../support/files';
import { codes, graded, pixelAt, still } from './support';

const newFolder = useFolders();
const SH010 = codes(154, 128, 103);
const SH020 = codes(107, 128, 148);

async function gradeShots(cdl: string | Uint8Array, cdlId?: string, input = still('shots')) {
  const warnings: string[] = [];
  const { files } = await gradeFiles(input, {
    cdl,
    cdlId,
    output: newFolder(),
    onWarning: (text) => warnings.push(text),
  });
  const results = await Promise.all(
    files.map(async ({ output, error }) => error?.code ?? pixelAt(await readImage(output!))),
  );
  return { files, results, warnings };
}

test('without an id every shot gets the first correction, with a warning; with auto each gets its own', async () => {
  expect(await gradeShots(still('shots.ccc'))).toMatchObject({
    results: [SH010, SH010],
    warnings: [expect.any(String)],
  });
  for (const cdl of [still('shots.ccc'), readFileSync(still('shots.ccc'))])
    expect(await gradeShots(cdl, 'auto')).toMatchObject({ results: [SH010, SH020], warnings: [] });
  const { files } = await planGrade(still('shots'), { cdl: still('shots.ccc'), cdlId: 'auto' });
  expect(files.map(({ steps }) => steps![0].description)).toEqual(['apply the CDL sh010', 'apply the CDL sh020']);
});

test.each(['cut.edl', 'cut.ale'])('a shot that %s does not list fails, and the other is graded', async (name) => {
  const { files, results } = await gradeShots(still(name), 'auto');
  expect(results).toEqual([SH010, 'ERR_UNKNOWN_NAME']);
  expect(existsSync(files[1].output!)).toBe(false);
});

test('a name that fits two corrections fails', async () => {
  const both = join(newFolder(), 'sh010_sh020.png');
  copyFileSync(still('shots/sh010.png'), both);
  expect((await gradeShots(still('shots.ccc'), 'auto', both)).results).toEqual(['ERR_INVALID_VALUE']);
});

test('an index among numbered ids still counts from 0, with a warning', async () => {
  const { first, warnings } = await graded(newFolder(), still('shots/sh010.png'), 'a.png', {
    cdl: still('num.ccc'),
    cdlId: '1',
  });
  expect([first, warnings]).toEqual([SH020, [expect.stringContaining('002')]]);
});

test('auto is refused where there is no file name, unless a correction has that very id', async () => {
  const options = { cdl: still('shots.ccc'), cdlId: 'auto' };
  const bytes = readFileSync(still('shots/sh020.png'));
  await expect(gradeImage(bytes, options)).rejects.toThrow("needs an input file's name");
  await expect(bakeFile(join(newFolder(), 'a.cube'), options)).rejects.toThrow("needs an input file's name");
  const cdl = Buffer.from(
    formatCdl([
      { type: 'cdl', id: 'sh020' },
      { type: 'cdl', id: 'auto', slope: 0.5 },
    ]),
  );
  expect(pixelAt((await gradeImage(bytes, { cdl, cdlId: 'auto' })).image)).toEqual(codes(64, 64, 64));
});
