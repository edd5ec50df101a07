import { checkSeed, type SeedOptions } from '../analysis/selection';
import { checkBoolean, checkChoice, checkNumber, checkPath } from '../core/check';
import { createError } from '../core/errors';
import { checkRect, type Rect } from '../core/mask';
import { beginTask, subtask } from '../core/task';
import type { DecodeOptions } from '../video/decode';
import { type FrameSelection, strideOf } from '../video/frames';
import { noFrames } from '../video/sample';
import type { ToneMapOptions } from '../video/tone-map';
import {
  type Barcode,
  BARCODE_METRICS,
  BARCODE_REGIONS,
  BARCODE_TYPES,
  type BarcodeMetric,
  type BarcodeRegion,
  type BarcodeType,
  roundHalfEven,
} from './barcode';
import { openFilm } from './film';
import { isMean, type Method } from './measure';
import { Sampler } from './sampler';

export interface CreateBarcodeOptions extends FrameSelection, ToneMapOptions, DecodeOptions, SeedOptions {
  /** Whether to measure each frame's colour or its brightness. The default is `'color'`. */
  type?: BarcodeType;
  /** Which pixels of a frame to measure. The default is `'whole-frame'`. */
  region?: BarcodeRegion;
  /** How those pixels are reduced to one sample. The default is `'mean'`. `'bright'` works only on the whole frame. */
  metric?: BarcodeMetric;
  /**
   * The part of each frame to measure. True (the default) detects black bars as `findVideoLetterbox` does, and false
   * uses the whole frame.
   */
  letterbox?: Rect | boolean;
  /** The brightest 8-bit level that counts as a black bar. The default is 5. Raise it if the bars are grey. */
  letterboxThreshold?: number;
  /**
   * First rescales each frame's area by this factor, from 0.000001 to 16, using nearest neighbour. The default is 1.
   */
  scale?: number;
  /**
   * Takes the mean in linear light, by decoding the sRGB curve, as the eye mixes colours from afar. The default is
   * false.
   */
  linear?: boolean;
  /**
   * Keeps a thumbnail, 100 pixels wide, at this interval in seconds. True means every 4 seconds. At most 900 are kept.
   * The default is none.
   */
  thumbnails?: number | boolean;
  /**
   * The `adaptive` option of `watershed`, for the contrast regions. The default is true. False gives the same regions
   * as KALMUS.
   */
  adaptive?: boolean;
}

const THUMBNAIL_SECONDS = 4;
const MOST_THUMBNAILS = 900;

function checkMethod(options: CreateBarcodeOptions): Method {
  const method = {
    type: checkChoice('type', options.type ?? 'color', BARCODE_TYPES),
    region: checkChoice('region', options.region ?? 'whole-frame', BARCODE_REGIONS),
    metric: checkChoice('metric', options.metric ?? 'mean', BARCODE_METRICS),
    linear: checkBoolean('linear', options.linear ?? false),
    adaptive: checkBoolean('adaptive', options.adaptive ?? true),
    seed: checkSeed(options),
  };
  if (method.metric === 'bright' && method.region !== 'whole-frame')
    throw createError(
      'ERR_INVALID_VALUE',
      `metric "bright" finds its own region, so region must be "whole-frame", got "${method.region}"`,
    );
  if (method.linear && !isMean(method))
    throw createError('ERR_INVALID_VALUE', `linear is for a mean, so it does not go with metric "${method.metric}"`);
  return method;
}

/**
 * Creates a movie barcode, which reduces each frame to one colour or brightness. The input is a video, or a sequence
 * such as `shot.####.exr`, whose frames are converted to sRGB. It is streamed, so a long film needs little memory.
 *
 * @see Chen, Faden and Ryan, "KALMUS: tools for color analysis of films", 2021.
 * @example
 * const barcode = await createBarcode('film.mkv', { every: 2 });
 * await writeImage('film.png', await renderBarcode(barcode, { layout: 'stripes' }));
 */
export async function createBarcode(path: string, options: CreateBarcodeOptions = {}): Promise<Barcode> {
  beginTask(options);
  const method = checkMethod(options);
  const stride = strideOf(options);
  const { signal, onWarning, ignoreErrors, skip = 0, letterbox: crop = true, thumbnails = false } = options;
  const scale = checkNumber('scale', options.scale ?? 1, { min: 1e-6, max: 16 });
  const threshold = options.letterboxThreshold;
  if (threshold !== undefined) checkNumber('letterboxThreshold', threshold, { min: 0, max: 255 });
  const seconds =
    typeof thumbnails === 'boolean' ? THUMBNAIL_SECONDS : checkNumber('thumbnails', thumbnails, { above: 0, max: 1e9 });
  const film = await openFilm(checkPath('path', path), options);

  const { width, height, frames, fps } = film;
  const { first, every, limit } = stride;
  const expected = Math.min(limit, Math.ceil((frames - first) / every));
  if (expected < 1)
    throw createError('ERR_OUT_OF_RANGE', `${path}: skip, every and limit choose none of its ${frames} frames`);
  const thumbnailEvery = Math.max(roundHalfEven((fps * seconds) / every), Math.ceil(expected / MOST_THUMBNAILS));
  const sampler = new Sampler(method, scale, thumbnails === false ? undefined : thumbnailEvery, { signal });
  const decoding = { onWarning, ignoreErrors, ...subtask(options, 0, 0.99) };
  let letterbox = typeof crop === 'boolean' ? { x: 0, y: 0, width, height } : checkRect('letterbox', crop, film);
  try {
    if (crop === true) letterbox = await film.searchAndScan(stride, sampler, { ...decoding, threshold });
    else await film.scan(stride, letterbox, sampler, decoding);
  } finally {
    await sampler.settle();
  }

  const samples = await sampler.samples();
  if (samples.width === 0) throw noFrames({ path });
  const { type, region, metric, linear } = method;
  const barcode: Barcode = {
    samples,
    type,
    region,
    metric,
    letterbox,
    skip,
    every,
    scale,
    linear,
    frames,
    fps,
    metadata: {},
  };
  if (thumbnails !== false) barcode.thumbnails = { every: thumbnailEvery, images: sampler.thumbnails };
  options.onProgress?.(1);
  return barcode;
}
