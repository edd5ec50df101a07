import { createImage, type Image } from '../core/image';
import { withScratchFiles } from '../core/scratch';
import { beginTask } from '../core/task';
import { parseCdl } from './cdl';
import { type ExportOptions, exportTransform, shaperOf } from './export';
import { CDL_EXTENSIONS, findWritableFormat } from './formats';
import { invert } from './invert';
import { applyTransform } from './processor';
import type { Transform, TransformInput } from './types';

export interface BakeResult {
  /** What `exportTransform` gives. */
  text: string;
  /** The absolute difference from the exact transform, in output units: 1/255 is one 8-bit code value. */
  error: { max: number; mean: number };
}

const PROBE_COLORS = 65536;

/** Colours spread evenly through the unit cube, and off any grid: Roberts's R3 sequence. */
function probeColors(): Image {
  const ratio = 1.220744084605759;
  const probes = createImage({ width: PROBE_COLORS, height: 1, channels: 3, depth: 'float32' });
  for (let c = 0; c < 3; c++) {
    const step = ratio ** -(c + 1);
    for (let i = 0; i < PROBE_COLORS; i++) probes.data[3 * i + c] = (0.5 + i * step) % 1;
  }
  return probes;
}

/**
 * {@link exportTransform}, which then reads its own text back and measures it against the exact transform on 65,536
 * colours across the LUT's domain, with tetrahedral interpolation.
 */
export async function bakeTransform(
  transform: TransformInput,
  format: string,
  options: ExportOptions = {},
): Promise<BakeResult> {
  beginTask(options);
  const text = await exportTransform(transform, format, options);
  const shaper = shaperOf(transform, options);
  const { extension } = findWritableFormat(format, shaper !== undefined);
  const { config, context, signal } = options;
  const exactly = { config, context, signal, optimization: 'lossless', onWarning: () => undefined } as const;

  const probes = shaper === undefined ? probeColors() : await applyTransform(probeColors(), invert(shaper), exactly);
  const wanted = await applyTransform(probes, transform, exactly);
  const baked = await withScratchFiles(async (write) => {
    // A collection's corrections are read back one after another, as they were given.
    const corrections = text.split('</ColorCorrection>').slice(1);
    const readBack: Transform[] = CDL_EXTENSIONS.includes(extension)
      ? corrections.map((_, id) => parseCdl(text, { id }))
      : [{ type: 'file', src: await write(`.${extension}`, text), interpolation: 'best' }];
    return applyTransform(probes, readBack, { signal, optimization: 'lossless' });
  });

  let max = 0;
  let sum = 0;
  for (let i = 0; i < wanted.data.length; i++) {
    const [ours, exact] = [baked.data[i]!, wanted.data[i]!];
    const difference = Object.is(ours, exact) ? 0 : Number.isNaN(ours - exact) ? Infinity : Math.abs(ours - exact);
    max = Math.max(max, difference);
    sum += difference;
  }
  return { text, error: { max, mean: sum / wanted.data.length } };
}
