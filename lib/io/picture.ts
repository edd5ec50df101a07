// Reads and writes pictures for viewing: as sRGB, whatever colour space the file is in. No config is used.
import { checkImage, depthOf, type Image, type ImageInput, withColorOf } from '../core/image';
import { beginTask, subtask, type TaskOptions, warn, type WarningOptions } from '../core/task';
import { LINEAR_REC709, SRGB } from '../space/catalog';
import { type ColorDescription, isHdr, labelOf } from '../space/description';
import { convertProfile, describeImage } from '../space/images';
import { colorOfImage, type SourceColor } from '../space/reading';
import { applyTransform } from '../transform/processor';
import { hasFormula, toLinear, toneMapToSrgb, toSrgb } from '../transform/spaces/formulas';
import type { Transform } from '../transform/types';
import { type ImageSource, type OpenedImage, openImage } from './probe';
import { checkReadOptions, decodeOpened, type ReadImageOptions } from './read';
import { outputFormat, type WriteImageOptions, writeImageProtectingInputs } from './write';

export type ReadPictureOptions = Omit<ReadImageOptions, 'icc' | 'out' | 'keepMetadata'>;

/** Returns the space that a source's tags give, or else the usual one for its kind. Tags that cannot be used get a warning. */
export function spaceWithoutConfig(color: SourceColor, label: string, options: WarningOptions): ColorDescription {
  const { tagged, usual } = color;
  if (color.profile && tagged) return tagged;
  if (tagged && (tagged.isData || hasFormula(tagged))) return tagged;
  const problem = tagged ? `its ${color.tag!} "${labelOf(tagged)}" is not known` : color.problem;
  if (problem !== undefined) warn(options, `${label}: ${problem}, so it is taken to be ${labelOf(usual)}`);
  return usual;
}

function stepsToView(space: ColorDescription): Transform[] {
  if (space.isData) return [];
  return isHdr(space) ? toneMapToSrgb(space) : toSrgb(space);
}

export async function decodePicture(opened: OpenedImage, options: ReadPictureOptions): Promise<Image> {
  const { color, source } = opened;
  const label = typeof source === 'string' ? source : 'the picture';
  if (color.doubt?.looksWrong)
    warn(
      options,
      `${label} is taken to be sRGB, but ${color.doubt.reason}; convert it first, with tristim grade --from`,
    );
  // Decoding converts a profile itself.
  const steps = color.profile ? [] : stepsToView(spaceWithoutConfig(color, label, options));
  if (steps.length === 0) {
    const picture = await decodeOpened(opened, { ...options, icc: 'convert', out: undefined });
    // Untagged floats would be mistaken for linear light.
    return depthOf(picture) === 'float32' ? { colorSpace: SRGB.name, ...picture } : picture;
  }
  const { signal, onWarning, maxPixels, alpha, channels } = options;
  const stored = await decodeOpened(opened, { ...subtask(options, 0, 0.8), onWarning, maxPixels, alpha });
  const depth = options.depth ?? depthOf(stored);
  const fits = depth === depthOf(stored) && (channels ?? stored.channels) === stored.channels;
  const picture = await applyTransform(stored, steps, {
    ...subtask(options, 0.8, 1),
    signal,
    depth,
    channels,
    out: fits ? stored : undefined,
  });
  return { ...picture, colorSpace: SRGB.name };
}

/**
 * Converts an image to sRGB for viewing. It returns the image itself unless `icc` or `colorSpace` names another space.
 */
export async function imageAsItLooks(input: ImageInput, options: TaskOptions & WarningOptions): Promise<Image> {
  const image = checkImage('image', input);
  const color = await describeImage(image, options);
  if (color.profile) return color.profile.isSrgb ? image : convertProfile(image, depthOf(image), options);
  const steps = stepsToView(spaceWithoutConfig(color, 'the image', options));
  return steps.length === 0 ? image : { ...(await applyTransform(image, steps, options)), colorSpace: SRGB.name };
}

/**
 * Reads an image and converts it to sRGB, which is what the measuring functions expect.
 *
 * The file's tags give its colour space, and an untagged EXR is taken to be linear Rec.709. HDR is tone-mapped. With
 * `depth: 'float32'`, colours that are wider or brighter than sRGB are not clipped.
 *
 * @example
 * const swatches = await extractPalette(await readPicture('render.exr'));
 */
export async function readPicture(source: ImageSource, options: ReadPictureOptions = {}): Promise<Image> {
  checkReadOptions(options);
  return decodePicture(await openImage(source, options), options);
}

/**
 * Works like {@link readPicture}, but decodes a JPEG at 1/2, 1/4 or 1/8 size if its shorter side stays at least
 * `leastSide`.
 */
export async function readReducedPicture(
  source: ImageSource,
  leastSide: number,
  options: ReadPictureOptions = {},
): Promise<Image> {
  checkReadOptions(options);
  return decodePicture(await openImage(source, options, { leastSide }), options);
}

/**
 * Writes a picture so that it looks the same in any format: as linear light in an EXR, and encoded in the others. An
 * image with no `colorSpace` is taken to be sRGB. The files in `inputs` are never overwritten, even with `force`.
 */
export async function writePicture(
  inputs: readonly string[],
  path: string,
  image: ImageInput,
  options: WriteImageOptions = {},
): Promise<void> {
  beginTask(options);
  const picture = checkImage('image', image);
  const space = spaceWithoutConfig(colorOfImage(picture.colorSpace, undefined), 'the image', options);
  const wantsLight = outputFormat(path, options.format) === 'exr';
  const isLinear = space.colorimetry?.transfer === 'linear';
  const isReady = wantsLight ? isLinear : !isLinear && !space.builtin;
  if (isReady || space.isData) return writeImageProtectingInputs(inputs, path, picture, options);
  const target = wantsLight ? LINEAR_REC709 : SRGB;
  const steps = wantsLight ? toLinear(space, target.colorimetry!.primaries) : toSrgb(space);
  const converted = await applyTransform(picture, steps, { signal: options.signal, depth: 'float32' });
  return writeImageProtectingInputs(
    inputs,
    path,
    withColorOf({ channels: converted.channels, colorSpace: target.name }, converted),
    options,
  );
}
