import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';

const script = join(__dirname, 'scenarios.mjs');
const env = { ...process.env, OCIO: '' };
const finished = { stdout: 'done\n', stderr: '' };
const LONG = 600_000;

function scenario(name: string, times = 1) {
  return promisify(execFile)(process.execPath, [script, name, String(times)], { env });
}

test('it works in the main thread and four workers at once', async () => {
  expect(await scenario('together')).toEqual(finished);
});

test(
  'it loads in a new worker after the last has ended, 20 times',
  async () => {
    expect(await scenario('again', 20)).toEqual(finished);
  },
  LONG,
);

test(
  'a worker is terminated in mid-job, 100 times, and the process goes on',
  async () => {
    expect(await Promise.all([scenario('terminate', 50), scenario('terminate', 50)])).toEqual([finished, finished]);
  },
  LONG,
);

test(
  'a worker calls process.exit() in mid-job',
  async () => {
    expect(await scenario('exitInWorker', 10)).toEqual(finished);
  },
  LONG,
);

// `npm run soak` does this 100 times.
test(
  'process.exit() with jobs running in the main thread and a worker ends cleanly',
  async () => {
    for (let i = 0; i < 10; i++) expect(await scenario('exit')).toEqual(finished);
  },
  LONG,
);

// AddressSanitizer reserves terabytes, so it cannot start under a cap.
(process.platform === 'linux' && !process.env.ASAN_OPTIONS ? test : test.skip)(
  'under a 1 GB cap, a 100000×100000 picture is refused and the next call works',
  async () => {
    const capped = ['-c', 'ulimit -d 1048576 && exec "$@"', 'sh', process.execPath, script, 'overLimit'];
    expect(await promisify(execFile)('sh', capped, { env })).toEqual(finished);
  },
);
