import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { promisify } from 'node:util';

import type { Page } from 'playwright-core';

import { readImage } from '../../lib';
import { cliPath } from '../support/cli';

delete process.env.OCIO;

/** Starts the built command, and waits for its address. */
export async function runViewer(args: string[], cwd: string, env: NodeJS.ProcessEnv = {}) {
  const child = spawn(process.execPath, [cliPath, 'view', ...args], { cwd, env: { ...process.env, OCIO: '', ...env } });
  let stderr = '';
  child.stderr.on('data', (chunk) => (stderr += chunk));
  const exited = once(child, 'close');
  const [line] = await Promise.race([once(child.stdout, 'data'), exited.then(() => Promise.reject(new Error(stderr)))]);
  const stop = async () => {
    child.kill('SIGINT');
    return { status: (await exited)[0], stderr };
  };
  return { url: String(line).trim(), stop };
}

/** Runs a copied command in a real shell, from another folder. Returns the path that it printed last. */
export async function runInShell(command: string) {
  const script = `tristim() { "$NODE" "$CLI" "$@"; }\n${command}`;
  const env = { ...process.env, OCIO: '', NODE: process.execPath, CLI: cliPath };
  const { stdout } = await promisify(execFile)('sh', ['-c', script], { cwd: '/', env });
  return stdout.trim().split('\n').at(-1);
}

/** Waits until the page has its frame and has painted it. */
export async function settled(page: Page) {
  await page.waitForSelector('#stage[aria-busy="false"]');
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
}

/** Returns the pixels that the screen shows of a picture that is centred at 100%. */
export async function onScreen(page: Page, { width, height }: { width: number; height: number }) {
  await settled(page);
  const stage = await page.locator('#stage').boundingBox();
  const x = Math.round(stage.x) + Math.round((Math.round(stage.width) - width) / 2);
  const y = Math.round(stage.y) + Math.round((Math.round(stage.height) - height) / 2);
  return readImage(await page.screenshot({ clip: { x, y, width, height } }), { channels: 3 });
}
