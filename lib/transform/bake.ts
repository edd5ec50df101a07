import { createImage, type Image } from '../core/image';
import { beginTask, createPacer, type TaskOptions } from '../core/task';
import { parseCdlCollection } from './cdl';
import { decodeInTurns, exportBytes, type ExportOptions } from './export';
import { CDL_EXTENSIONS, findWritableFormat } from './formats';
import { invert } from './invert';
import { parseLut } from './parse';
import { applyTransform } from './processor';
import type { TransformOptions } from './resolve';
import { shaperOf } from './shaper';
import type { TransformInput } from './types';

export interface BakeResult {
  /** The text of the file, the same as `exportTransform` returns. */
  text: string;
  /**
   * The largest and the mean absolute difference from the exact transform, in output units. 1/255 is one 8-bit code
   * value.
   */
  error: { max: number; mean: number };
}

const PROBE_COLORS = 65536;
const SAMPLES_A_RUN = 4096;

/** Calls `visit` with runs of the probes' samples, and lets the event loop turn between them. */
async function forEachRun({ signal }: TaskOptions, visit: (start: number, end: number) => void): Promise<void> {
  const pace = createPacer(signal);
  for (let start = 0; start < 3 * PROBE_COLORS; start += SAMPLES_A_RUN) {
    visit(start, start + SAMPLES_A_RUN);
    await pace();
  }
}

/** Returns colours that are spread evenly through the unit cube but lie on no grid, using Roberts's R3 sequence. */
async function probeColors(task: TaskOptions): Promise<Image> {
  const steps = [1, 2, 3].map((power) => 1.220744084605759 ** -power);
  const probes = createImage({ width: PROBE_COLORS, height: 1, channels: 3, depth: 'float32' });
  await forEachRun(task, (start, end) => {
    for (let i = start; i < end; i++) probes.data[i] = (0.5 + Math.floor(i / 3) * steps[i % 3]!) % 1;
  });
  return probes;
}

/** Two NaNs or two equal infinities agree, but a NaN is infinitely far from any number. */
function differenceBetween(a: number, b: number): number {
  if (Object.is(a, b)) return 0;
  return Number.isNaN(a - b) ? Infinity : Math.abs(a - b);
}

async function errorBetween(baked: Image, exact: Image, task: TaskOptions): Promise<BakeResult['error']> {
  let max = 0;
  let sum = 0;
  await forEachRun(task, (start, end) => {
    for (let i = start; i < end; i++) {
      const difference = differenceBetween(baked.data[i]!, exact.data[i]!);
      max = Math.max(max, difference);
      sum += difference;
    }
  });
  return { max, mean: sum / exact.data.length };
}

/** Compares a LUT that was read back with the transform that it was baked from, across the LUT's domain. */
export async function measureBake(
  transform: TransformInput,
  readBack: TransformInput,
  shaper: TransformInput | undefined,
  { config, context, allowFiles, signal }: TransformOptions,
): Promise<BakeResult['error']> {
  const exactly = {
    config,
    context,
    allowFiles,
    signal,
    optimization: 'lossless',
    onWarning: () => undefined,
  } as const;
  const inDomain = await probeColors({ signal });
  const probes = shaper === undefined ? inDomain : await applyTransform(inDomain, invert(shaper), exactly);
  const exact = await applyTransform(probes, transform, exactly);
  const baked = await applyTransform(probes, readBack, { signal, optimization: 'lossless' });
  return errorBetween(baked, exact, { signal });
}

/**
 * Exports a transform as `exportTransform` does, and measures the error of the result. It reads the file back and
 * compares it with the exact transform on 65,536 colours across the LUT's domain, with tetrahedral interpolation.
 */
export async function bakeTransform(
  transform: TransformInput,
  format: string,
  options: ExportOptions = {},
): Promise<BakeResult> {
  beginTask(options);
  const shaper = await shaperOf(transform, options);
  const bytes = await exportBytes(transform, format, { ...options, shaper });
  const text = await decodeInTurns(bytes, options);
  const { extension } = findWritableFormat(format, shaper !== undefined);
  const readBack = CDL_EXTENSIONS.includes(extension)
    ? parseCdlCollection(text)
    : await parseLut(bytes, { format: extension, signal: options.signal });
  return { text, error: await measureBake(transform, readBack, shaper, options) };
}
