import { readFile } from 'node:fs/promises';

import { MANIFEST } from '../core/package-files';
import { messageOf } from '../core/errors';
import { runJob } from '../core/job';
import { runtimeInfo } from '../core/runtime';
import { beginTask, type TaskOptions, throwIfAborted } from '../core/task';
import { applyTransform, loadConfig } from '../transform';
import { programVersion } from '../video/program';
import { countOf } from '../words';

/** The result of one check, which is one line of `tristim doctor`. */
export interface InstallationCheck {
  /** What was checked, such as `'engine'`, `'config'` or `'ffmpeg'`. */
  name: string;
  /**
   * The outcome. `'missing'` means that an optional program is absent, which affects only the functions that use it.
   */
  status: 'ok' | 'missing' | 'failed';
  /** What was found, or else what is wrong and how to fix it. */
  detail: string;
}

interface Check {
  name: string;
  optional?: boolean;
  /** Returns what was found, or throws an error that says how to fix the problem. */
  run: (signal: AbortSignal) => string | Promise<string>;
}

async function describePackage(): Promise<string> {
  const { version } = JSON.parse(await readFile(MANIFEST, 'utf8')) as { version: string };
  return `${version} on Node ${process.versions.node}, ${process.platform} ${process.arch}`;
}

async function checkEngine(signal: AbortSignal): Promise<string> {
  const pixel = { data: Uint8Array.of(40, 80, 120), width: 1, height: 1, channels: 3 } as const;
  const { data } = await applyTransform(pixel, { type: 'cdl', slope: 2 }, { signal });
  if (data.join() !== '80,160,240')
    throw new Error(`doubling 40,80,120 gave ${data.join()}; try TRISTIM_SIMD=scalar, and report this`);
  const { simd, threads } = runtimeInfo();
  return `${simd}, ${countOf(threads, 'thread')}`;
}

function describeLibraries(): string {
  return Object.entries(runtimeInfo().versions)
    .sort()
    .map((entry) => entry.join(' '))
    .join(', ');
}

async function checkConfig(signal: AbortSignal): Promise<string> {
  const { path, colorSpaces, warnings } = await loadConfig(undefined, { signal });
  const changes = warnings.length === 0 ? '' : `, ${warnings.length} warnings (see tristim config)`;
  return `${process.env.OCIO ? `$OCIO, ${path ?? ''}` : 'embedded'}: ${colorSpaces.length} colour spaces${changes}`;
}

async function checkFfmpeg(signal: AbortSignal): Promise<string> {
  const version = await programVersion('ffmpeg', signal);
  if (/^n?(?:[0-4]\.|5\.0)/.test(version)) throw new Error(`video needs ffmpeg 5.1 or later, but this is ${version}`);
  return `ffmpeg ${version}, ffprobe ${await programVersion('ffprobe', signal)}`;
}

async function checkBlender(signal: AbortSignal): Promise<string> {
  const { blenderVersion } = await import('../sim/render/blender.js');
  return blenderVersion(signal);
}

async function checkLibheif(signal: AbortSignal): Promise<string> {
  const { version, readsHeic, readsAvif } = await runJob('describeLibheif', {}, { signal });
  const lacks = (format: string, codec: string): Error =>
    new Error(
      `libheif ${version} cannot decode ${format}; install its ${codec} plugin, such as libheif-plugin-${codec}`,
    );
  if (!readsHeic) throw lacks('HEIC', 'libde265');
  if (!readsAvif) throw lacks('AVIF', 'dav1d');
  return `${version}, for HEIC and AVIF`;
}

const CHECKS: Check[] = [
  { name: 'tristim', run: describePackage },
  { name: 'engine', run: checkEngine },
  { name: 'libraries', run: describeLibraries },
  { name: 'config', run: checkConfig },
  { name: 'ffmpeg', optional: true, run: checkFfmpeg },
  { name: 'libheif', optional: true, run: checkLibheif },
  { name: 'blender', optional: true, run: checkBlender },
];

/**
 * Checks the addon, the default config and the optional programs, as `tristim doctor` does. Use it when a server
 * starts, or for a bug report. A failed check is reported in the result, and does not throw.
 *
 * @example
 * const problems = (await checkInstallation()).filter(({ status }) => status === 'failed');
 */
export async function checkInstallation(options: TaskOptions = {}): Promise<InstallationCheck[]> {
  beginTask(options);
  const { signal = new AbortController().signal, onProgress } = options;
  const results: InstallationCheck[] = [];
  for (const { name, optional, run } of CHECKS) {
    try {
      results.push({ name, status: 'ok', detail: await run(signal) });
    } catch (error) {
      results.push({ name, status: optional ? 'missing' : 'failed', detail: messageOf(error) });
    }
    throwIfAborted(signal);
    onProgress?.(results.length / CHECKS.length);
  }
  return results;
}
