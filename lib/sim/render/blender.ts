import { type ChildProcessWithoutNullStreams, execFile, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { createWriteStream, type WriteStream } from 'node:fs';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';

import { codeOf, createError, messageOf, usageError } from '../../core/errors';
import { RENDER_SCRIPTS, unpacked } from '../../core/package-files';
import { onAbort, throwIfAborted } from '../../core/task';
import { findBlender } from './find-blender';

export interface BlenderOptions {
  executable?: string;
  scene: string;
  autoexec: boolean;
  /** The time limit for each request, in seconds. */
  timeout?: number;
  log?: string;
  signal: AbortSignal;
}

const KEPT_LINES = 6;
const OLDEST_VERSION = [3, 3] as const;

function cannotStart(program: string, error: unknown): Error {
  const problem = codeOf(error) === 'ENOENT' ? 'was not found' : `did not start (${messageOf(error).trim()})`;
  const advice = `install Blender ${OLDEST_VERSION.join('.')} or later, or name it with BLENDER_PATH or executable (--executable)`;
  return createError('ERR_BLENDER_MISSING', `rendering needs ${program}, which ${problem}; ${advice}`, error);
}

/** Returns Blender's version, such as "3.4.1". If Blender is missing or too old, the error says how to fix that. */
export async function blenderVersion(signal: AbortSignal): Promise<string> {
  const program = findBlender();
  const { stdout } = await promisify(execFile)(program, ['--version'], { signal }).catch((error: unknown) => {
    throw cannotStart(program, error);
  });
  const [, version, major, minor] = /^Blender ((\d+)\.(\d+)\S*)/m.exec(stdout) ?? [];
  if (version === undefined) throw cannotStart(program, 'it is not Blender');
  if ((Number(major) - OLDEST_VERSION[0] || Number(minor) - OLDEST_VERSION[1]) < 0)
    throw cannotStart(program, `it is version ${version}`);
  return version;
}

/** A headless Blender that runs our script: one JSON request a line goes in, and one marked reply a line comes out. */
export class Blender {
  readonly #marker = `tristim-${randomUUID()}`;
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #log: WriteStream | undefined;
  readonly #lastLines: string[] = [];
  /** Resolves when the process has ended, to the error for any request that is still waiting. */
  readonly #ended: Promise<Error>;
  #onReply?: (json: string) => void;
  #timedOut = false;

  constructor(private readonly options: BlenderOptions) {
    const program = findBlender(options.executable);
    // The order matters, because Blender acts on each argument as it reads it.
    const args = [
      ...['--background', '-noaudio', options.autoexec ? '--enable-autoexec' : '--disable-autoexec'],
      ...[resolve(options.scene), '--python-exit-code', '3'],
      ...['--python', join(unpacked(RENDER_SCRIPTS), 'render.py'), '--', this.#marker],
    ];
    this.#child = spawn(program, args, { windowsHide: true });
    this.#log = options.log === undefined ? undefined : createWriteStream(options.log, { flags: 'a' });
    // A broken pipe shows as the process's end, and a log that cannot be written must not stop a render.
    for (const stream of [this.#child.stdin, this.#log]) stream?.on('error', () => undefined);
    for (const input of [this.#child.stdout, this.#child.stderr])
      createInterface({ input }).on('line', (line) => this.#readLine(line));

    const kill = (): boolean => this.#child.kill('SIGKILL');
    const stopListening = onAbort(options.signal, kill);
    if (options.signal.aborted) kill();
    this.#ended = new Promise<Error>((resolve) => {
      this.#child.on('error', (error) => resolve(cannotStart(program, error)));
      this.#child.on('close', (status, signal) => resolve(this.#failure(signal ?? `status ${status ?? ''}`)));
      // A process that Blender left behind may hold its pipes open.
      this.#child.on('exit', () => setTimeout(() => this.#child.stdio.forEach((pipe) => pipe?.destroy()), 500).unref());
    }).finally(stopListening);
  }

  async ask<Reply>(request: object): Promise<Reply> {
    const { timeout, signal, scene } = this.options;
    const timer =
      timeout === undefined
        ? undefined
        : setTimeout(() => (this.#timedOut = this.#child.kill('SIGKILL')), timeout * 1000);
    const outcome = await new Promise<string | Error>((resolve) => {
      this.#onReply = resolve;
      void this.#ended.then(resolve);
      this.#child.stdin.write(`${JSON.stringify(request)}\n`);
    });
    clearTimeout(timer);
    throwIfAborted(signal);
    if (typeof outcome !== 'string') throw outcome;
    const { result, error, isUsage } = JSON.parse(outcome) as { result: Reply; error?: string; isUsage?: boolean };
    if (error === undefined) return result;
    throw isUsage ? usageError(`${scene}: ${error}`, 'ERR_RENDER') : createError('ERR_RENDER', `${scene}: ${error}`);
  }

  /** The script ends when its input does. */
  async close(): Promise<void> {
    this.#child.stdin.end();
    await this.#ended;
    const log = this.#log;
    if (log && !log.destroyed) await new Promise((resolve) => log.end(resolve));
  }

  #readLine(line: string): void {
    // Blender's own buffered output can leave half a line before ours.
    const [text = '', reply] = line.split(this.#marker);
    if (reply !== undefined) this.#onReply?.(reply);
    if (text.trim() === '') return;
    this.#log?.write(`${text}\n`);
    if (text !== 'Blender quit' && this.#lastLines.push(text) > KEPT_LINES) this.#lastLines.shift();
  }

  #failure(how: string): Error {
    const { scene, timeout, log } = this.options;
    const what = this.#timedOut ? `gave no answer within the timeout of ${timeout!} s` : `ended with ${how}`;
    const words = this.#lastLines.map((line) => `\n  ${line}`).join('');
    return createError('ERR_RENDER', `${scene}: Blender ${what}${log === undefined ? '' : `; see ${log}`}${words}`);
  }
}
