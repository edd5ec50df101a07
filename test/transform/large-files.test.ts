import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

import {
  applyTransform,
  type CdlTransform,
  createProcessor,
  exportTransform,
  formatCdl,
  parseConfig,
  readCdl,
  readCdlCollection,
} from '../../lib';
import { runJob } from '../../lib/core/job';
import { root, useFolders } from '../support/files';
import { noiseImage } from '../support/images';
import { failure } from '../support/runtime';
import { colorThrough, configText, near, spaceText } from './support';

const folder = useFolders()();

function save(name: string, content: string | Buffer) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

function cube(size: number, entry: (r: number, g: number, b: number) => number[]) {
  const rows = Array.from({ length: size ** 3 }, (_, i) => {
    const [r, g, b] = [i, i / size, i / size ** 2].map((index) => (Math.floor(index) % size) / (size - 1));
    return entry(r, g, b)
      .map((value) => value.toFixed(7))
      .join(' ');
  });
  return `LUT_3D_SIZE ${size}\n${rows.join('\n')}\n`;
}

const swapped = cube(21, (r, g, b) => [b / 2, r, g]);
const shots = Array.from({ length: 200 }, (_, i): CdlTransform => ({ type: 'cdl', id: `s${i}`, slope: i / 100 }));

describe('a plain cube', () => {
  const text = cube(5, (r, g, b) => [r ** 2 + 0.1 * g * b, 0.9 * g - 0.05, b ** 0.7 + 0.1 * r]);
  const isPlain = async (content: string) =>
    (await runJob('readPlainCube', { path: save('probe.cube', content) }, {})) !== undefined;

  test.each(
    (['default', 'nearest', 'linear', 'tetrahedral', 'best'] as const).flatMap((interpolation) =>
      (['forward', 'inverse'] as const).map((direction) => ({ interpolation, direction })),
    ),
  )("gives the bits of OpenColorIO's own reader with %j", async (fields) => {
    const image = noiseImage(200, 1, 3, 'float32');
    // Only the name .cube is read by us.
    const through = (name: string) => applyTransform(image, { type: 'file', src: save(name, text), ...fields });
    expect(await through('ours.cube')).toEqual(await through('theirs.cube.txt'));
  });

  test('is read under a version 1 config too', async () => {
    save('v1.cube', swapped);
    const space = spaceText('b', '!<FileTransform> {src: v1.cube, interpolation: linear}');
    const config = await parseConfig(configText(space, '', '1'), { workingDir: folder });
    expect(await colorThrough({ type: 'colorSpace', src: 'lin', dst: 'b' }, [0.1, 0.2, 0.8], { config })).toEqual(
      near([0.4, 0.1, 0.2]),
    );
  });

  test('may have a title, comments, a mark and Windows line ends, but nothing that changes its meaning', async () => {
    const plain = `\uFEFFTITLE "a"\n# b\nDOMAIN_MIN 0 0 0\nDOMAIN_MAX 1.0 1.0 1.0\n\n${text}`;
    expect([await isPlain(plain), await isPlain(plain.replaceAll('\n', '\r\n').trimEnd())]).toEqual([true, true]);
    for (const other of [
      `DOMAIN_MAX 2 2 2\n${text}`,
      `# old Mac\rDOMAIN_MAX 2 2 2\n${text}`,
      `${text}DOMAIN_MAX 2 2 2`,
      `LUT_IN_VIDEO_RANGE\n${text}`,
      `LUT_3D_SIZE 4\n${text}`,
      `${text}0 0 0`,
      `${text}# ${'x'.repeat(2000)}\n0 0 0\n`,
      text.slice(0, -30),
      text.replace('0.0000000', 'inf'),
      text.replace('0.0000000 -', '0.0000000-'),
      text.replace('0.0000000', '0,5'),
    ])
      expect([other, await isPlain(other)]).toEqual([other, false]);
  });
});

describe('a file too long to check on the event loop', () => {
  test('is mended and refused as a short one is, however many are read at once', async () => {
    const onWarning = jest.fn();
    const through = (name: string, content: string | Buffer) =>
      colorThrough({ type: 'file', src: save(name, content) }, [0.1, 0.2, 0.8], { onWarning });
    await Promise.all([
      expect(through('commas.cube', swapped.replaceAll('.', ','))).resolves.toEqual(near([0.4, 0.1, 0.2])),
      expect(through('wide.cube', Buffer.from(`TITLE Dusk\n${swapped}`, 'utf16le'))).resolves.toEqual(
        near([0.4, 0.1, 0.2]),
      ),
      through(
        'old.cc',
        `<ColorCorrection>\n<ASC_SAT />${' '.repeat(200_000)}<SatNode><Saturation>1</Saturation></SatNode></ColorCorrection>`,
      ),
      expect(through('long.cube', `${swapped}0 0\n`)).rejects.toEqual(
        failure('ERR_LUT_PARSE', 'long.cube:9263: this needs 3 numbers'),
      ),
    ]);
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('old.cc:2: ASC_SAT')]]);
  });

  test('can be given up without disturbing another', async () => {
    const path = save('shots.ccc', formatCdl(shots));
    for (const delay of [0, 5, 20]) {
      const controller = new AbortController();
      const kept = readCdl(path, { id: 's150' });
      const dropped = createProcessor(
        { type: 'file', src: save(`dropped${delay}.cube`, swapped.replaceAll('.', ',')) },
        { signal: controller.signal },
      );
      if (delay === 0) controller.abort();
      else setTimeout(() => controller.abort(), delay);
      const outcome = await dropped.then(
        () => 'done',
        (error) => error.code,
      );
      // A quick machine may finish first.
      expect(delay === 0 ? ['ABORT_ERR'] : ['ABORT_ERR', 'done']).toContain(outcome);
      expect((await kept).slope).toEqual([1.5, 1.5, 1.5]);
    }
    expect((await readCdlCollection(path)).map(({ id }) => id)).toEqual(shots.map(({ id }) => id));
  });

  test.each([
    ['on a thread, which lets the process end', '', false],
    ['where no thread can start', "require('worker_threads').Worker = class { constructor() { throw 0; } };", true],
  ])('is read %s', (_, prelude, parsedHere) => {
    const config = save('newer.ocio', configText(spaceText('b', '!<CDLTransform> {sat: 0,5}')));
    const script = `${prelude}
      const { loadConfig, readCdl } = require(${JSON.stringify(root)});
      Promise.all([loadConfig(process.argv[1]), readCdl(process.argv[2], { id: 50 })]).then(([{ warnings }, { slope }]) => {
        const loaded = (name) => Object.keys(require.cache).some((path) => path.split(/[\\\\/]/).includes(name));
        console.log(JSON.stringify([warnings, slope[0], loaded('yaml'), loaded('sax')]));
      });`;
    const output = execFileSync(process.execPath, ['-e', script, config, save('shots.ccc', formatCdl(shots))]);
    expect(JSON.parse(output.toString())).toEqual([['line 13: 0,5 is read as 0.5'], 0.5, parsedHere, parsedHere]);
  });
});

test('every number of a long inline LUT is checked and kept', async () => {
  const values = Array.from({ length: 100_001 }, (_, i) => (i / 100_000) ** 2);
  const lut = { type: 'lut1d', values, channels: 1 } as const;
  expect(await colorThrough(lut, [0.1, 0.5, 1])).toEqual(near([0.01, 0.25, 1]));
  values[100_000] = 2;
  expect(await colorThrough(lut, [1])).toEqual([2]);
  values[99_999] = NaN;
  await expect(createProcessor(lut)).rejects.toEqual(failure('ERR_OUT_OF_RANGE', 'lut1d.values[99999]'));
});

test('a long export keeps characters that lie across its pieces', async () => {
  const description = 'é日'.repeat(250_000);
  expect((await exportTransform({ type: 'cdl', description }, 'cc')).includes(description)).toBe(true);
});
