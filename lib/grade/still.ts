// Runs one picture file through one transform. Local grades and queue workers share this code, so they write the same
// bytes.
import { convertImage } from '../core/convert';
import { checkOutputPath, type OutputFileOptions } from '../core/files';
import {
  type Channels,
  checkPixelLimit,
  type Depth,
  depthOf,
  hasAlpha,
  type Image,
  isGray,
  withColorOf,
} from '../core/image';
import type { ImageMetadata } from '../core/metadata';
import { subtask, type TaskOptions, warn, type WarningOptions } from '../core/task';
import type { Compression, DpxOptions, ImageSource, WritableFormat } from '../io';
import { ABILITIES } from '../io/formats';
import type { LayerKinds } from '../io/layers';
import { type OpenedImage, openImage } from '../io/probe';
import { decodeOpened } from '../io/read';
import { outputFormat, writeImageProtectingInputs } from '../io/write';
import { type ColorDescription, nameOf } from '../space/description';
import type { SourceColor } from '../space/reading';
import {
  createProcessor,
  type Processor,
  type Transform,
  type TransformInput,
  type TransformOptions,
} from '../transform';
import type { Filtering } from '../transform/resize';
import { loadMetadata, metadataAfterGrade, storageOf } from './carried';
import { checkDomain, type DomainCheck } from './lut-domain';
import { carriedToProxy, warnOfProxyLosses } from './plate/proxy';
import { applyWithRegrain } from './regrain';
import { resizeToFloats, type Resizing } from './resizing';
import type { OutputColor } from './step-types';
import { Workspace } from './workspace';

/** Settings for how each file is read and written. */
export interface StillSettings extends LayerKinds, DpxOptions {
  /** What to do with an ICC profile, as in `readImage`. Converted colours are not clipped until after the transform. */
  icc?: 'convert' | 'keep';
  /**
   * How to treat premultiplied alpha, as in `readImage` and `writeImage`. An EXR that loses its alpha always stays
   * premultiplied.
   */
  alpha?: 'convert' | 'keep';
  /** Which layer of each EXR to read. */
  layer?: string;
  /** The output's bit depth. The default is the input's, if the format supports it. */
  depth?: Depth;
  /**
   * Writes an EXR with 16-bit half floats. The default is true if the input is a half-float EXR and `depth` is not set.
   */
  half?: boolean;
  /** The compression method for EXR and TIFF. The default is `'zip'`, but an EXR made from an EXR keeps its method. */
  compression?: Compression;
  /** JPEG and WebP quality, from 1 to 100. The default is 90. */
  quality?: number;
  /** Writes lossless WebP. The default is false. */
  lossless?: boolean;
  /**
   * How hard lossless compression works. `'small'` makes a smaller file and takes several times as long. The default is
   * `'fast'`.
   */
  effort?: 'fast' | 'small';
  /** Adds fine noise when rounding to 8 bits, to prevent banding in smooth gradients. The default is false. */
  dither?: boolean;
  /** The most pixels to accept. A larger picture fails before it is decoded. The default is 268,435,456 (16384²). */
  maxPixels?: number;
  /** Copies Exif, XMP, IPTC and resolution to the output. The default is false, which strips them. */
  keepMetadata?: boolean;
}

/**
 * The conversion for the colour passes of some EXR parts that share a colour space. Finished pictures get the whole
 * grade instead.
 */
export interface PartGrade {
  parts: number[];
  transform: Transform[];
  /** The space that the layers end in, if it is known. */
  space?: ColorDescription;
  /** True if the layers stay in their space, and nothing has overridden their tags. */
  keepsTags: boolean;
}

/** What is done to a picture's pixels, as plain data. */
export interface StillGrade {
  transform: TransformInput;
  /** How to tag the output. By default the tags follow from the input's tags and the transform. */
  outputColor?: OutputColor;
  domainCheck?: DomainCheck;
  /** The grades of an EXR's parts when the output is also an EXR. The first is that of the main layer. */
  partGrades?: PartGrade[];
  /** The index in `transform` of a match after which the picture's gradients are restored. */
  regrainAt?: number;
  resizing?: Resizing;
}

/** A decoded picture, with the information from its file. */
export interface LoadedStill {
  image: Image;
  color: SourceColor;
  /** The depth that it was stored in. */
  depth: Depth;
  /** True if alpha is to be left out of the result. */
  dropsAlpha: boolean;
  /** Says how its colour relates to its alpha, for resizing. The default is `'straight'`. */
  weighting?: Filtering['alpha'];
  metadata?: ImageMetadata;
  /** Without a workspace, `image` belongs to the caller and is not overwritten. */
  workspace?: Workspace;
}

/** Checks that the output can be written, then reads the input's header. */
export async function openStill(
  input: ImageSource,
  output: string | undefined,
  { layer, dataLayers, colorLayers }: Pick<StillSettings, 'layer' | keyof LayerKinds>,
  options: OutputFileOptions,
): Promise<OpenedImage> {
  if (output !== undefined) {
    outputFormat(output);
    await checkOutputPath(output, options);
  }
  return openImage(
    input,
    { signal: options.signal, layer },
    { layerIsOptional: true, kinds: { dataLayers, colorLayers } },
  );
}

/** Decodes the picture. The image is valid until the next picture is loaded into `workspace`. */
export async function loadStill(
  opened: OpenedImage,
  { icc = 'convert', alpha, maxPixels, keepMetadata }: StillSettings,
  format: WritableFormat | undefined,
  options: TaskOptions & WarningOptions,
  workspace: Workspace = new Workspace(),
): Promise<LoadedStill> {
  const { info, color } = opened;
  const isConverted = icc === 'convert' && color.profile?.isSrgb === false;
  // Premultiplied colour is already the picture over black, including any glow that has no alpha.
  const dropsAlpha = info.format === 'exr' && format !== undefined && !ABILITIES[format].alpha;
  checkPixelLimit(info.width, info.height, maxPixels);
  const image = await decodeOpened(opened, {
    ...subtask(options, 0, 0.4),
    onWarning: options.onWarning,
    icc,
    alpha: dropsAlpha ? 'keep' : alpha,
    maxPixels,
    out: workspace.decoded.next({ ...info, depth: isConverted ? 'float32' : info.depth }),
  });
  const isPremultiplied = color.holdsLight && (dropsAlpha || alpha === 'keep');
  let weighting: LoadedStill['weighting'] = color.holdsLight ? 'keepingGlow' : 'straight';
  if (isPremultiplied || color.tagged?.isData) weighting = 'none';
  const metadata = await loadMetadata(opened, format, keepMetadata, options);
  return { image, color, depth: info.depth, dropsAlpha, weighting, metadata, workspace };
}

/** Returns true if the grade gives colour to any grey. Otherwise a grey picture can stay grey. */
export function isTinted(processor: Processor): boolean {
  return Array.from({ length: 33 }, (_, i) => processor.applyColor([i / 32, i / 32, i / 32])).some(
    (color) => Math.max(...color) - Math.min(...color) > 1e-4,
  );
}

async function resizedStill(
  loaded: LoadedStill,
  resizing: Resizing | undefined,
  options: TransformOptions,
): Promise<LoadedStill> {
  if (!resizing) return loaded;
  const { image, weighting = 'straight', workspace } = loaded;
  return { ...loaded, image: withColorOf(image, await resizeToFloats(image, resizing, weighting, workspace, options)) };
}

/** Applies the grade up to and including its regrained match, and returns the rest of the grade. */
async function regrained(
  loaded: LoadedStill,
  grade: StillGrade,
  options: TransformOptions,
): Promise<[LoadedStill, StillGrade]> {
  const { regrainAt, domainCheck, ...rest } = grade;
  if (regrainAt === undefined) return [loaded, grade];
  const transforms = grade.transform as Transform[];
  if (domainCheck) await checkDomain(loaded.image, transforms, domainCheck, options);
  const image = await applyWithRegrain(loaded.image, transforms.slice(0, regrainAt + 1), options);
  return [
    { ...loaded, image },
    { ...rest, transform: transforms.slice(regrainAt + 1) },
  ];
}

/** Returns the graded image, tagged with its colour space. It may overwrite the loaded image. */
export async function applyGrade(
  loaded: LoadedStill,
  wholeGrade: StillGrade & Pick<StillSettings, 'dither'>,
  depth: Depth,
  options: TransformOptions,
): Promise<Image> {
  const sized = await resizedStill(loaded, wholeGrade.resizing, options);
  const [{ image, color, dropsAlpha, workspace }, grade] = await regrained(sized, wholeGrade, options);
  const { transform, domainCheck, outputColor } = grade;
  const processor = await createProcessor(transform, { ...options, onProgress: undefined });
  if (domainCheck) await checkDomain(image, transform as Transform[], domainCheck, options);
  const keepsGrayProfile = outputColor?.keepsProfile === true && isGray(image);
  const colors = isGray(image) && !isTinted(processor) ? 1 : 3;
  if (keepsGrayProfile && colors === 3)
    warn(options, "the grade tints a grey picture, so the picture's ICC profile cannot be kept");
  const channels = (colors + Number(hasAlpha(image) && !dropsAlpha)) as Channels;
  const dithers = wholeGrade.dither === true && depth === 'uint8';
  const shape = { ...image, channels, depth: dithers ? 'uint16' : depth };
  const fits = shape.depth === depthOf(image) && channels === image.channels;
  const out = workspace && (fits ? image : workspace.graded.next(shape));
  const exact = await processor.apply(image, { ...subtask(options, 0.4, 0.5), channels, depth: shape.depth, out });
  const graded = dithers ? await convertImage(exact, { depth, dither: true, signal: options.signal }) : exact;
  if (!outputColor) return graded;
  const icc = outputColor.keepsProfile ? color.profile?.bytes : undefined;
  return withColorOf({ channels: image.channels, icc, colorSpace: nameOf(outputColor.space) }, graded);
}

export async function finishStill(
  output: string,
  loaded: LoadedStill,
  opened: OpenedImage,
  job: StillSettings & StillGrade,
  options: TransformOptions & OutputFileOptions,
): Promise<void> {
  const format = outputFormat(output);
  const { depth, bits } = storageOf(format, job, loaded);
  const graded = await applyGrade(loaded, job, depth, options);
  const { quality, lossless, half = opened.info.half && job.depth === undefined, alpha, effort } = job;
  if (opened.exr && format === 'exr') warnOfProxyLosses(opened, job.layer, options);
  const proxy = opened.exr && format === 'exr' ? carriedToProxy(opened, job.outputColor ?? {}) : undefined;
  const compression = job.compression ?? proxy?.compression;
  const { onWarning, force, inputs = [] } = options;
  const writing = {
    ...subtask(options, 0.5, 1),
    onWarning,
    force,
    quality,
    lossless,
    half,
    alpha,
    compression,
    effort,
  };
  const icc = ABILITIES[format].profiles.length > 0 ? graded.icc : undefined;
  // A proxy already has its EXR's attributes.
  const metadata = proxy ? undefined : metadataAfterGrade(loaded.metadata, job.outputColor);
  const dpx = { bits, byteOrder: job.byteOrder };
  await writeImageProtectingInputs(
    inputs,
    output,
    { ...graded, icc, metadata },
    { ...writing, ...dpx },
    {
      space: job.outputColor?.space,
      exr: proxy?.extras,
    },
  );
}
