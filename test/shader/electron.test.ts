// Electron is not installed, so a stand-in connects the example's three parts. The page runs in Chromium.
import { join } from 'node:path';

import * as tristim from '../../lib';
import { describeWithChromium, useChromium } from '../support/browser';
import { fixture, root } from '../support/files';
import { maxDifference } from '../support/images';

const folder = join(root, 'examples', 'electron');
const picture = fixture('images', 'coffee.png');

delete process.env.OCIO;

/** Returns what the preload script exposes to the page. */
function startMainProcess() {
  const handlers = new Map<string, (...args: unknown[]) => unknown>();
  let exposed: Record<string, (...args: unknown[]) => unknown>;
  const electron = {
    app: { on: () => undefined, whenReady: () => new Promise(() => undefined) },
    dialog: { showOpenDialog: async () => ({ canceled: false, filePaths: [picture] }) },
    ipcMain: { handle: handlers.set.bind(handlers) },
    ipcRenderer: { invoke: (channel: string, ...args: unknown[]) => handlers.get(channel)({}, ...args) },
    contextBridge: { exposeInMainWorld: (_name: string, calls: typeof exposed) => (exposed = calls) },
  };
  jest.doMock('electron', () => electron, { virtual: true });
  jest.doMock('tristim', () => tristim, { virtual: true });
  for (const name of ['main.cjs', 'preload.cjs']) jest.requireActual(join(folder, name));
  return exposed;
}

describeWithChromium('the Electron example', () => {
  const browser = useChromium();

  test('shows a picture through the chosen view, at the chosen exposure', async () => {
    const { image } = await tristim.gradeImage(picture, { view: 'ACES 2.0 SDR', exposure: 1 });
    const page = await browser().newPage();
    for (const [name, call] of Object.entries(startMainProcess())) await page.exposeFunction(name, call);
    await page.addInitScript('window.engine = window');
    await page.route('**/*', (route) => {
      const name = new URL(route.request().url()).pathname;
      return route.fulfill({ path: join(folder, name.replace('/node_modules/tristim', '../..')) });
    });
    await page.goto('http://localhost/index.html');
    await page.addStyleTag({
      content: `header { height: 40px } canvas { flex: none; width: ${image.width}px; height: ${image.height}px }`,
    });
    await page.click('button');
    await page.selectOption('select', 'ACES 2.0 SDR');
    await page.fill('input', '1');

    let difference = Infinity;
    for (const end = Date.now() + 30_000; difference > 1 && Date.now() < end;) {
      const shown = await tristim.readImage(await page.locator('canvas').screenshot(), { channels: 3 });
      difference = maxDifference(shown.data, image.data);
    }
    expect(difference).toBeLessThanOrEqual(1);
  });
});
