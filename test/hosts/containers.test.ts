import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { getPriority } from 'node:os';
import { dirname, join } from 'node:path';

import { cpuQuota } from '../../lib/core/cores';
import { tristim } from '../support/cli';
import { root, useFolders } from '../support/files';

const newFolder = useFolders();

const version1 = (folder: string, quota: number) => ({
  [`${folder}/cpu.cfs_quota_us`]: `${quota}\n`,
  [`${folder}/cpu.cfs_period_us`]: '100000\n',
});

test.each([
  ['a version 2 container', '0::/', { 'cpu.max': '150000 100000\n' }, 2],
  ['version 2 with no limit', '0::/', { 'cpu.max': 'max 100000\n' }, Infinity],
  [
    'a service whose slice has the quota',
    '0::/app.slice/web.service',
    { 'app.slice/cpu.max': '300000 100000\n', 'app.slice/web.service/cpu.max': 'max 100000\n' },
    3,
  ],
  [
    "a version 1 container, whose /proc gives the host's path",
    '5:memory:/docker/1f\n4:cpu,cpuacct:/docker/1f\n3:cpuset:/docker/1f',
    version1('cpu,cpuacct', 50_000),
    1,
  ],
  [
    'version 1 on the host',
    '4:cpuacct,cpu:/batch/job\n0::/',
    { ...version1('cpu', -1), ...version1('cpu/batch/job', 400_000) },
    4,
  ],
  ['version 1 with no limit', '4:cpu:/', version1('cpu', -1), Infinity],
  ["another controller's group", '4:cpu:/\n3:cpuset:/small', version1('cpu/small', 100_000), Infinity],
  ['a system with no control groups', '', {}, Infinity],
])('the CPU quota of %s is read', (_where, membership, files, cores) => {
  const top = newFolder();
  const entries = Object.entries(files).map(([path, text]) => [`sys/fs/cgroup/${path}`, text]);
  for (const [path, text] of [['proc/self/cgroup', `${membership}\n`], ...entries]) {
    mkdirSync(dirname(join(top, path)), { recursive: true });
    writeFileSync(join(top, path), text);
  }
  expect(cpuQuota(top)).toBe(cores);
});

// The least priority is 19, so a process that has it already cannot show the difference.
(process.platform === 'linux' && getPriority() < 19 ? test : test.skip).each([
  ['', true],
  ['low', true],
  ['normal', false],
])('with TRISTIM_PRIORITY=%s, that a thread runs below the process is %s', (priority, isLower) => {
  const program = `const image = { data: new Uint8Array(3), width: 1, height: 1, channels: 3 };
    require('./').applyTransform(image, { type: 'cdl', slope: 2 }).then(() => {
      const priorities = fs.readdirSync('/proc/self/task').map((thread) => os.getPriority(Number(thread)));
      console.log(Math.max(...priorities) > os.getPriority());
    })`;
  const env = { ...process.env, TRISTIM_PRIORITY: priority };
  const printed = execFileSync(process.execPath, ['--eval', program], { cwd: root, env });
  expect(String(printed)).toBe(`${isLower}\n`);
});

test('another TRISTIM_PRIORITY is refused by name', async () => {
  const { status, stdout } = await tristim(['doctor'], { env: { TRISTIM_PRIORITY: 'high' } });
  expect(status).toBe(1);
  expect(stdout).toMatch(/TRISTIM_PRIORITY must be .*low.*normal/);
});
