import { writeFile } from 'node:fs/promises';

import {
  badArgument,
  checkBoolean,
  checkChoice,
  checkInteger,
  checkList,
  checkNumber,
  checkPath,
  checkRecord,
  describe,
} from '../core/check';
import { createError, isTristimError } from '../core/errors';
import { withOutputFile, type WriteOptions } from '../core/files';
import { checkImage, depthOf, type Image } from '../core/image';
import { checkRect } from '../core/mask';
import { beginTask, type TaskOptions } from '../core/task';
import { readText } from '../core/text';
import {
  type Barcode,
  BARCODE_METRICS,
  BARCODE_REGIONS,
  type BarcodeMetric,
  type BarcodeRegion,
  type BarcodeType,
  checkSamples,
} from './barcode';
import { type CodeArray, formatArray, parseWithArrays } from './bulk-json';
import { renderBarcode } from './render';

// These tables map our names to KALMUS's.
const TYPES: Record<BarcodeType, string> = { color: 'Color', brightness: 'Brightness' };
const SAMPLE_KEYS: Record<BarcodeType, string> = { color: 'colors', brightness: 'brightness' };
const REGIONS: Record<BarcodeRegion, string> = {
  'whole-frame': 'Whole_frame',
  'high-contrast': 'High_contrast_region',
  'low-contrast': 'Low_contrast_region',
  foreground: 'Foreground',
  background: 'Background',
};
const METRICS: Record<BarcodeMetric, string> = {
  mean: 'Average',
  median: 'Median',
  mode: 'Mode',
  'top-dominant': 'Top-dominant',
  'weighted-dominant': 'Weighted-dominant',
  brightest: 'Brightest',
  bright: 'Bright',
};
const ASSUMED_FPS = 30;
const ANY_FRAME = { width: 2 ** 31, height: 2 ** 31 };

function fromKalmusName<Word extends string>(name: string, value: unknown, words: Record<Word, string>): Word {
  const theirs = checkChoice(name, value, Object.values<string>(words));
  return (Object.keys(words) as Word[]).find((word) => words[word] === theirs)!;
}

function samplesFrom(type: BarcodeType, array: CodeArray | undefined): Image {
  const channels = type === 'color' ? 3 : 1;
  const [width = 0, perSample = 1, ...more] = array?.shape ?? [];
  if (!array || width === 0 || perSample !== channels || more.length > 0)
    throw createError(
      'ERR_INVALID_VALUE',
      `"${SAMPLE_KEYS[type]}" must list at least one ${type === 'color' ? '[r, g, b]' : 'level'}`,
    );
  return { data: array.codes, width, height: 1, channels };
}

function thumbnailsFrom({ shape, codes }: CodeArray): Image[] {
  const [count = 0, height = 0, width = 0, channels] = shape;
  if (channels !== 3) throw createError('ERR_INVALID_VALUE', '"saved_frames" must list RGB pictures');
  const size = width * height * 3;
  return Array.from({ length: count }, (_, i) => ({
    data: codes.subarray(i * size, (i + 1) * size),
    width,
    height,
    channels,
  }));
}

function barcodeFrom(json: unknown, arrays: Map<string, CodeArray>): Barcode {
  const fields = checkRecord('its content', json);
  const whole = (key: string, min: number, usual?: number): number => checkInteger(key, fields[key] ?? usual, { min });
  const type = fromKalmusName(
    'barcode_type',
    fields.barcode_type ?? (arrays.has('brightness') ? 'Brightness' : 'Color'),
    TYPES,
  );
  const samples = samplesFrom(type, arrays.get(SAMPLE_KEYS[type]));
  const [x, y] = [whole('low_bound_hor', 0), whole('low_bound_ver', 0)];
  const side = checkNumber('rescale_frame_factor', fields.rescale_frame_factor ?? -1);
  const notes = Object.entries(checkRecord('meta_data', fields.meta_data ?? {})).filter(([, note]) => note !== null);
  const barcode: Barcode = {
    samples,
    type,
    region: fromKalmusName('frame_type', fields.frame_type, REGIONS),
    metric: fromKalmusName('color_metric', fields.color_metric, METRICS),
    letterbox: { x, y, width: whole('high_bound_hor', x + 1) - x, height: whole('high_bound_ver', y + 1) - y },
    skip: whole('skip_over', 0, 0),
    every: whole('sampled_frame_rate', 1, 1),
    // The file stores the ratio of the sides, and squaring that is not exact.
    scale: side > 0 ? Number((side * side).toPrecision(14)) : 1,
    linear: checkBoolean('linear_light', fields.linear_light ?? false),
    frames: whole('film_length_in_frames', 0, samples.width),
    fps: checkNumber('fps', fields.fps ?? ASSUMED_FPS, { above: 0 }),
    metadata: Object.fromEntries(
      notes.map(([key, note]) => [key, typeof note === 'string' ? note : JSON.stringify(note)]),
    ),
  };
  const saved = arrays.get('saved_frames');
  if (saved?.codes.length)
    barcode.thumbnails = { every: whole('saved_frames_sampled_rate', 1, 1), images: thumbnailsFrom(saved) };
  return barcode;
}

/** Reads a barcode from a JSON file that KALMUS or {@link writeBarcode} saved. The file may be up to 256 MB. */
export async function readBarcode(path: string, options: TaskOptions = {}): Promise<Barcode> {
  beginTask(options);
  const text = await readText(checkPath('path', path), options);
  const { rest, arrays } = await parseWithArrays(
    path,
    text,
    ['barcode', 'saved_frames', ...Object.values(SAMPLE_KEYS)],
    options,
  );
  try {
    return barcodeFrom(rest, arrays);
  } catch (error) {
    throw isTristimError(error) ? createError('ERR_FILE_PARSE', `${path}: not a barcode: ${error.message}`) : error;
  }
}

function checkThumbnails({ thumbnails }: Barcode): Image[] {
  if (thumbnails === undefined) return [];
  const images = checkList('thumbnails.images', checkRecord('thumbnails', thumbnails).images).map((image, i) =>
    checkImage(`thumbnails.images[${i}]`, image),
  );
  const fits = (image: Image): boolean =>
    image.channels === 3 &&
    depthOf(image) === 'uint8' &&
    image.width === images[0]!.width &&
    image.height === images[0]!.height;
  if (!images.every(fits)) throw createError('ERR_INVALID_VALUE', 'thumbnails must be 8-bit RGB images of one size');
  return images;
}

function checkNotes({ metadata }: Barcode): Record<string, string> {
  for (const [key, note] of Object.entries(checkRecord('metadata', metadata))) {
    if (typeof note !== 'string') throw badArgument('ERR_INVALID_TYPE', `metadata[${describe(key)}]`, 'a string', note);
  }
  return metadata;
}

function fieldsOf(barcode: Barcode, thumbnails: Image[]): Record<string, unknown> {
  const { x, y, width, height } = checkRect('letterbox', barcode.letterbox, ANY_FRAME);
  const scale = checkNumber('scale', barcode.scale, { above: 0 });
  return {
    color_metric: METRICS[checkChoice('metric', barcode.metric, BARCODE_METRICS)],
    frame_type: REGIONS[checkChoice('region', barcode.region, BARCODE_REGIONS)],
    barcode_type: TYPES[barcode.type],
    meta_data: checkNotes(barcode),
    sampled_frame_rate: checkInteger('every', barcode.every, { min: 1 }),
    skip_over: checkInteger('skip', barcode.skip, { min: 0 }),
    total_frames: barcode.samples.width,
    video: null,
    film_length_in_frames: checkInteger('frames', barcode.frames, { min: 0 }),
    fps: checkNumber('fps', barcode.fps, { above: 0 }),
    scale_factor: 1,
    user_defined_letterbox: false,
    low_bound_ver: y,
    high_bound_ver: y + height,
    low_bound_hor: x,
    high_bound_hor: x + width,
    save_frames_in_generation: thumbnails.length > 0,
    saved_frames_sampled_rate:
      thumbnails.length > 0 ? checkInteger('thumbnails.every', barcode.thumbnails?.every, { min: 1 }) : -1,
    saved_frame_height: thumbnails[0]?.height ?? 0,
    rescale_frames_in_generation: scale !== 1,
    rescale_frame_factor: scale === 1 ? -1 : Math.sqrt(scale),
    // KALMUS has no such key.
    linear_light: checkBoolean('linear', barcode.linear) || undefined,
  };
}

function formatImage({ data }: Image, shape: number[]): Generator<string, void> {
  return formatArray({ shape, codes: data as Uint8Array });
}

/** Works like {@link writeBarcode}, but never overwrites one of `inputs`, even with `force`. */
export async function writeBarcodeProtectingInputs(
  inputs: readonly string[],
  path: string,
  barcode: Barcode,
  options: WriteOptions,
): Promise<void> {
  beginTask(options);
  const { signal, force } = options;
  const samples = checkSamples('barcode', barcode);
  const thumbnails = checkThumbnails(barcode);
  // Python reads files in the locale's encoding, so only ASCII is safe.
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const fields = JSON.stringify(fieldsOf(barcode, thumbnails)).replace(/[\u0080-\uffff]/g, escape);
  const picture = await renderBarcode(samples, { signal });

  function* pieces(): Generator<string, void> {
    yield `${fields.slice(0, -1)},"barcode":`;
    yield* formatImage(picture, [picture.height, picture.width, ...(samples.channels === 3 ? [3] : [])]);
    yield `,"saved_frames":${thumbnails.length === 0 ? 'null' : '['}`;
    for (const [i, image] of thumbnails.entries()) {
      yield* formatImage(image, [image.height, image.width, 3]);
      yield i + 1 < thumbnails.length ? ',' : ']';
    }
    yield `,"${SAMPLE_KEYS[barcode.type]}":`;
    yield* formatImage(samples, [samples.width, samples.channels]);
    yield '}\n';
  }
  await withOutputFile(path, { signal, force, inputs }, (temporary) =>
    writeFile(temporary, pieces(), { flag: 'wx', signal }),
  );
}

/** Saves a barcode as JSON in KALMUS's format. An existing file is an error unless you set `force`. */
export function writeBarcode(path: string, barcode: Barcode, options: WriteOptions = {}): Promise<void> {
  return writeBarcodeProtectingInputs([], path, barcode, options);
}
