import { checkOutputPath, type OutputFileOptions } from '../../core/files';
import { type Channels, type Depth, depthOf, type Image, isGray } from '../../core/image';
import { stage, type TaskOptions } from '../../core/task';
import { probeImage, readImage, type WritableFormat } from '../../io';
import { ABILITIES, storedDepth } from '../../io/formats';
import { outputFormat, writeImageSparing } from '../../io/write';
import { createProcessor, type Processor, type Transform } from '../../transform';
import { UsageError } from '../session';
import type { GradeFlags } from './flags';
import type { Grader } from './grader';
import type { Item } from './plan';

const DEPTH_OF_BITS = { 8: 'uint8', 16: 'uint16', 32: 'float32' } as const;

function askedDepth(format: WritableFormat, bits: GradeFlags['depth']): Depth | undefined {
  if (bits === undefined) return undefined;
  const depth = format === 'exr' && bits === '16' ? 'float32' : DEPTH_OF_BITS[bits];
  if (!ABILITIES[format].depths.includes(depth)) throw new UsageError(`${format} cannot store ${bits} bits a sample`);
  return depth;
}

/** A grey picture stays grey unless the grade tints it. */
function channelsAfter(image: Image, processor: Processor): Channels {
  const tints = (level: number): boolean => {
    const color = processor.applyColor([level, level, level]);
    return Math.max(...color) - Math.min(...color) > 1e-4;
  };
  return isGray(image) && Array.from({ length: 33 }, (_, i) => i / 32).some(tints)
    ? ((image.channels + 2) as Channels)
    : image.channels;
}

/** Grades one picture, and gives the transforms that did it. */
export async function gradeStill(
  { input, output }: Item,
  grader: Grader,
  task: TaskOptions & OutputFileOptions,
): Promise<Transform[]> {
  const { flags, recipe, session } = grader;
  const format = output === undefined ? undefined : outputFormat(output);
  const wantedDepth = format && askedDepth(format, flags.depth);
  if (output !== undefined) await checkOutputPath(output, task);

  const info = await probeImage(input, session);
  const source = { path: input, isExr: info.format === 'exr' };
  // A named colour space overrules a profile. Otherwise a wide one is kept unclipped until the grade is done.
  const icc = flags.from === undefined ? 'convert' : 'keep';
  const read = {
    icc,
    depth: info.hasProfile && icc === 'convert' ? 'float32' : undefined,
    layer: source.isExr ? flags.layer : undefined,
  } as const;
  const image = await readImage(input, { ...session, ...stage(task, 0, 0.4), ...read });
  const transforms = await grader.transformsFor(source, image, format === undefined ? source.isExr : format === 'exr');
  if (output === undefined || format === undefined) return transforms;

  const processor = await createProcessor(transforms, await recipe.options());
  const depth = wantedDepth ?? storedDepth(format, info.depth);
  const channels = channelsAfter(image, processor);
  const out = depth === depthOf(image) && channels === image.channels ? image : undefined;
  const graded = await processor.apply(image, { ...stage(task, 0.4, 0.5), depth, channels, out });
  const encoding = { quality: flags.quality, half: flags.depth === '16', force: task.force };
  await writeImageSparing(task.inputs ?? [], output, graded, { ...session, ...stage(task, 0.5, 1), ...encoding });
  return transforms;
}
