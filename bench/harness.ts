import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import type { Image, Samples } from 'tristim';

export interface PeerTime {
  name: string;
  ms: number;
  /** The ratio that we aim for. */
  target?: number;
}

export interface Measurement {
  /** Timed from call to resolved promise. `threads` is for work that runs in another process. */
  ours: (threads: number) => Promise<unknown>;
  /** Runs before each timing, outside it. */
  reset?: () => void | Promise<void>;
  peers: PeerTime[];
  /** How closely the results agree. Checking it throws if they do not. */
  agreement: string;
  /** The pixels that the work must at least read, where those are not the photographs that the row asked for. */
  touches?: Image[];
  /** Work that ours cannot be quicker than, where that is not a copy of those pixels. */
  floor?: (threads: number) => Promise<unknown>;
}

export interface Row {
  name: string;
  prepare: () => Promise<Measurement>;
}

export const root: string = join(__dirname, '..');
export const scratch: string = mkdtempSync(join(tmpdir(), 'tristim-bench-'));
process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));

const LEAST_RUNS = 3;
const MOST_RUNS = 25;
const BUDGET_MS = 700;

/** The median, after one run to warm up. Peers in Python are timed by the same rule. */
export async function medianTime(work: () => unknown, reset?: Measurement['reset']): Promise<number> {
  const times: number[] = [];
  for (let spent = 0, run = 0; times.length < LEAST_RUNS || (spent < BUDGET_MS && times.length < MOST_RUNS); run++) {
    await reset?.();
    const start = performance.now();
    await work();
    if (run === 0) continue;
    times.push(performance.now() - start);
    spent += times.at(-1)!;
  }
  return times.sort((a, b) => a - b)[times.length >> 1]!;
}

export function run(program: string, args: string[], env: NodeJS.ProcessEnv = {}): Buffer {
  return execFileSync(program, args, {
    maxBuffer: 2 ** 31,
    stdio: ['ignore', 'pipe', 'inherit'],
    env: { ...process.env, ...env },
  });
}

const ARRAYS = {
  uint8: Uint8Array,
  uint16: Uint16Array,
  int32: Int32Array,
  float32: Float32Array,
  float64: Float64Array,
};
const NUMPY_TYPES: Record<number, string> = { 1: 'uint8', 2: 'uint16', 4: 'float32' };

export interface PeerResult {
  ms: number;
  /** What the peer computed, flattened. */
  values: Samples | Int32Array | Float64Array;
}

/**
 * Times a function of bench/peers/<module>.py. Images among `args` arrive as NumPy arrays.
 *
 * @param python - The command that starts Python, as words between spaces. The default is Debian's.
 */
export function pythonPeer(
  module: string,
  name: string,
  args: Record<string, unknown>,
  python: string = '/usr/bin/python3',
): PeerResult {
  let count = 0;
  const json = JSON.stringify(args, (_key, value: unknown) => {
    const { data, width, height, channels } = (value ?? {}) as Partial<Image>;
    if (!ArrayBuffer.isView(data)) return value;
    const pixels = join(scratch, `argument-${count++}`);
    writeFileSync(pixels, data);
    return { pixels, dtype: NUMPY_TYPES[data.BYTES_PER_ELEMENT], shape: [height, width, channels] };
  });
  const [request, output] = [join(scratch, 'request.json'), join(scratch, 'result')];
  writeFileSync(request, json);
  const [program, ...words] = python.trim().split(/\s+/);
  const reply = run(program!, [...words, '-B', join(__dirname, 'peers', 'run.py'), module, name, request, output]);
  const { ms, dtype } = JSON.parse(reply.toString()) as { ms: number; dtype: keyof typeof ARRAYS };
  return { ms, values: new ARRAYS[dtype](new Uint8Array(readFileSync(output)).buffer) };
}

/** Throws unless every value is within `tolerance`, which is relative for float values above 1. */
export function agreeWithin(ours: ArrayLike<number>, theirs: ArrayLike<number>, tolerance: number): string {
  if (ours.length !== theirs.length) throw new Error(`the results have ${ours.length} and ${theirs.length} values`);
  const isFloat = ours instanceof Float32Array;
  let most = 0;
  for (let i = 0; i < ours.length; i++) {
    most = Math.max(most, Math.abs(ours[i]! - theirs[i]!) / (isFloat ? Math.max(1, Math.abs(theirs[i]!)) : 1));
  }
  if (!(most <= tolerance)) throw new Error(`the results differ by ${most}, over the ${tolerance} allowed`);
  return most === 0 ? 'equal' : `within ${most >= 0.01 ? Number(most.toPrecision(2)) : most.toExponential(0)}`;
}
