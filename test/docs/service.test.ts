import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';

import { encodeImage, readImage } from '../../lib';
import { fixture, root } from '../support/files';
import { gainCube } from '../transform/support';

test('the example service grades with an uploaded LUT, and refuses one that refers to a file', async () => {
  const service = spawn(process.execPath, ['examples/service.mjs'], { cwd: root, env: { ...process.env, PORT: '0' } });
  try {
    const port = /port: (\d+)/.exec(String(await once(service.stdout, 'data')))![1];
    const post = (path: string, body) => fetch(`http://127.0.0.1:${port}${path}`, { method: 'POST', body });

    const { look } = (await (await post('/looks', gainCube([0.5, 0.5, 0.5]))).json()) as { look: string };
    const gray = await encodeImage(
      { data: new Uint8Array(8 * 8 * 3).fill(200), width: 8, height: 8, channels: 3 },
      'png',
    );
    const graded = await (await post(`/grade?look=${look}`, gray)).arrayBuffer();
    expect((await readImage(new Uint8Array(graded))).data[0]).toBe(100);

    const refused = await post('/looks', readFileSync(fixture('untrusted', 'reference.cube')));
    expect([refused.status, await refused.json()]).toEqual([403, expect.objectContaining({ code: 'ERR_FILE_ACCESS' })]);
    expect((await post('/looks', 'nonsense')).status).toBe(422);
  } finally {
    service.kill();
  }
});
