import { copyFileSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';

import { chromium } from 'playwright-core';
import { gradeFiles, readImage, startViewer, writeImage } from 'tristim';

import { figurePath } from './sheet';

const samples = join(__dirname, '..', '..', 'assets', 'samples');
const SOFTWARE_GPU = ['--use-angle=swiftshader', '--enable-unsafe-swiftshader'];
const OFFLINE = ['--disable-quic', '--disable-background-networking', '--disable-component-update', '--disable-sync'];

async function screenshotOf(url: string, executablePath: string): Promise<Buffer> {
  const browser = await chromium.launch({ executablePath, args: [...SOFTWARE_GPU, ...OFFLINE] });
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 760 } });
    await page.goto(url);
    await page.waitForSelector('#after-codes td');
    return await page.screenshot();
  } finally {
    await browser.close();
  }
}

/** A screenshot of the viewer. It needs `chromium` on PATH, or the path of a browser in $CHROMIUM. */
export async function drawViewer(): Promise<void> {
  const onPath = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, 'chromium'));
  const browser = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (browser === undefined) {
    console.warn('viewer.jpg is left as it is: there is no chromium');
    return;
  }
  const folder = mkdtempSync(join(tmpdir(), 'shots-'));
  const [render, match] = [join(folder, 'render.exr'), join(folder, 'reference.jpg')];
  const stopping = new AbortController();
  try {
    await gradeFiles(join(samples, 'chelsea.png'), { output: render });
    copyFileSync(join(samples, 'rocket.jpg'), match);
    const options = { match, strength: 0.7, exposure: 1, output: folder, format: 'png' } as const;
    const { url } = await startViewer(render, { ...options, signal: stopping.signal });
    const picture = await readImage(await screenshotOf(url, browser), { channels: 3 });
    await writeImage(figurePath('viewer.jpg'), picture, { force: true, quality: 88 });
  } finally {
    stopping.abort();
    rmSync(folder, { recursive: true, force: true });
  }
}
