import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { readImage, writeImage } from '../../lib';
import { drawStrip } from '../../lib/analysis/pictures';
import { swatchLines } from '../../lib/cli/swatches';
import { bytesImage, pixelAt } from '../analysis/support';
import { tristim } from '../support/cli';
import { fixture, useFolders } from '../support/files';
import { testOnUnix } from '../support/systems';

const newFolder = useFolders();
const [NAVY, GOLD] = [
  [0x31, 0x37, 0x88],
  [0xff, 0xcc, 0],
];

/** A folder with flag.png: a gold square on a quarter of a navy field. */
async function withFlag() {
  const cwd = newFolder();
  await writeImage(
    join(cwd, 'flag.png'),
    bytesImage(160, 160, (x, y) => (x >= 40 && x < 120 && y >= 40 && y < 120 ? GOLD : NAVY)),
  );
  return { cwd };
}

test('palette prints swatches, CSS or JSON, and draws a strip', async () => {
  const place = await withFlag();
  const run = async (...flags: string[]) => (await tristim(['palette', 'flag.png', ...flags], place)).stdout;
  expect(await run('-o', 'strip.png')).toBe('#313788  75.0%\n#ffcc00  25.0%\n');
  const strip = await readImage(join(place.cwd, 'strip.png'));
  expect([0, 590, 610, 799].map((x) => [...pixelAt(strip, x, 99)])).toEqual([NAVY, NAVY, GOLD, GOLD]);
  expect(await run('--prefix', 'flag')).toBe(
    ':root {\n  --flag-1: #313788;\n  --flag-1-text: #ffffff;\n  --flag-2: #ffcc00;\n  --flag-2-text: #000000;\n}\n',
  );
  expect(JSON.parse(await run('--json'))[1]).toEqual({ color: GOLD, hex: '#ffcc00', share: 0.25 });
});

test("an EXR's linear light is encoded before it is measured", async () => {
  const cwd = newFolder();
  await writeImage(join(cwd, 'gray.exr'), { data: new Float32Array(3).fill(0.18), width: 1, height: 1, channels: 3 });
  expect((await tristim(['palette', 'gray.exr'], { cwd })).stdout).toBe('#767676 100.0%\n');
});

test("an EXR's highlights make one white swatch", async () => {
  const cwd = newFolder();
  const data = Float32Array.of(0.18, 2, 50, 900);
  await writeImage(join(cwd, 'sun.exr'), { data, width: 4, height: 1, channels: 1 });
  expect((await tristim(['palette', 'sun.exr'], { cwd })).stdout).toBe('#ffffff  75.0%\n#767676  25.0%\n');
});

test('an EXR that a command writes holds linear light', async () => {
  const place = await withFlag();
  const runs = [
    ['palette', 'flag.png'],
    ['segment', 'flag.png', '--rect', '20,20,120,120'],
    ['segment', 'flag.png', '--marker-radius', '5'],
  ];
  await Promise.all(runs.map((args, i) => tristim([...args, '-o', `${i}.exr`], place)));
  const [strip, cut, regions] = await Promise.all(runs.map((_, i) => readImage(join(place.cwd, `${i}.exr`))));
  // Gold's green of 0xcc is 0.8, and ((0.8 + 0.055) / 1.055) ** 2.4 is 0.6038.
  for (const pixel of [pixelAt(strip, 799, 0), pixelAt(cut, 80, 80), pixelAt(regions, 80, 80)])
    expect(pixel[1]).toBeCloseTo(0.6038, 1);
});

test('a terminal gets its own kind of colour, and a strip shows the rarest swatch', () => {
  const swatches = [
    { color: NAVY, hex: '#313788', share: 1 },
    { color: GOLD, hex: '#ffcc00', share: 1e-9 },
  ];
  expect(swatchLines(swatches, 24)).toContain('\x1b[38;2;255;204;0m██');
  expect(swatchLines(swatches, 8)).toContain('\x1b[38;5;220m██');
  expect([...pixelAt(drawStrip(swatches), 797, 0)]).toEqual(GOLD);
});

test('segment paints regions, or cuts the subject out', async () => {
  const place = await withFlag();
  const { stdout } = await tristim(
    ['segment', 'flag.png', '-o', 'regions.png', '--marker-radius', '5', '--json'],
    place,
  );
  expect(JSON.parse(stdout)).toMatchObject({ regions: [{ label: 0 }, { label: 1 }], edges: [{ a: 0, b: 1 }] });
  const regions = await readImage(join(place.cwd, 'regions.png'));
  expect([...pixelAt(regions, 80, 80)]).toEqual(JSON.parse(stdout).regions[1].mean.map(Math.round));

  const cut = await tristim(['segment', 'flag.png', '-o', 'cut.png', '--rect', '20,20,120,120'], place);
  expect(cut.stdout).toBe('cut.png: the subject covers 25.0%\n');
  const subject = await readImage(join(place.cwd, 'cut.png'));
  expect([...pixelAt(subject, 40, 40), ...pixelAt(subject, 39, 40)]).toEqual([...GOLD, 255, 0, 0, 0, 0]);
});

test('wrong usage exits with 2, and not even --force replaces the input', async () => {
  const place = await withFlag();
  const runs = await Promise.all(
    [
      ['segment', 'flag.png', '-o', 'cut.jpg', '--method', 'grabcut'],
      ['segment', 'flag.png', '-o', 'cut.png', '--mask', '--base-ratio', '0.3'],
      ['palette', 'flag.png', '--prefix', 'a;b'],
      ['segment', 'flag.png', '-o', 'cut.png', '--rect', '0,0,0,9'],
      ['analyze', 'flag.png', '--html', 'flag.png', '--force'],
    ].map((args) => tristim(args, place)),
  );
  expect(runs.map(({ status }) => status)).toEqual([2, 2, 2, 2, 1]);
  expect(runs[4].stderr).toContain('also an input');
});

testOnUnix("the report holds every section and both pictures, and a file's name stays text", async () => {
  const cwd = newFolder();
  copyFileSync(fixture('images', 'coffee.png'), join(cwd, '<b>&".png'));
  const { stdout } = await tristim(['analyze', '<b>&".png', '--html', 'report.html', '--json'], { cwd });
  const { palette, regions, edges, pairs } = JSON.parse(stdout);
  const page = readFileSync(join(cwd, 'report.html'), 'utf8');
  expect(page).toContain('<h1>&#60;b&#62;&#38;&#34;.png</h1>');
  expect(page).not.toMatch(/<b>&"|<script|https?:|NaN|undefined/);
  expect(page.match(/(?<=<h2>)[^<]+/g)).toEqual(['Theme', 'Palette', 'Histograms', 'WCAG pairs', 'Regions']);
  for (const { hex } of palette) expect(page).toContain(`<code>${hex}</code>`);
  expect([regions.length, pairs.length]).toEqual([13, 28]);
  expect([page.match(/<circle/g)!.length, page.match(/<line /g)!.length]).toEqual([13, edges.length]);
  for (const source of page.match(/(?<=src=")[^"]+/g)!) {
    expect(await readImage(Buffer.from(source.split(',')[1], 'base64'))).toMatchObject({ width: 300, height: 200 });
  }
});

test('a large grey picture with alpha is measured whole, and segmented at a smaller size', async () => {
  const cwd = newFolder();
  await writeImage(
    join(cwd, 'wide.png'),
    bytesImage(1920, 80, (x) => (x < 961 ? [255, 0] : [60, 255])),
    { depth: 'uint16' },
  );
  const { stdout } = await tristim(['analyze', 'wide.png', '--html', 'report.html'], { cwd });
  expect(stdout).toContain('1920×80, 16-bit grey and alpha; 959×80 at 961, 0');
  expect(readFileSync(join(cwd, 'report.html'), 'utf8')).toMatch(
    /1 region and 0 borders, by watershed at 960×40[^]*#3c3c3c/,
  );
});

test('a segment size of the whole image is wrong usage', async () => {
  const result = await tristim(['segment', 'photo.png', '-o', 'regions.png', '--min-segment-size', '1']);
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('under 1') });
});
