import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { join } from 'node:path';

import { root } from '../harness';
import { checkLevel } from './memory';

const REQUESTS = 5000;
const AT_ONCE = 32;
const PATHS = ['/palette?colors=8', '/grade?look=warm', '/grade?look=film'];
const LONGEST_DELAY_MS = 10;

interface Signs {
  rss: number;
  threads: number;
  delayMs: number;
}

/** Gives the status, or 0 if we hung up first. */
function post(port: number, agent: Agent, path: string, body: Buffer, hangUpAfterMs?: number): Promise<number> {
  return new Promise((resolve, reject) => {
    const signal = hangUpAfterMs === undefined ? undefined : AbortSignal.timeout(hangUpAfterMs);
    const failed = (error: Error): void => (signal?.aborted ? resolve(0) : reject(error));
    request({ host: '127.0.0.1', port, agent, path, method: 'POST', signal }, (response) => {
      response
        .on('error', failed)
        .on('end', () => resolve(response.statusCode ?? -1))
        .resume();
    })
      .on('error', failed)
      .end(body);
  });
}

/** Mixed requests to the example service on loopback, a tenth of them corrupt and a tenth aborted. */
export async function checkService(): Promise<string> {
  const folder = join(root, 'assets', 'samples');
  const uploads = readdirSync(folder)
    .filter((name) => /\.(png|jpg)$/.test(name))
    .map((name) => readFileSync(join(folder, name)));
  const child = fork(join(__dirname, 'served.mjs'), { execArgv: [] });
  const [{ port }] = (await once(child, 'message')) as [{ port: number }];
  const signs: Signs[] = [];
  child.on('message', (message) => signs.push(message as Signs));
  const agent = new Agent({ keepAlive: true });
  let sent = 0;
  let hungUp = 0;

  const client = async (): Promise<void> => {
    for (let i = sent++; i < REQUESTS; i = sent++) {
      const [isCorrupt, isAborted] = [i % 10 === 3, i % 10 === 7];
      const whole = uploads[Math.floor(i / 10) % uploads.length]!;
      const body = isCorrupt ? whole.subarray(0, whole.length >> 1) : whole;
      const status = await post(port, agent, PATHS[i % PATHS.length]!, body, isAborted ? 1 + (i % 53) : undefined);
      if (status === 0) hungUp++;
      else assert.equal(status, isCorrupt ? 422 : 200);
      if (i % 50 === 0) child.send('signs');
    }
  };

  const started = performance.now();
  try {
    await Promise.all(Array.from({ length: AT_ONCE }, client));
    child.send('signs');
    await once(child, 'message');
  } finally {
    agent.destroy();
    child.kill();
  }
  const perSecond = Math.round(REQUESTS / ((performance.now() - started) / 1000));
  const [warm, last] = [signs[signs.length >> 2]!, signs.at(-1)!];
  const summary = `${perSecond} requests a second, ${hungUp} hung up; ${last.threads} threads; event-loop delay ${last.delayMs.toFixed(1)} ms at the 99th percentile`;
  assert.ok(last.threads === warm.threads && last.delayMs < LONGEST_DELAY_MS, summary);
  return `${summary}; ${checkLevel(signs.map(({ rss }) => rss))}`;
}
