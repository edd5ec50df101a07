import type { ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { resolve } from 'node:path';
import type { Readable, Writable } from 'node:stream';

import { codeOf, createError, type ErrorCode, messageOf } from '../core/errors';
import { onAbort, throwIfAborted } from '../core/task';

export type ProgramName = 'ffmpeg' | 'ffprobe';

export interface ProgramOptions {
  signal: AbortSignal | undefined;
  /** The error code to use if the program fails. */
  code: ErrorCode;
  /** The file that the error names. */
  subject: string;
}

const HOW_TO_INSTALL = 'install ffmpeg 5.1 or later (apt install ffmpeg, brew install ffmpeg or winget install ffmpeg)';
const MOST_COMPLAINTS = 4;
const LONGEST_LINE = 1 << 16;
/** Matches what decoders print while they wait for the first keyframe, as in any recording cut from a broadcast. */
const HARMLESS =
  /Last message repeated|non-existing [PS]PS|PPS id out of range|decode_slice_header error|no frame!|mmco: unref short|co located POCs unavailable|Invalid frame dimensions 0x0/;

const SIZE_LINE = /^(?:\[Eval\] )?(\d+)\.(\d{6})$/;

/**
 * Returns an expression for the scale filter whose value is `width`. No filter can report a frame's size by itself, so
 * for a frame of another size this prints one number at the level of errors, with the height after the point.
 */
export function sizeWatcher(width: string, height: string): string {
  return `'${width}+if(eq(iw,${width})*eq(ih,${height}),0,0*print(iw+ih/1e6,16))'`;
}

/** Formats a path so that ffmpeg cannot take it for an option, a URL or a protocol. */
export function asFileUrl(path: string): string {
  return `file:${resolve(path)}`;
}

/** Returns the arguments that open a file. Even if the file is a playlist, it cannot make ffmpeg reach the network. */
export function inputArguments(path: string): string[] {
  return ['-protocol_whitelist', 'file', '-i', asFileUrl(path)];
}

export async function* linesOf(stream: Readable): AsyncGenerator<string[], void> {
  let rest = '';
  for await (const text of stream.setEncoding('utf8') as AsyncIterable<string>) {
    const lines = (rest + text).split(/\r?\n/);
    rest = lines.pop()!.slice(0, LONGEST_LINE);
    yield lines;
  }
  if (rest !== '') yield [rest];
}

function cannotStart(name: ProgramName, error: unknown): Error {
  const variable = `${name.toUpperCase()}_PATH`;
  const place = process.env[variable] ? `at ${variable}=${process.env[variable]}` : 'on the PATH';
  const problem = codeOf(error) === 'ENOENT' ? 'was not found' : `did not start (${messageOf(error)})`;
  const message = `video needs ${name}, which ${problem} ${place}; ${HOW_TO_INSTALL}, or set ${variable}`;
  return createError('ERR_FFMPEG_MISSING', message, error);
}

/** A running ffmpeg or ffprobe. Whoever starts one must await `stop`, however the work ends. */
export class Program {
  /** The first errors that it printed. It may print some and still exit with 0. */
  readonly complaints: string[] = [];
  /** The size of the first frame that differed from the stream's size, as reported by {@link sizeWatcher}. */
  otherSize: string | undefined;
  readonly #ended: Promise<unknown>;

  private constructor(
    private readonly name: ProgramName,
    private readonly child: ChildProcess,
    private readonly options: ProgramOptions,
  ) {
    // Its exit status tells the cause better than a broken pipe does.
    for (const stream of child.stdio) stream?.on('error', () => undefined);
    const stopListening = onAbort(options.signal, () => this.kill());
    const exited = new Promise((resolve) => child.once('exit', resolve));
    void exited.then(stopListening);
    this.#ended = Promise.all([exited, this.listen().catch(() => undefined)]);
    if (options.signal?.aborted) this.kill();
  }

  /** Starts the program. If `socket` is given, the program writes to that and has no `output`. */
  static async start(name: ProgramName, args: string[], options: ProgramOptions, socket?: Writable): Promise<Program> {
    // eslint-disable-next-line @typescript-eslint/no-require-imports, @typescript-eslint/consistent-type-imports -- loaded on use
    const { spawn } = require('node:child_process') as typeof import('node:child_process');
    throwIfAborted(options.signal);
    const common = ['-hide_banner', '-loglevel', 'error', ...(name === 'ffmpeg' ? ['-nostdin', '-nostats'] : [])];
    try {
      const child = spawn(process.env[`${name.toUpperCase()}_PATH`] || name, [...common, ...args], {
        stdio: ['pipe', socket ?? 'pipe', 'pipe', 'pipe'],
        env: { ...process.env, AV_LOG_FORCE_NOCOLOR: '1' },
        windowsHide: true,
      });
      await new Promise((resolve, reject) => child.once('spawn', resolve).on('error', reject));
      return new Program(name, child, options);
    } catch (error) {
      throw cannotStart(name, error);
    }
  }

  /**
   * Sets whether the program keeps this process alive. If the process ends first, the program finds its pipes closed
   * and ends too.
   */
  setHeld(isHeld: boolean): void {
    // A closed socket would put each call off until it connects, which it never does.
    const open = (this.child.stdio as (Socket | null)[]).filter((socket) => socket && !socket.destroyed);
    for (const handle of [this.child, ...open]) handle?.[isHeld ? 'ref' : 'unref']();
  }

  get input(): Writable {
    return this.child.stdin!;
  }

  get output(): Readable {
    return this.child.stdout!;
  }

  /** What it writes to `pipe:3`. */
  get sideOutput(): Readable {
    return this.child.stdio[3] as Readable;
  }

  private async listen(): Promise<void> {
    for await (const lines of linesOf(this.child.stderr!)) {
      for (const line of lines) {
        const text = line
          .replace(/ @ (?:0x)?[0-9a-f]+\]/gi, ']')
          .replace(/^file:.*: /, '')
          .trim();
        const [, width, height] = SIZE_LINE.exec(text) ?? [];
        if (height !== undefined) this.otherSize ??= `${width!}×${Number(height)}`;
        if (height !== undefined || text === '' || HARMLESS.test(text) || this.complaints.includes(text)) continue;
        if (this.complaints.length < MOST_COMPLAINTS) this.complaints.push(text);
      }
    }
  }

  private kill(): void {
    // SIGTERM would have it finish the file first.
    this.child.kill('SIGKILL');
  }

  /** Returns an error that quotes what the program printed. */
  failure(advice: string = ''): Error {
    if (this.complaints.some((text) => text.startsWith("Unrecognized option 'fps_mode'")))
      return createError('ERR_FFMPEG_MISSING', `this ffmpeg is too old; ${HOW_TO_INSTALL}, or set FFMPEG_PATH`);
    const { exitCode, signalCode } = this.child;
    const reason = this.complaints.join('; ') || `it ended with ${signalCode ?? `status ${exitCode ?? 0}`}`;
    return createError(this.options.code, `${this.options.subject}: ${this.name} failed: ${reason}${advice}`);
  }

  /** Waits for it to end by itself, and throws unless it succeeded. */
  async finish(): Promise<void> {
    await this.#ended;
    throwIfAborted(this.options.signal);
    if (this.child.exitCode !== 0) throw this.failure();
  }

  /** Ends it, if it still runs, and waits until it is gone. */
  async stop(): Promise<void> {
    this.child.ref();
    this.kill();
    for (const stream of this.child.stdio) stream?.destroy();
    await this.#ended;
  }
}

/** Runs a program to its end, calling `onLine` with each line of output. Resolves to the errors that it printed. */
export async function runProgram(
  name: ProgramName,
  args: string[],
  options: ProgramOptions,
  onLine: (line: string) => void,
): Promise<string[]> {
  const program = await Program.start(name, args, options);
  try {
    for await (const lines of linesOf(program.output)) lines.forEach(onLine);
    await program.finish();
    return program.complaints;
  } finally {
    await program.stop();
  }
}

/** Returns the program's version, such as `5.1.9`. */
export async function programVersion(name: ProgramName, signal?: AbortSignal): Promise<string> {
  let version: string | undefined;
  await runProgram(name, ['-version'], { signal, code: 'ERR_FFMPEG_MISSING', subject: name }, (line) => {
    version ??= /^\S+ version (\S+)/.exec(line)?.[1];
  });
  return version ?? 'of unknown version';
}

/** Returns the major version of ffmpeg's libavcodec, which even a build from git has. It is 59 in 5.1, and 61 in 7. */
export async function codecLibraryVersion(signal: AbortSignal | undefined): Promise<number> {
  let version = 0;
  await runProgram('ffmpeg', ['-version'], { signal, code: 'ERR_FFMPEG_MISSING', subject: 'ffmpeg' }, (line) => {
    version ||= Number(/^libavcodec\s+(\d+)/.exec(line)?.[1] ?? 0);
  });
  return version;
}

/** ffmpeg has names for some codecs that it cannot decode. */
export async function canDecode(codec: string, signal: AbortSignal | undefined): Promise<boolean> {
  const decodable = new Set<string | undefined>();
  await runProgram('ffmpeg', ['-codecs'], { signal, code: 'ERR_FFMPEG_MISSING', subject: 'ffmpeg' }, (line) => {
    decodable.add(/^ D\S{5} (\w+)/.exec(line)?.[1]);
  });
  return decodable.has(codec);
}
