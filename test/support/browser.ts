import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

import type { Browser } from 'playwright-core';

export function findProgram(...names: string[]) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}

const chromiumPath = process.env.CHROMIUM ?? findProgram('chromium', 'chromium-browser', 'google-chrome');

export const describeWithChromium = chromiumPath ? describe : describe.skip;

/** Call inside `describeWithChromium`. It renders in software, and stays off the network. */
export function useChromium() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await jest.requireActual<typeof import('playwright-core')>('playwright-core').chromium.launch({
      executablePath: chromiumPath,
      args: [
        '--use-angle=swiftshader',
        '--enable-unsafe-swiftshader',
        '--disable-quic',
        '--no-first-run',
        '--disable-background-networking',
        '--disable-component-update',
        '--disable-sync',
      ],
    });
  });
  afterAll(() => browser?.close());
  return () => browser;
}
