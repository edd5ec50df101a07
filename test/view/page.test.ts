// Uses the viewer's page as a person would, and compares the screen with what the command writes.
import { execFileSync } from 'node:child_process';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import type { Page } from 'playwright-core';

import { gradeFiles, gradeImage, readImage, writeImage } from '../../lib';
import { describeWithChromium, useChromium } from '../support/browser';
import { fixture, useFolders } from '../support/files';
import { makeImage, maxDifference } from '../support/images';
import { gainCube } from '../transform/support';
import { onScreen, runInShell, runViewer, settled } from './support';

const newFolder = useFolders();
const SIZE = { width: 300, height: 200 };
const flat = (level: number) => makeImage(8, 8, 3, 'uint8', () => level / 255);

describeWithChromium('the page', () => {
  const browser = useChromium();
  let page: Page;
  let stop: () => Promise<unknown>;
  let faults: string[];

  async function open(folder: string, ...args: string[]) {
    const viewer = await runViewer([...args, '--no-open'], folder);
    stop = viewer.stop;
    page = await browser().newPage({
      viewport: { width: 1000, height: 640 },
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('request', (request) => request.url().startsWith(new URL(viewer.url).origin) || faults.push(request.url()));
    await page.goto(viewer.url);
    await settled(page);
  }

  afterEach(async () => {
    await page.close();
    await stop();
    expect(faults).toEqual([]);
  });

  const click = (name: string) => page.getByRole('button', { name, exact: true }).click();
  const choose = (menu: string, label: string) => page.getByRole('combobox', { name: menu }).selectOption({ label });
  const slide = (name: string, value: number) => page.getByRole('slider', { name }).fill(String(value));
  const text = async (selector: string) => (await settled(page), page.textContent(selector));
  const cells = async (row: string) => (
    await settled(page),
    (await page.locator(`#${row} td`).allTextContents()).map(Number)
  );

  async function copyAndRun() {
    await click('Copy command');
    await page.getByText('Copied').waitFor();
    return runInShell(await page.evaluate(() => navigator.clipboard.readText()));
  }

  test('the copied command and the downloaded LUT give what is on the screen', async () => {
    const folder = newFolder();
    const name = `<img src=x> "it's" $HOME.exr`;
    await gradeFiles(fixture('images', 'coffee.png'), { output: join(folder, name) });
    copyFileSync(fixture('images', 'chelsea.png'), join(folder, 'reference.png'));
    writeFileSync(join(folder, 'warm.cube'), gainCube([1, 0.9, 0.7]));
    await open(folder, name, '--match', 'reference.png', '--lut', 'warm.cube');
    expect(await text('h1')).toBe(name);

    await click('1:1');
    await slide('Match strength', 0.6);
    await slide('LUT strength', 0.5);
    await choose('Look', 'ACES 1.3 Gamut Compression');
    await choose('Display', 'Rec.1886');
    await choose('View', 'ACES 2.0 SDR');
    await slide('Exposure', 0.5);
    await settled(page);
    const asked: string[] = [];
    page.on('request', (request) => asked.push(new URL(request.url()).pathname));
    await slide('Exposure', 1.25);
    await click('After');
    const after = await onScreen(page, SIZE);
    expect(asked).toEqual(['/command']);
    const written = await readImage(await copyAndRun(), { icc: 'keep', depth: 'uint8' });
    expect(maxDifference(after.data, written.data)).toBeLessThanOrEqual(1);

    await click('Before');
    const before = await onScreen(page, SIZE);
    const ungraded = await gradeImage(join(folder, name), { display: 'Rec.1886', view: 'ACES 2.0 SDR', depth: 8 });
    expect(maxDifference(before.data, ungraded.image.data)).toBeLessThanOrEqual(1);

    const [download] = await Promise.all([page.waitForEvent('download'), click('Download LUT')]);
    const lut = join(folder, 'saved.cube');
    await download.saveAs(lut);
    expect(download.suggestedFilename()).toMatch(/\.cube$/);
    const { image } = await gradeImage(join(folder, name), { lut, to: 'Raw', depth: 8, onWarning: () => undefined });
    // A baked LUT is coarse at the edge of the gamut, so only its mean error is small.
    const total = Array.from(image.data).reduce((sum, code, i) => sum + Math.abs(code - after.data[i]), 0);
    expect(total / image.data.length).toBeLessThan(1);
  });

  test('the wipe, the values, the scopes, zooming and panning follow the pointer and the keys', async () => {
    const folder = newFolder();
    await writeImage(
      join(folder, 'ramp.png'),
      makeImage(250, 100, 3, 'uint8', (x, y, c) => [x, y, 200][c] / 255),
    );
    writeFileSync(join(folder, 'half.cube'), gainCube([1, 1, 0.5]));
    await open(folder, 'ramp.png', '--lut', 'half.cube');
    const blueAt = async (...columns: number[]) => {
      const { data } = await onScreen(page, { width: 250, height: 100 });
      return columns.map((x) => data[3 * x + 2]);
    };
    const stage = await page.locator('#stage').boundingBox();
    const [middleX, middleY] = [stage.x + stage.width / 2, stage.y + stage.height / 2];
    const drag = async (from: number, to: number) => {
      await page.mouse.move(middleX + from, middleY);
      await page.mouse.down();
      await page.mouse.move(middleX + to, middleY, { steps: 2 });
      await page.mouse.up();
    };

    await page.keyboard.press('1');
    expect(await blueAt(100, 150)).toEqual([200, 100]);
    await drag(0, 60);
    expect(await blueAt(150, 200)).toEqual([200, 100]);
    await page.getByRole('slider', { name: 'Wipe' }).press('Home');
    expect(await blueAt(0)).toEqual([100]);
    await page.keyboard.press('w');
    await page.keyboard.press('r');
    expect(await blueAt(30, 220)).toEqual([30, 220]);
    await page.keyboard.press('r');

    await page.mouse.move(middleX - 100, middleY);
    expect(await cells('after-codes')).toEqual([25, expect.any(Number), 100, 255]);
    expect((await cells('before-values'))[2]).toBeCloseTo(200 / 255, 3);
    await drag(-100, -70);
    await page.mouse.move(middleX, middleY);
    expect((await cells('after-codes'))[0]).toBe(95);
    await page.mouse.wheel(0, -150);
    await page.getByText('141%').waitFor();
    await page.keyboard.press('+');
    expect(await text('#zoom')).toBe('200%');
    await page.keyboard.press('f');
    await settled(page);
    expect(await page.getAttribute('#fit', 'aria-pressed')).toBe('true');

    const scopes = () =>
      page.$$eval('aside canvas', (canvases: HTMLCanvasElement[]) => canvases.map((each) => each.toDataURL()));
    const graded = await scopes();
    await page.keyboard.press('\\');
    expect(await text('#badge')).toBe('Before');
    expect((await scopes()).map((scope, i) => scope === graded[i])).toEqual([false, false, false]);
    await page.keyboard.press(']');
    expect(await text('#exposure-value')).toBe('+0.25');
    await page.keyboard.press('?');
    expect(await page.getByRole('dialog').isVisible()).toBe(true);
  });

  test('it steps through a sequence, a video and layers, and gets past a damaged file', async () => {
    const folder = newFolder();
    for (const number of [11, 12, 14]) await writeImage(join(folder, `f.${number}.png`), flat(10 * number));
    const source = ['-f', 'lavfi', '-i', 'color=size=16x16:rate=10:duration=0.4,geq=16+N*73:128:128'];
    execFileSync('ffmpeg', ['-v', 'error', ...source, '-c:v', 'ffv1', join(folder, 'clip.mkv')]);
    writeFileSync(join(folder, 'broken.png'), 'no picture');
    await open(folder, 'f.##.png', 'clip.mkv', 'broken.png', fixture('stills', 'aov.exr'));
    const shown = async () => [await text('#frame-number'), (await cells('after-codes'))[0]];

    expect(await shown()).toEqual(['11', 110]);
    await click('Next frame');
    expect(await shown()).toEqual(['12', 120]);
    await page.keyboard.press('ArrowRight');
    expect(await shown()).toEqual(['14', 140]);

    await choose('File', 'clip.mkv');
    await settled(page);
    await page.locator('#stage').press('End');
    expect(await shown()).toEqual(['3', 255]);
    await slide('Frame', 1);
    expect(await shown()).toEqual(['1', 85]);
    await click('Play');
    await page.locator('#frame-number', { hasText: '0' }).waitFor();

    await page.keyboard.press('ArrowDown');
    expect(await text('#error')).toContain('broken.png');
    await page.keyboard.press('ArrowDown');
    await choose('Layer', 'diffuse');
    const { data } = await readImage(fixture('stills', 'aov.exr'), { layer: 'diffuse' });
    expect((await cells('source-values'))[0]).toBeCloseTo(data[0], 3);
    expect(await page.isVisible('#error')).toBe(false);
    expect((await readImage(await copyAndRun(), { depth: 'uint8' })).data[0]).toBe((await cells('after-codes'))[0]);
  });
});
