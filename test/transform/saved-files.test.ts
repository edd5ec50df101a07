import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { createProcessor, exportTransform, loadConfig, parseConfig, readCdl, type Transform } from '../../lib';
import { cliPath } from '../support/cli';
import { useFolders } from '../support/files';
import { failure } from '../support/runtime';
import { colorThrough, configText, cubeRows, near, spaceText } from './support';

const newFolder = useFolders();
const COLOR = [0.5, 0.5, 0.5];
const GRADED = [0.375, 0.25, 0.625];
const ROWS = cubeRows([0.75, 0.5, 1.25]).join('\n');
const CUBE = `# Dämmerung\nLUT_3D_SIZE 2\n${ROWS}\n`;
const CC = `<?xml version="1.0" encoding="UTF-8"?>
<ColorCorrection id="a">
  <SOPNode>
    <Description>Dämmerung</Description>
    <Slope>0.75 0.5 1.25</Slope>
    <Offset>0 0 0</Offset>
    <Power>1 1 1</Power>
  </SOPNode>
  <SatNode><Saturation>1.0</Saturation></SatNode>
</ColorCorrection>
`;
const CLF = `<?xml version="1.0" encoding="UTF-8"?>
<ProcessList compCLFversion="3" id="Dämmerung">
  <Matrix inBitDepth="32f" outBitDepth="32f"><Array dim="3 3">0.75 0 0\n0 0.5 0\n0 0 1.25</Array></Matrix>
</ProcessList>
`;
const SPI1D = 'Version 1\nFrom 0.0 2.0\nLength 2\nComponents 3\n{\n0 0 0\n1.5 1.0 2.5\n}\n';

const CSP = `CSPLUTV100\n3D\n\n${'2\n0.0 1.0\n0.0 1.0\n'.repeat(3)}\n2 2 2\n${ROWS}\n`;

const withCommas = (text: string) => text.replace(/(?<!version=")(\d)\.(\d)/g, '$1,$2');

const ENCODINGS: Record<string, (text: string) => string | Buffer> = {
  'as it is': (text) => text,
  'with a UTF-8 mark': (text) => `\uFEFF${text}`,
  'in UTF-16': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'in big-endian UTF-16': (text) => Buffer.from(`\uFEFF${text.replace('UTF-8', 'UTF-16')}`, 'utf16le').swap16(),
  'in UTF-16 without a mark': (text) => Buffer.from(text, 'utf16le'),
  'in Latin-1': (text) => Buffer.from(text, 'latin1'),
  'with CR line ends': (text) => text.replaceAll('\n', '\r'),
  'with CRLF line ends': (text) => text.replaceAll('\n', '\r\n'),
  'with spaces at line ends': (text) => text.replaceAll('\n', '  \n'),
  'after blank lines': (text) => `\n\n${text}`,
  'without a final line end': (text) => text.trimEnd(),
  'with decimal commas': withCommas,
};

function save(name: string, content: string | Buffer) {
  const path = join(newFolder(), name);
  writeFileSync(path, content);
  return path;
}

async function expectGraded(name: string, content: string | Buffer) {
  const src = save(name, content);
  const onWarning = () => undefined;
  expect(await colorThrough({ type: 'file', src }, COLOR, { onWarning })).toEqual(near(GRADED));
  const config = await parseConfig(configText(spaceText('graded', `!<FileTransform> {src: "${name}"}`)), {
    workingDir: join(src, '..'),
  });
  expect(await colorThrough({ type: 'colorSpace', src: 'lin', dst: 'graded' }, COLOR, { config, onWarning })).toEqual(
    near(GRADED),
  );
  if (name.endsWith('.cc')) expect((await readCdl(src)).slope).toEqual([0.75, 0.5, 1.25]);
}

describe.each(Object.entries(ENCODINGS))('saved %s', (_, encode) => {
  test.each(Object.entries({ 'a.cube': CUBE, 'a.cc': CC, 'a.clf': CLF, 'a.spi1d': SPI1D, 'a.csp': CSP }))(
    '%s gives the same pixels, named directly or by a config',
    (name, text) => expectGraded(name, encode(text)),
  );

  test('a config gives the same pixels', async () => {
    const text = configText(spaceText('gräded', '!<CDLTransform> {slope: [0.75, 0.5, 1.25], sat: 1.0}'));
    const config = await loadConfig(save('config.ocio', encode(text)));
    expect(await colorThrough({ type: 'colorSpace', src: 'lin', dst: 'gräded' }, COLOR, { config })).toEqual(
      near(GRADED),
    );
  });
});

test.each(
  Object.entries({
    'comments after the size and the rows': `LUT_3D_SIZE 2 # small\n${ROWS.replaceAll('\n', ' # a row\n')}\n# the end\n`,
    'an unquoted title': `TITLE Dusk #2, 0,5 stops\n${CUBE}`,
    'a title after the rows': `${CUBE}TITLE "Dusk"\n`,
    "a title in Resolve's flavour": `TITLE "Dusk"\nLUT_3D_SIZE 2\nLUT_3D_INPUT_RANGE 0.0 1.0\n${ROWS}\n`,
    "a comment after the header in Resolve's flavour": `LUT_3D_SIZE 2\nLUT_3D_INPUT_RANGE 0 1\n# rows\n${ROWS}\n# end\n`,
    "both flavours' ranges": `LUT_3D_SIZE 2\nDOMAIN_MIN 0 0 0\nDOMAIN_MAX 1 1 1\nLUT_3D_INPUT_RANGE 0 1\n${ROWS}\n`,
    'the range of a table that is not there': `LUT_3D_SIZE 2\nLUT_1D_INPUT_RANGE 0 4\n${ROWS}\n`,
    'a decimal comma in its domain': `LUT_3D_SIZE 2\nDOMAIN_MAX 1,5 1,5 1,5\n${cubeRows([1.125, 0.75, 1.875]).join('\n').replace(/1\.13/g, '1.125').replace(/1\.88/g, '1.875')}\n`,
    'one decimal comma among points': CUBE.replace('0.75', '0,75'),
    'commas between its numbers': `LUT_3D_SIZE 2\n${ROWS.replaceAll(' ', ', ')}\n`,
    'lower-case keywords, tabs and indents': `  lut_3d_size\t2\n${ROWS.replaceAll(' ', '\t').replaceAll('\n', '\n  ')}\n`,
  }),
)('a cube with %s gives the same pixels', (_, text) => expectGraded('a.cube', text));

test('a config pasted with no-break spaces gives the same pixels', async () => {
  const text = configText(spaceText('b', '!<CDLTransform> {slope: [0.75, 0.5, 1.25]}'));
  const config = await parseConfig(text.replace(/^[ -]*(?:\w+: )?/gm, (start) => start.replaceAll(' ', '\u00a0')));
  expect(await colorThrough({ type: 'colorSpace', src: 'lin', dst: 'b' }, COLOR, { config })).toEqual(near(GRADED));
});

test('a warning is given each time that the file is used', async () => {
  const src = save('a.cc', CC.replace('</ColorCorrection>', '<ASC_SAT />$&'));
  const onWarning = jest.fn();
  for (let i = 0; i < 2; i++) await createProcessor({ type: 'file', src }, { onWarning });
  expect(onWarning.mock.calls).toEqual(Array(2).fill([expect.stringContaining('ASC_SAT is not an element')]));
});

describe.each([
  ['a 3D LUT', CUBE],
  ['a domain', `DOMAIN_MIN 0 -1 0\nDOMAIN_MAX 1 2 3\n${CUBE}`],
  ['curves', 'LUT_1D_SIZE 3\n0 0 0\n0.2 0.7 0.4\n1 1 1\n'],
  ['a shaper', `LUT_1D_SIZE 3\nLUT_1D_INPUT_RANGE 0 2\nLUT_3D_SIZE 2\n0 0 0\n\n0.2 0.7 0.4\n1 1 1\n${ROWS}\n`],
])('the video range flags scale around %s, as in Resolve', (_, text) => {
  const toVideo = (value: number) => (64 + 876 * value) / 1023;
  const toFull = (value: number) => (1023 * value - 64) / 876;

  test.each(['IN', 'OUT', 'IN OUT'])('%s', async (sides) => {
    const flags = sides.replace(/(\w+) ?/g, 'LUT_$1_VIDEO_RANGE\n');
    const plain = await createProcessor({ type: 'file', src: save('plain.cube', text) });
    const onWarning = jest.fn();
    const flagged = await createProcessor({ type: 'file', src: save('flagged.cube', flags + text) }, { onWarning });
    for (const color of [COLOR, [0, 1, 0.5], [-0.05, 1.05, 0.9]]) {
      const result = plain.applyColor(sides.includes('IN') ? color.map(toVideo) : color);
      expect(flagged.applyColor(color)).toEqual(near(sides.includes('OUT') ? result.map(toFull) : result));
    }
    expect(onWarning).not.toHaveBeenCalled();
  });
});

test('a CDL with a bare ampersand, and a table with comments, give the same pixels', async () => {
  await expectGraded('a.cc', CC.replace('Dämmerung', 'R&D'));
  await expectGraded('a.spi1d', SPI1D.replace('2.5', '2.5 # white'));
});

// Windows forbids double quotes in names.
const QUOTE = process.platform === 'win32' ? "'" : '"';

test.each(['LOOK.CUBE', 'look.cube.txt', `100% ${QUOTE}$HOME${QUOTE} $5.cube`, 'größe 日本.cube'])(
  'a LUT may be named %s',
  async (name) => {
    expect(
      await colorThrough({ type: 'file', src: save(name.replace('$HOME', '$NO_SUCH'), withCommas(CUBE)) }, COLOR),
    ).toEqual(near(GRADED));
  },
);

test.each([
  [
    'a.cube',
    CUBE.replace('0.75 0.00 0.00', '0.41 0.39'),
    'ERR_LUT_PARSE',
    'a.cube:4: this needs 3 numbers, found 2 in "0.41 0.39"',
  ],
  [
    'a.cube',
    CUBE.replace('0.75 0.00 0.00', '0,75,0,0'),
    'ERR_LUT_PARSE',
    /a\.cube:4: the commas in "0,75,0,0" could be/,
  ],
  ['a.cube', CUBE.replace('0.75 0.00 0.00', '1,023 0 0'), 'ERR_LUT_PARSE', /a\.cube:4: .*thousands/],
  ['a.cube', CUBE.replace('0.75 0.00 0.00', '0.75 nan 0'), 'ERR_LUT_PARSE', 'a.cube:4: "nan" is not a number'],
  ['a.cube', CUBE.replace('0.75 0.00 0.00', '0.75x 0 0'), 'ERR_LUT_PARSE', 'a.cube:4: "0.75x" is not a number'],
  ['a.cube', CUBE.slice(0, -15), 'ERR_LUT_PARSE', 'a.cube:9: the size calls for 8 rows, and there are 7'],
  ['a.cube', 'LUT_3D_SIZE 100000\n', 'ERR_LIMIT', 'a.cube:1: LUT_3D_SIZE 100000 is over the limit of 129'],
  ['a.cube', '', 'ERR_LUT_PARSE', 'a.cube: the file is empty'],
  ['a.spi3d', 'SPILUT 1.0\n3 3\n5000 5000 5000\n', 'ERR_LIMIT', 'a.spi3d'],
  ['a.spi1d', SPI1D.replace('1.5 1.0 2.5', '1,5,1,2'), 'ERR_LUT_PARSE', 'a.spi1d:7:'],
  ['a.3dl', '0 1,023\n0 0 0\n', 'ERR_LUT_PARSE', 'a.3dl:1:'],
  ['a.cc', CC.replace('0.75 0.5 1.25', '0,75,1,2'), 'ERR_LUT_PARSE', 'a.cc:5:'],
  ['a.clf', `\uFEFF${CLF.replace('</Matrix>', '</Matrx>')}`, 'ERR_LUT_PARSE', /a\.clf:5: /],
  ['a.csp', 'CSPLUTV100\n3D\nBEGIN METADATA\ncut', 'ERR_LUT_PARSE', 'a.csp:3: BEGIN METADATA has no END'],
  ['a.spi1d', SPI1D.replace('1.0 2.5', '1.0x 2.5'), 'ERR_LUT_PARSE', 'a.spi1d:7: "1.0x" is not a number'],
  ['a.lut', 'hello\n', 'ERR_LUT_PARSE', 'a.lut'],
])('faulty %s (%#) is refused with its place, named directly or by a config', async (name, text, code, message) => {
  const src = save(name, text);
  await expect(createProcessor({ type: 'file', src })).rejects.toEqual(failure(code, message));
  const config = await parseConfig(configText(spaceText('graded', `!<FileTransform> {src: ${name}}`)), {
    workingDir: join(src, '..'),
  });
  await expect(createProcessor({ type: 'colorSpace', src: 'lin', dst: 'graded' }, { config })).rejects.toEqual(
    failure(code, message),
  );
});

describe('commas in a config', () => {
  const through = async (transform: string, color: number[]) => {
    const config = await parseConfig(configText(spaceText('b', transform)));
    return [
      await colorThrough({ type: 'colorSpace', src: 'lin', dst: 'b' }, color, { config }),
      config.warnings.length,
    ];
  };

  test('are decimal where nothing else fits, and each is reported', async () => {
    expect(await through('!<CDLTransform> {sat: 0,5}', [1, 0, 0])).toEqual([near([0.6063, 0.1063, 0.1063]), 1]);
    expect(await through('!<LogTransform>\n      base: 2,5', [6.25])).toEqual([near([2]), 1]);
  });

  test('stay separators in lists written without spaces', async () => {
    expect(await through('!<MatrixTransform> {matrix: [2,0,0,0, 0,3,0,0, 0,0,4,0, 0,0,0,1]}', [1, 1, 1])).toEqual([
      [2, 3, 4],
      0,
    ]);
    expect(await through('!<AllocationTransform> {allocation: uniform, vars: [0,4]}', [1])).toEqual([[0.25], 0]);
  });

  test('are refused among the points of a curve, unless they pair them', async () => {
    const curve = (points: string) =>
      through(`!<GradingRGBCurveTransform> {style: log, master: {control_points: [${points}]}}`, [1]);
    await expect(curve('0, 0, 0,5, 0,6, 1, 1')).rejects.toEqual(failure('ERR_CONFIG', ':13:'));
    expect(await curve('0,0, 1,2')).toEqual([near([2]), 0]);
  });

  test('are refused by line where both readings fit', async () => {
    await expect(through('!<AllocationTransform> {allocation: lg2, vars: [-8,5, 5]}', [1])).rejects.toEqual(
      failure('ERR_CONFIG', ':13: [-8,5, 5] could be 3 numbers, or 2'),
    );
  });
});

(process.platform === 'linux' ? test : test.skip)(
  'a host that sets a decimal-comma C++ locale changes nothing',
  async () => {
    const source = `#include <locale>
struct Comma : std::numpunct<char> {
  char do_decimal_point() const override { return ','; }
  char do_thousands_sep() const override { return '.'; }
  std::string do_grouping() const override { return "\\3"; }
};
const std::locale previous = std::locale::global(std::locale(std::locale::classic(), new Comma));`;
    const library = join(newFolder(), 'locale.so');
    execFileSync('g++', ['-shared', '-fPIC', '-o', library, save('locale.cc', source)]);
    const config = save('config.ocio', configText(spaceText('b', '!<CDLTransform> {slope: [0.75, 0.5, 1.250]}')));
    const output = join(newFolder(), 'b.clf');
    const preload = [process.env.LD_PRELOAD, library].filter(Boolean).join(':');
    execFileSync(process.execPath, [cliPath, 'bake', '--config', config, '--from', 'lin', '--to', 'b', '-o', output], {
      env: { ...process.env, LD_PRELOAD: preload },
    });
    const baked: Transform = { type: 'file', src: output };
    expect(await colorThrough(baked, COLOR)).toEqual(near(GRADED));
    expect(await exportTransform(baked, 'clf')).toContain('1.25');
  },
);
