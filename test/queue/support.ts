import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout } from 'node:timers/promises';

import { cliPath } from '../support/cli';

export const describeWithRedis = spawnSync('redis-server', ['--version']).error ? describe.skip : describe;

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as { port: number };
  await once(server.close(), 'close');
  return port;
}

export async function until(condition: () => unknown) {
  while (!(await condition())) await setTimeout(10);
}

/** Call at the top of a test file. Whatever these start is killed after the file's tests. */
export function useProcesses(newFolder: () => string) {
  const children: ChildProcess[] = [];
  afterAll(() => children.forEach((child) => child.kill('SIGKILL')));

  /** It saves nothing unless it is told to, and loads what was saved in its folder. */
  async function startRedis(place?: { port: number; cwd: string }) {
    const { port, cwd } = place ?? { port: await freePort(), cwd: newFolder() };
    const server = spawn('redis-server', ['--bind', '127.0.0.1', '--port', String(port), '--save', ''], {
      cwd,
      env: { PATH: process.env.PATH },
    });
    children.push(server);
    let log = '';
    server.stdout.on('data', (text) => (log += text));
    await until(() => log.includes('Ready to accept'));
    const restart = async () => {
      server.kill('SIGKILL');
      await once(server, 'exit');
      await startRedis({ port, cwd });
    };
    return { server, restart, url: `redis://127.0.0.1:${port}` };
  }

  /** It runs in another folder and with a broken $OCIO, neither of which may matter. */
  function spawnWorkerIn(env: NodeJS.ProcessEnv, redis: string, name: string, ...flags: string[]) {
    const args = [
      'worker',
      '--queue',
      redis,
      '--queue-name',
      name,
      '--concurrency',
      '1',
      '--stall-timeout',
      '1000',
      ...flags,
    ];
    children.push(
      spawn(process.execPath, [cliPath, ...args], {
        cwd: newFolder(),
        env: { ...process.env, OCIO: 'absent.ocio', ...env },
        stdio: 'ignore',
      }),
    );
    return children.at(-1)!;
  }

  const spawnWorker = (redis: string, name: string, ...flags: string[]) => spawnWorkerIn({}, redis, name, ...flags);
  return { startRedis, spawnWorker, spawnWorkerIn };
}
