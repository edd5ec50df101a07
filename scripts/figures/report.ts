import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

import { readImage } from 'tristim';

import { writeSheet } from './sheet';

const root = join(__dirname, '..', '..');
const [WIDTH, HALF_HEIGHT] = [1200, 1410];
const HEADLESS = ['--headless', '--disable-gpu', '--disable-quic', '--no-first-run', '--hide-scrollbars'];
const OFFLINE = ['--disable-background-networking', '--disable-component-update', '--disable-sync'];

/** A screenshot of the report, in two columns. It needs `chromium` on PATH, or a browser named by $CHROMIUM. */
export async function drawReport(): Promise<void> {
  const browser = process.env.CHROMIUM ?? 'chromium';
  if (spawnSync(browser, ['--version']).error) {
    console.warn(`report.jpg is left as it is: there is no ${browser}`);
    return;
  }
  const folder = mkdtempSync(join(tmpdir(), 'tristim-figure-'));
  try {
    const [page, shot] = [join(folder, 'report.html'), join(folder, 'report.png')];
    execFileSync(process.execPath, ['dist/cli/main.js', 'analyze', 'assets/samples/coffee.png', '--html', page], {
      cwd: root,
    });
    // Chromium's sandbox does not start as root.
    const asRoot = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
    const places = [`--user-data-dir=${folder}`, `--window-size=${WIDTH},${2 * HALF_HEIGHT}`, `--screenshot=${shot}`];
    execFileSync(browser, [...HEADLESS, ...OFFLINE, ...asRoot, ...places, pathToFileURL(page).href], {
      stdio: 'ignore',
    });
    const whole = await readImage(shot, { channels: 3 });
    const middle = whole.data.length / 2;
    const halves = [whole.data.subarray(0, middle), whole.data.subarray(middle)];
    await writeSheet('report.jpg', [halves.map((data) => ({ ...whole, data, height: HALF_HEIGHT }))], [480, 564]);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
