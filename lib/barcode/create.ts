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
  /** The default is `'color'`. */
  type?: BarcodeType;
  /** Which pixels of a frame to measure. The default is `'whole-frame'`. */
  region?: BarcodeRegion;
  /** How they become one sample. The default is `'mean'`. `'bright'` takes only the whole frame. */
  metric?: BarcodeMetric;
  /** The part of each frame to use. True, the default, finds it as `findVideoLetterbox` does, and false uses all. */
  letterbox?: Rect | boolean;
  /** Bars are found if their mean is at most this 8-bit code. The default is 5; raise it for bars that are grey. */
  letterboxThreshold?: number;
  /** Rescale frames to this share of their area first, by nearest neighbour: from 0.000001 to 16. The default is 1. */
  scale?: number;
  /** Take a mean in linear light, through the sRGB curve, as the eye mixes colours from afar. The default is false. */
  linear?: boolean;
  /** Keep a picture 100 pixels wide every so many seconds, and 900 at most. True is 4 seconds; the default is none. */
  thumbnails?: number | boolean;
  /** For the contrast regions, as in `watershed`. The default is true; false gives KALMUS's regions. */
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
 * Reduces each frame of a film to one colour or brightness. The film is streamed, so its length does not matter to memory.
 * It may be a video, or a sequence such as `shot.####.exr`, whose frames are measured as they look.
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
