import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { delimiter, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

import { startViewer, type Viewer } from '../../lib';
import { type FrameReply, unpack } from '../../lib/view/protocol';
import { tristim } from '../support/cli';
import { fixture, useFolders } from '../support/files';
import { failure } from '../support/runtime';
import { runViewer } from './support';

const newFolder = useFolders();
const [shot, other] = ['coffee.png', 'chelsea.png'].map((name) => fixture('images', name));
const FIRST_FRAME = { clip: 0, position: 0, settings: {}, held: [] };

function ask(url: string, path: string, { body, headers }: { body?: unknown; headers?: Record<string, string> } = {}) {
  const { hostname, port, search } = new URL(url);
  const options = {
    hostname,
    port,
    path: path.replace('TOKEN', search),
    method: body ? 'POST' : 'GET',
    headers,
    agent: false,
  };
  return new Promise<{ status: number; bytes: Buffer; policy: unknown }>((resolve, reject) => {
    request(options, async (response) => {
      const bytes = Buffer.concat(await response.toArray());
      resolve({ status: response.statusCode, bytes, policy: response.headers['content-security-policy'] });
    })
      .on('error', reject)
      .end(typeof body === 'object' ? JSON.stringify(body) : body);
  });
}

async function frameOf(url: string, changes = {}) {
  const { bytes } = await ask(url, '/frameTOKEN', { body: { ...FIRST_FRAME, ...changes } });
  return unpack(new Uint8Array(bytes).buffer) as FrameReply;
}

describe('a running viewer', () => {
  let viewer: Viewer;
  beforeAll(async () => (viewer = await startViewer(shot)));
  afterAll(() => viewer.close());
  const statusOf = async (path: string, options?: Parameters<typeof ask>[2]) =>
    (await ask(viewer.url, path, options)).status;

  test('serves its page on loopback, under a policy that allows no other origin', async () => {
    expect(viewer.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=[0-9a-f]{32}$/);
    for (const path of ['/TOKEN', '/main.jsTOKEN', '/style.cssTOKEN'])
      expect(await ask(viewer.url, path)).toMatchObject({
        status: 200,
        policy: expect.stringContaining("default-src 'none'"),
      });
  });

  test('needs the token, its own host and its own origin', async () => {
    const { port, origin } = new URL(viewer.url);
    for (const path of ['/', '/main.js', '/?token=', `/?token=${'0'.repeat(32)}`])
      expect(await statusOf(path)).toBe(403);
    expect(await statusOf('/frame', { body: FIRST_FRAME })).toBe(403);
    for (const headers of [
      { host: `example.test:${port}` },
      { origin: 'http://example.test' },
      { origin: 'null' },
      { origin: 'http://127.0.0.1:1' },
    ])
      expect(await statusOf('/frameTOKEN', { body: FIRST_FRAME, headers })).toBe(403);
    for (const headers of [{ origin }, { host: `localhost:${port}` }])
      expect(await statusOf('/frameTOKEN', { body: FIRST_FRAME, headers })).toBe(200);
  });

  test('serves only its inputs', async () => {
    for (const path of ['/../../../package.jsonTOKEN', `${other}TOKEN`, '/constructorTOKEN', '/frameTOKEN'])
      expect(await statusOf(path)).toBe(404);
    for (const clip of [1, -1, other])
      expect(await statusOf('/frameTOKEN', { body: { ...FIRST_FRAME, clip } })).toBe(422);
    const { before, after } = await frameOf(viewer.url, { settings: { match: other, lut: other } });
    expect(after.shader.code).toBe(before.shader.code);
  });

  test('answers a bad request with its cause, and carries on', async () => {
    expect(await statusOf('/frameTOKEN', { body: '{' })).toBe(400);
    expect(await statusOf('/frameTOKEN', { body: ' '.repeat(70_000) })).toBe(413);
    const { bytes } = await ask(viewer.url, '/frameTOKEN', {
      body: { ...FIRST_FRAME, settings: { view: 'Standrad' } },
    });
    expect(String(bytes)).toContain('Standard');
    expect(await statusOf('/frameTOKEN', { body: FIRST_FRAME })).toBe(200);
  });

  test('sends an image once', async () => {
    const { images } = await frameOf(viewer.url);
    expect(images).toMatchObject([{ width: 300, height: 200, channels: 3 }]);
    expect((await frameOf(viewer.url, { held: [images[0].id], settings: { exposure: 1 } })).images).toEqual([]);
  });

  test('keeps its port from another', async () => {
    const port = Number(new URL(viewer.url).port);
    await expect(startViewer(shot, { port })).rejects.toEqual(failure('ERR_LISTEN', 'another program'));
  });
});

test('reloading the page reads the files again, and aborting stops the server', async () => {
  const path = join(newFolder(), 'render.png');
  copyFileSync(shot, path);
  const stopping = new AbortController();
  const { url } = await startViewer(path, { signal: stopping.signal });
  await ask(url, '/overviewTOKEN', { body: {} });
  const first = await frameOf(url);
  copyFileSync(other, path);
  await ask(url, '/overviewTOKEN', { body: {} });
  expect(Buffer.from((await frameOf(url)).images[0].data).equals(Buffer.from(first.images[0].data))).toBe(false);
  stopping.abort();
  await expect(ask(url, '/TOKEN')).rejects.toMatchObject({ code: 'ECONNREFUSED' });
});

test('mistakes are reported before it starts', async () => {
  await expect(startViewer('missing.png')).rejects.toEqual(failure('ERR_FILE_NOT_FOUND'));
  await expect(startViewer(shot, { lut: 'missing.cube' })).rejects.toEqual(failure('ERR_FILE_NOT_FOUND'));
  await expect(startViewer(shot, { match: readFileSync(other) as never })).rejects.toEqual(
    failure('ERR_INVALID_TYPE', 'path'),
  );
  await expect(startViewer([shot, other], { output: 'one.png' })).rejects.toEqual(
    failure('ERR_INVALID_VALUE', 'folder'),
  );
  await expect(startViewer(shot, { output: 'a.mp4', match: other, regrain: true })).rejects.toMatchObject({
    isUsage: true,
  });
  expect(await tristim(['view', shot, '--no-open', '--strength', '0.5'])).toMatchObject({ status: 2, stdout: '' });
});

(process.platform === 'linux' ? test : test.skip)(
  'the command opens a browser, writes nothing, and ends on Ctrl+C',
  async () => {
    const [folder, programs] = [newFolder(), newFolder()];
    const opened = join(programs, 'opened');
    writeFileSync(join(programs, 'xdg-open'), '#!/bin/sh\necho "$1" > "$OPENED.new" && mv "$OPENED.new" "$OPENED"\n', {
      mode: 0o755,
    });
    const env = { PATH: programs + delimiter + process.env.PATH, OPENED: opened };
    const { url, stop } = await runViewer([shot, '-o', 'graded.png', '--export', 'look.cube'], folder, env);
    for (let tries = 0; !existsSync(opened) && tries < 1000; tries++) await setTimeout(20);
    expect(await stop()).toEqual({ status: 0, stderr: '' });
    expect(readFileSync(opened, 'utf8').trim()).toBe(url);
    expect(readdirSync(folder)).toEqual([]);
  },
);
