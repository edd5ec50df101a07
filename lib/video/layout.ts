// Works out the layout of the raw, upright frames that we ask ffmpeg for, from ffprobe's description of a stream.
import { createError } from '../core/errors';
import type { Rect } from '../core/mask';
import { pixelFormatOf, type PlaneFormat, type Sampling, type VideoMatrix } from './planes';
import { sizeWatcher } from './program';
import type { Fields } from './report';

const MATRIX_BY_TAG: Partial<Record<string, VideoMatrix>> = {
  bt709: 'bt709',
  bt470bg: 'bt601',
  smpte170m: 'bt601',
  bt2020nc: 'bt2020',
  smpte240m: 'smpte240m',
  fcc: 'fcc',
};

export interface Turn {
  transpose: boolean;
  /** The flips are applied after the transposition. */
  flipX: boolean;
  flipY: boolean;
}

/** The display matrix takes (x, y) to (a·x + c·y, b·x + d·y). */
export function turnOf({ displaymatrix = '' }: Fields): Turn {
  const entries = displaymatrix.replace(/\d+:/g, ' ').match(/-?\d+/g) ?? [];
  const [a = 1, b = 0, , c = 0, d = 1] = entries.map(Number);
  const transpose = Math.abs(b) > Math.abs(a);
  return { transpose, flipX: (transpose ? c : a) < 0, flipY: (transpose ? b : d) < 0 };
}

/** Returns the part of each frame that the container says to show, if it is not all. ffprobe reports it from 7.1 on. */
export function apertureOf(stream: Fields, interlaced: boolean): Rect | undefined {
  const [left, right, top, bottom] = ['left', 'right', 'top', 'bottom'].map((side) =>
    Number(stream[`crop_${side}`] ?? 0),
  );
  const width = Number(stream.width) - left! - right!;
  const height = Number(stream.height) - top! - bottom!;
  if (stream.crop_top === undefined || width < 1 || height < 1) return undefined;
  // It starts on a chroma sample, and in the same field as the stored frame.
  return { x: left! - (left! % 2), y: top! - (top! % (interlaced ? 4 : 2)), width, height };
}

function matrixOf(path: string, { color_space: tag, width, height, pix_fmt: name = '' }: Fields): VideoMatrix {
  if (/rgb|bgr|gbr|pal8|bayer|mono|xyz/.test(name)) return 'rgb';
  if (tag === undefined || tag === 'gbr') return Number(width) >= 1280 || Number(height) > 576 ? 'bt709' : 'bt601';
  const matrix = MATRIX_BY_TAG[tag];
  if (matrix) return matrix;
  throw createError('ERR_UNSUPPORTED_FORMAT', `${path}: its colour matrix, ${tag}, cannot be read; convert it first`);
}

function bitsOf(name: string): number {
  if (/rgb48|bgr48|a64|bayer.*16|f32/.test(name)) return 16;
  const bits = Number(/(?:p|gray|ya|x2rgb|x2bgr|xyz|^p[024]|^y2)(\d\d?)[lb]e$/.exec(name)?.[1] ?? 8);
  return bits === 8 || bits === 10 || bits === 12 ? bits : 16;
}

/**
 * Chooses the layout to decode into. It is the stream's own where we can read that, so that ffmpeg converts nothing.
 */
export function planesOf(path: string, stream: Fields, turn: Turn, interlaced: boolean): PlaneFormat {
  const { pix_fmt: name = '', color_range: range, chroma_location: location = 'left' } = stream;
  const matrix = matrixOf(path, stream);
  // Rotating or flipping such a frame would separate the rows of chroma from their fields.
  const losesFields = interlaced && (turn.transpose || (turn.flipY && Number(stream.height) % 4 !== 0));
  let sampling: Sampling = '444';
  if (/^(?:gray|ya)/.test(name)) sampling = 'gray';
  else if (/420|^nv(?:12|21)|^p01/.test(name) && !losesFields) sampling = '420';
  else if (name.includes('422') && !turn.transpose) sampling = '422';

  const across = location.endsWith('left') ? 0 : 0.5;
  let down = 0.5;
  if (location.startsWith('top')) down = 0;
  if (location.startsWith('bottom')) down = 1;
  const [x, y] = turn.transpose ? [down, across] : [across, down];
  const isFull = matrix === 'rgb' || range === 'pc' || name.startsWith('yuvj') || (sampling === 'gray' && !range);
  const shown = apertureOf(stream, interlaced) ?? stream;
  return {
    width: Number(turn.transpose ? shown.height : shown.width),
    height: Number(turn.transpose ? shown.width : shown.height),
    sampling,
    bits: bitsOf(name),
    matrix,
    range: isFull ? 'full' : 'limited',
    siting: [turn.flipX ? 1 - x : x, turn.flipY ? 1 - y : y],
    interlaced: interlaced && !turn.transpose,
  };
}

export function filtersFor(stream: Fields, planes: PlaneFormat, turn: Turn): string[] {
  const range = planes.range === 'full' ? 'pc' : 'tv';
  // Scaling by fields reads past the chroma of a frame whose fields have an odd height.
  const method = `interl=${Number(stream.height) % 4 === 0 ? -1 : 0}:flags=bicubic+accurate_rnd+full_chroma_int`;
  const isJpeg = stream.pix_fmt === pixelFormatOf(planes).replace('yuv', 'yuvj');
  const { width, height } = stream;
  const aperture = apertureOf(stream, planes.interlaced === true);
  return [
    // We convert the colours ourselves, and newer versions of ffmpeg refuse to scale a frame whose tags they cannot use.
    'setparams=colorspace=unknown:color_primaries=unknown:color_trc=unknown',
    // It passes frames through untouched unless their size or layout differs, as it may in mid-stream.
    `scale=${sizeWatcher(width!, height!)}:${height!}:eval=frame:in_range=${range}:out_range=${range}:${method}`,
    `format=${isJpeg ? stream.pix_fmt! : pixelFormatOf(planes)}`,
    ...(aperture ? [`crop=${aperture.width}:${aperture.height}:${aperture.x}:${aperture.y}:exact=1`] : []),
    ...(turn.transpose ? ['transpose=cclock_flip'] : []),
    ...(turn.flipX ? ['hflip'] : []),
    ...(turn.flipY ? ['vflip'] : []),
  ];
}
