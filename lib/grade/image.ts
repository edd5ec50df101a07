import { checkChoice } from '../core/check';
import { depthOf, type ImageInput } from '../core/image';
import { subtask, warn } from '../core/task';
import type { ImageSource, WritableFormat } from '../io';
import { outputFormat } from '../io/write';
import { convertProfile } from '../space/images';
import { metadataAfterGrade, storageOf } from './carried';
import { checkGradeOptions, dpxBitsOption } from './check-options';
import { Grader } from './grader';
import type { Source } from './input-space';
import { asOne } from './lut-file';
import { OUTPUT_EXTENSIONS } from './names';
import type { GradeImageOptions } from './options';
import { aspectRuleFor, depthFor, destinationOf, gradeOfPicture, transformsOf } from './picture';
import { type Geometry, geometryOf, planResizing } from './resizing';
import type { GradedImage } from './results';
import { isEncoded, openMemoryImage, sourceOfFile } from './sources';
import { planSteps } from './steps';
import { applyGrade, type LoadedStill, loadStill, openStill } from './still';

interface OpenedInput {
  source: Source;
  depth: LoadedStill['depth'];
  geometry: Geometry;
  load: (icc: 'convert' | 'keep') => Promise<LoadedStill>;
}

async function openInput(
  input: ImageSource | ImageInput,
  format: WritableFormat | undefined,
  options: GradeImageOptions,
): Promise<OpenedInput> {
  if (isEncoded(input)) {
    const opened = await openStill(input, undefined, options, options);
    const { alpha, maxPixels, keepMetadata } = options;
    const load = (icc: 'convert' | 'keep'): Promise<LoadedStill> =>
      loadStill(opened, { icc, alpha, keepMetadata, maxPixels }, format, {
        ...subtask(options, 0, 1),
        onWarning: options.onWarning,
      });
    return { source: sourceOfFile(opened), depth: opened.info.depth, geometry: geometryOf(opened), load };
  }
  const { image, source } = await openMemoryImage('image', input, options);
  const depth = depthOf(image);
  const load = async (icc: 'convert' | 'keep'): Promise<LoadedStill> => ({
    image: icc === 'convert' ? await convertProfile(image, 'float32', options) : image,
    color: source.color,
    depth,
    dropsAlpha: false,
    metadata: options.keepMetadata ? image.metadata : undefined,
  });
  return { source, depth, geometry: { ...image, pixelAspect: 1 }, load };
}

/**
 * Grades one image in memory: matches, corrects and converts it, exactly as `tristim grade` does.
 *
 * The input's colour space comes from its tags, unless you set `from`. The result is in sRGB, ready for viewing, unless
 * `to`, `display`, `view` or `format` says otherwise. The input is never modified.
 *
 * @param input - An image file's path or bytes, or an image in memory.
 * @example
 * const { image } = await gradeImage('shot.jpg', { lut: 'show.cube', lutStrength: 0.6, to: 'input' });
 * const webp = await encodeImage(image, 'webp');
 */
export async function gradeImage(
  input: ImageSource | ImageInput,
  options: GradeImageOptions = {},
): Promise<GradedImage> {
  checkGradeOptions(options);
  const format =
    options.format === undefined
      ? undefined
      : outputFormat(`image.${checkChoice('format', options.format, OUTPUT_EXTENSIONS)}`);
  const depth = depthFor(format ?? '', format, options);
  const grader = await Grader.create(options);
  const { recipe } = grader;
  const { source, depth: inputDepth, geometry, load } = await openInput(input, format, grader.options);
  const destination = format
    ? destinationOf(format, depth, inputDepth)
    : { holdsLight: false, holdsFloats: depth === 'float32' };
  const steps = await planSteps(source, inputDepth === 'float32', destination, recipe);
  if (
    !isEncoded(input) &&
    inputDepth === 'float32' &&
    steps.input.basis === 'assumed' &&
    (steps.conversion.length > 0 || recipe.corrections.length === 0)
  )
    warn(
      grader.options,
      `the float image has no colorSpace, so it is taken to be ${steps.input.name!}; if it came from an EXR, pass that file itself, or name its space with from`,
    );

  const loaded = await load(steps.development.icc);
  const resizing = await planResizing({ source, steps }, geometry, aspectRuleFor(format, source), options, recipe);
  const grade = { ...(await gradeOfPicture({ source, steps, resizing }, grader, loaded)), dither: options.dither };
  const running = { ...(await recipe.optionsFor(transformsOf(grade))), onProgress: options.onProgress };
  const image = await applyGrade(
    loaded,
    grade,
    storageOf(format, { depth, bits: dpxBitsOption(options.depth) }, loaded).depth,
    running,
  );
  options.onProgress?.(1);
  const metadata = metadataAfterGrade(loaded.metadata, grade.outputColor);
  return { image: metadata ? { ...image, metadata } : image, transform: asOne(grade.transform) };
}
