// Runs a text target in a process of its own, so that a crash, a hang or a flood of memory is a finding and not the end.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

import type { Outcome } from './outcome';
import { inputsOf, SECRET } from './text-targets';

/** Processor time, so that a busy machine makes no findings. */
const MOST_SECONDS_AN_INPUT = 15;
/** For an input that waits on something, and so uses no processor time. */
const MOST_IDLE_SECONDS = 180;
const MOST_BYTES = 1.5e9;

/** Reads Linux's account of a process, which counts in hundredths of a second and in pages. */
function usageOf(pid: number): { seconds: number; bytes: number } {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8')
    .replace(/^.*\) /, '')
    .split(' ')
    .map(Number);
  return { seconds: (fields[11]! + fields[12]!) / 100, bytes: fields[21]! * 4096 };
}

/** Resolves to what went wrong, or to undefined at the deadline. */
async function watch(args: string[], progress: () => number, deadline: number): Promise<string | undefined> {
  const runner = spawn(process.execPath, ['--import', 'tsx', 'scripts/fuzz/runner.ts', ...args], {
    env: { ...process.env, OCIO: '', TRISTIM_SECRET: SECRET },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let complaint = '';
  runner.stderr.on('data', (text: Buffer) => (complaint = (complaint + text.toString()).slice(-4000)));
  const closed = once(runner, 'close');
  try {
    for (let mark = { number: NaN, seconds: 0, time: 0 }; ;) {
      await setTimeout(200);
      if (runner.exitCode !== null || runner.signalCode !== null)
        return `ended with ${(await closed).join(' ')}\n${complaint}`;
      const { seconds, bytes } = usageOf(runner.pid!);
      // The input at hand must end first, or a hang at the end of a run would go unnoticed.
      if (progress() !== mark.number && mark.time > deadline) return undefined;
      if (progress() !== mark.number) mark = { number: progress(), seconds, time: Date.now() };
      if (bytes > MOST_BYTES) return `took ${bytes} bytes`;
      if (seconds - mark.seconds > MOST_SECONDS_AN_INPUT) return 'was too slow';
      if (Date.now() - mark.time > 1000 * MOST_IDLE_SECONDS) return 'hung';
    }
  } finally {
    runner.kill('SIGKILL');
    await closed;
  }
}

export async function fuzzText(target: string, folder: string, seconds: number): Promise<Outcome> {
  const inputNumbered = inputsOf(target);
  const progressPath = join(folder, 'progress');
  const progress = (): number => Number(readFileSync(progressPath, 'utf8'));
  const deadline = Date.now() + 1000 * seconds;
  const first = Math.floor(Math.random() * 1e9);
  let findings = 0;
  for (let next = first; ; next = progress() + 1) {
    writeFileSync(progressPath, String(next));
    const fault = await watch([target, folder, String(next)], progress, deadline);
    if (fault === undefined) return { inputs: progress() - first, findings };
    findings++;
    const { name, bytes } = inputNumbered(progress());
    const saved = join(folder, 'findings', String(progress()));
    writeFileSync(saved + extname(name), bytes);
    writeFileSync(`${saved}.why`, `A mutation of ${name} ${fault}\n`);
  }
}
