import { badArgument, checkBoolean, checkChoice, checkPath, checkRecord } from '../../core/check';
import { usageError } from '../../core/errors';
import type { Image } from '../../core/image';
import { warn } from '../../core/task';
import { createShader } from '../../shader';
import { magnifiesRounding } from '../../shader/rounding';
import { labelOf } from '../../space/description';
import { applyTransform, type Transform } from '../../transform';
import { VIDEO_EXTENSIONS } from '../../video/codecs';
import { checkGradeOptions } from '../check-options';
import { exportGrade, sampleForExport } from '../export';
import type { ExposureOptions } from '../exposure';
import { Grader } from '../grader';
import { checkDomain } from '../lut-domain';
import { checkLutPath } from '../lut-file';
import { OUTPUT_EXTENSIONS } from '../names';
import { applyWithRegrain } from '../regrain';
import { type GradedFrame, openFootage } from './footage';
import type { GradePreview, PreviewChanges, PreviewFrame, PreviewOptions } from './types';

/** One set of changes. Its grader keeps the reference, and the match that a sequence or a video shares. */
interface Variant {
  changes: PreviewChanges;
  grader: Grader<PreviewOptions>;
  warnings: string[];
}

/** A viewer shows a frame before and after the grade, and may go back to the previous settings. */
const MOST_VARIANTS = 4;

function haveSameFields(a: object, b: object): boolean {
  const others = new Map(Object.entries(b));
  const fields = Object.entries(a);
  return (
    fields.length === others.size && fields.every(([name, value]) => others.has(name) && others.get(name) === value)
  );
}

/** Returns the grader and the files that it reads. It fails now for a fault in the options, a LUT or the reference. */
async function openGrader<Options extends PreviewOptions & ExposureOptions>(
  options: Options,
): Promise<{ grader: Grader<Options>; files: string[] }> {
  checkGradeOptions(options);
  checkChoice('format', options.format ?? 'png', [...OUTPUT_EXTENSIONS, ...VIDEO_EXTENSIONS]);
  if (checkBoolean('perShot', options.perShot ?? false) && (options.match ?? options.chart) === undefined)
    throw usageError('--per-shot needs --match or --chart');
  const grader = await Grader.create(options);
  const files = await grader.recipe.check();
  await grader.reference();
  return { grader, files: typeof options.match === 'string' ? [...files, options.match] : files };
}

/** Runs the first steps on the CPU, if they regrain or if a GPU would round them differently. Returns what is left. */
async function splitForGpu(
  { image: given, transforms, regrainAt = -1 }: GradedFrame,
  { recipe }: Grader,
): Promise<{ image: Image; rest: Transform[] }> {
  const options = await recipe.optionsFor(transforms);
  const end = Math.max(regrainAt, transforms.findLastIndex(magnifiesRounding)) + 1;
  let image = regrainAt < 0 ? given : await applyWithRegrain(given, transforms.slice(0, regrainAt + 1), options);
  const steps = transforms.slice(regrainAt + 1, end);
  const channels = image.channels % 2 === 0 ? 4 : 3;
  if (steps.length > 0) image = await applyTransform(image, steps, { ...options, depth: 'float32', channels });
  return { image, rest: transforms.slice(end) };
}

async function previewOf(graded: GradedFrame, { grader, warnings }: Variant): Promise<PreviewFrame> {
  const { transforms, domainCheck, steps, pixelAspect } = graded;
  const options = await grader.recipe.optionsFor(transforms);
  if (domainCheck) await checkDomain(graded.image, transforms, domainCheck, options);
  const { image, rest } = await splitForGpu(graded, grader);
  return {
    image,
    shader: await createShader(rest, options),
    colorSpace: steps.input.name ?? labelOf(steps.input.description!),
    ...(steps.output.space && { outputColorSpace: labelOf(steps.output.space) }),
    pixelAspect,
    warnings: [...warnings],
  };
}

/**
 * Opens a picture, a sequence or a video for grading on a GPU. Each frame comes as decoded pixels and a shader, and together
 * they give what `gradeFiles` writes with the same options. Trying other options decodes nothing again.
 *
 * @example
 * const preview = await previewGrade('render.exr', { match: 'reference.png' });
 * const { image, shader } = await preview.frame(0, { strength: 0.5, view: 'ACES 2.0 SDR' });
 * await preview.close();
 */
export async function previewGrade(input: string, options: PreviewOptions = {}): Promise<GradePreview> {
  checkGradeOptions(options);
  const footage = await openFootage(checkPath('input', input), options);
  const known = new Set(footage.frames);
  let variants: Variant[] = [];
  let queue: Promise<unknown> = Promise.resolve();

  /** Calls take turns, since they share one decoder. */
  const inTurn = <Result>(work: () => Promise<Result>): Promise<Result> => {
    const result = queue.then(work);
    queue = result.catch(() => undefined);
    return result;
  };

  const checkFrame = (number: number = footage.frames[0]!): number => {
    if (known.has(number)) return number;
    const wanted = `one of the input's frames, from ${footage.frames[0]!} to ${footage.frames.at(-1)!}`;
    throw badArgument('ERR_OUT_OF_RANGE', 'frame', wanted, number);
  };

  const variantFor = async (changes: PreviewChanges): Promise<Variant> => {
    let variant = variants.find((each) => haveSameFields(each.changes, changes));
    if (!variant) {
      const warnings: string[] = [];
      const onWarning = (message: string): void => {
        warnings.push(message);
        warn(options, message);
      };
      const { grader } = await openGrader({ ...options, ...changes, onWarning, hasDynamicExposure: true });
      variant = { changes: { ...changes }, grader, warnings };
    }
    variants = [variant, ...variants.filter((each) => each !== variant)].slice(0, MOST_VARIANTS);
    return variant;
  };

  await variantFor({});
  return {
    frames: footage.frames,

    frame: (number, changes = {}) =>
      inTurn(async () => {
        const variant = await variantFor(checkRecord('changes', changes));
        return previewOf(await footage.grade(checkFrame(number), variant.grader), variant);
      }),

    writeLut: (path, { frame, ...changes } = {}) =>
      inTurn(async () => {
        const { grader, files } = await openGrader({ ...options, ...changes, export: checkPath('path', path) });
        const file = { force: changes.force, signal: options.signal, inputs: [input, ...files] };
        await checkLutPath(path, changes, file);
        const graded = await footage.grade(checkFrame(frame), grader);
        const sample = await sampleForExport(graded.image, grader.options);
        return exportGrade(path, { ...graded, sample }, grader, file);
      }),

    close: () =>
      inTurn(() => {
        variants = [];
        return footage.close();
      }),
  };
}
