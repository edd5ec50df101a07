import { checkPath } from '../core/check';
import { createError } from '../core/errors';
import { statFile } from '../core/files';
import { checkPixelLimit } from '../core/image';
import { beginTask, type TaskOptions } from '../core/task';
import { pixelFormatOf, type PlaneFormat, type Sampling, type VideoMatrix, type VideoRange } from './planes';
import { type Fields, readReport, type Report } from './report';

export interface VideoInfo {
  /** In pixels, after any rotation. */
  width: number;
  height: number;
  /** The packets that will be shown, counted. */
  frames: number;
  /** In seconds. Where the stream states none, as in Matroska, it is the container's. */
  duration: number;
  /** The mean, where the rate varies. */
  fps: number;
  /** ffmpeg's names, such as `h264` and `yuv420p10le`. */
  codec: string;
  pixelFormat: string;
  /** Bits a sample. */
  bits: number;
  /** Degrees clockwise by which frames are turned upright: 0, 90, 180 or 270. */
  rotation: number;
  /** A pixel's width over its height. It is 1 but for anamorphic video, whose frames are not stretched. */
  pixelAspect: number;
  /** As tagged. Untagged video is BT.709 if 1280 wide or more, or over 576 high, and else BT.601. */
  matrix: VideoMatrix;
  /** As tagged. Untagged Y′CbCr is limited; RGB and untagged grey are full. */
  range: VideoRange;
  /** ffmpeg's names for these tags, such as `bt709`; absent when untagged. */
  primaries?: string;
  transfer?: string;
  /** Set for high dynamic range. Frames keep that encoding. */
  hdr?: 'pq' | 'hlg';
  hasAudio: boolean;
}

export type Ratio = readonly [number, number];

/** All that decoding a file's video needs. */
export interface Source {
  path: string;
  info: VideoInfo;
  stream: string;
  planes: PlaneFormat;
  /** They bring any frame of the stream to `planes`, upright. */
  filters: string[];
  /** Seconds a tick. */
  timeBase: Ratio;
  /** The timestamps, in seconds, at which the video and the whole file start. */
  start: number;
  fileStart: number;
  /** The codec is empty if ffmpeg does not know it. */
  audio: { codec: string; sampleRate: number }[];
  hasAlpha: boolean;
  /** Whether the header says so, and the fields are still rows once the frame is upright. */
  isInterlaced: boolean;
  /** Of the first frame, such as `01:00:00:00`. */
  timecode?: string;
  /** The errors that ffprobe printed. */
  complaints: string[];
}

const MATRIX_BY_TAG: Partial<Record<string, VideoMatrix>> = {
  bt709: 'bt709',
  bt470bg: 'bt601',
  smpte170m: 'bt601',
  bt2020nc: 'bt2020',
  smpte240m: 'smpte240m',
  fcc: 'fcc',
};
const HDR_BY_TRANSFER: Partial<Record<string, 'pq' | 'hlg'>> = { smpte2084: 'pq', 'arib-std-b67': 'hlg' };
/** These demuxers follow names to other files, take `%d` as a pattern, or draw text as video. */
const NOT_VIDEO = /^(?:hls|dash|concat|imf|sdp|tty|image2|\w+_pipe)$/;

function ratioOf(text: string | undefined): Ratio | undefined {
  const [top = 0, bottom = 0] = (text ?? '').split(/[/:]/).map(Number);
  return top > 0 && bottom > 0 ? [top, bottom] : undefined;
}

function valueOf(text: string | undefined): number | undefined {
  const ratio = ratioOf(text);
  return ratio && ratio[0] / ratio[1];
}

function positive(value: string | number | undefined): number | undefined {
  return Number(value) > 0 && Number(value) < Infinity ? Number(value) : undefined;
}

interface Turn {
  transpose: boolean;
  /** These follow the transposition. */
  flipX: boolean;
  flipY: boolean;
}

/** The display matrix takes (x, y) to (a·x + c·y, b·x + d·y). */
function turnOf({ displaymatrix = '' }: Fields): Turn {
  const entries = displaymatrix.replace(/\\n(?:\d+:)?/g, ' ').match(/-?\d+/g) ?? [];
  const [a = 1, b = 0, , c = 0, d = 1] = entries.map(Number);
  const transpose = Math.abs(b) > Math.abs(a);
  return { transpose, flipX: (transpose ? c : a) < 0, flipY: (transpose ? b : d) < 0 };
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

/** The stream's own planes where we can read them, so that ffmpeg converts nothing. */
function planesOf(path: string, stream: Fields, turn: Turn): PlaneFormat {
  const { pix_fmt: name = '', color_range: range, chroma_location: location = 'left' } = stream;
  const matrix = matrixOf(path, stream);
  let sampling: Sampling = '444';
  if (/^(?:gray|ya)/.test(name)) sampling = 'gray';
  else if (/420|^nv(?:12|21)|^p01/.test(name)) sampling = '420';
  else if (name.includes('422') && !turn.transpose) sampling = '422';

  const across = location.endsWith('left') ? 0 : 0.5;
  const down = location.startsWith('top') ? 0 : location.startsWith('bottom') ? 1 : 0.5;
  const [x, y] = turn.transpose ? [down, across] : [across, down];
  const isFull = matrix === 'rgb' || range === 'pc' || name.startsWith('yuvj') || (sampling === 'gray' && !range);
  return {
    width: Number(turn.transpose ? stream.height : stream.width),
    height: Number(turn.transpose ? stream.width : stream.height),
    sampling,
    bits: bitsOf(name),
    matrix,
    range: isFull ? 'full' : 'limited',
    siting: [turn.flipX ? 1 - x : x, turn.flipY ? 1 - y : y],
  };
}

function filtersFor(stream: Fields, planes: PlaneFormat, turn: Turn): string[] {
  const range = planes.range === 'full' ? 'pc' : 'tv';
  const isJpeg = stream.pix_fmt === pixelFormatOf(planes).replace('yuv', 'yuvj');
  return [
    // It passes frames through untouched unless their size or layout differs, as it may in mid-stream.
    `scale=${stream.width!}:${stream.height!}:in_range=${range}:out_range=${range}:flags=bicubic+accurate_rnd+full_chroma_int`,
    `format=${isJpeg ? stream.pix_fmt! : pixelFormatOf(planes)}`,
    ...(turn.transpose ? ['transpose=cclock_flip'] : []),
    ...(turn.flipX ? ['hflip'] : []),
    ...(turn.flipY ? ['vflip'] : []),
  ];
}

function timingOf({ format, tallies }: Report, stream: Fields): Pick<VideoInfo, 'frames' | 'duration' | 'fps'> {
  const tally = tallies.get(stream.index);
  const span = positive(tally && tally.end - tally.start);
  const stated = valueOf(stream.avg_frame_rate) ?? valueOf(stream.r_frame_rate) ?? 25;
  // Some containers state a nominal rate, whatever the frames do.
  const fps = tally && span && Math.abs(span * stated - tally.count) > 1.5 ? tally.count / span : stated;
  const duration = positive(stream.duration) ?? positive(format.duration) ?? span ?? (tally?.count ?? 0) / fps;
  return { frames: tally?.count ?? positive(stream.nb_frames) ?? Math.round(duration * fps), duration, fps };
}

/** Without `count`, which reads the whole file, `info.frames` is only what the header claims. */
export async function openSource(path: string, options: TaskOptions, count: boolean = false): Promise<Source> {
  await statFile(path);
  const report = await readReport(path, count, options);
  const { format, streams } = report;
  const stream = streams.find(({ codec_type: type, attached_pic: isCover }) => type === 'video' && isCover !== '1');
  if (NOT_VIDEO.test(format.format_name ?? '')) {
    const kind = `a still, a playlist or text (${format.format_name!})`;
    throw createError('ERR_UNSUPPORTED_FORMAT', `${path}: this is ${kind}, not a video`);
  }
  if (!stream) throw createError('ERR_UNSUPPORTED_FORMAT', `${path}: there is no video in this file`);
  if (!stream.pix_fmt || !positive(stream.width) || !positive(stream.height)) {
    const reason = report.complaints.join('; ') || `it found no picture in the ${stream.codec_name ?? 'video'} stream`;
    throw createError('ERR_VIDEO_DECODE', `${path}: ffprobe failed: ${reason}`);
  }

  const turn = turnOf(stream);
  const planes = planesOf(path, stream, turn);
  const { width, height, bits, matrix, range } = planes;
  checkPixelLimit(width, height);
  const audio = streams
    .filter(({ codec_type: type }) => type === 'audio')
    .map((track) => ({ codec: track.codec_name ?? '', sampleRate: Number(track.sample_rate) }));
  const { color_primaries: primaries, color_transfer: transfer } = stream;
  const info: VideoInfo = {
    width,
    height,
    ...timingOf(report, stream),
    codec: stream.codec_name ?? 'unknown',
    pixelFormat: stream.pix_fmt,
    bits,
    rotation: turn.transpose ? (turn.flipX ? 90 : 270) : turn.flipY ? 180 : 0,
    pixelAspect: (valueOf(stream.sample_aspect_ratio) ?? 1) ** (turn.transpose ? -1 : 1),
    matrix,
    range,
    primaries,
    transfer,
    hdr: HDR_BY_TRANSFER[transfer ?? ''],
    hasAudio: audio.length > 0,
  };
  return {
    path,
    info,
    stream: stream.index!,
    planes,
    filters: filtersFor(stream, planes, turn),
    timeBase: ratioOf(stream.time_base) ?? [1, 90000],
    start: Number(stream.start_time ?? 0),
    fileStart: Number(format.start_time ?? 0),
    audio,
    isInterlaced: /^[tb]{2}$/.test(stream.field_order ?? '') && !turn.transpose,
    timecode: [stream, ...streams].find(({ timecode = '' }) => /^\d\d(?:[:;.]\d\d){3}$/.test(timecode))?.timecode,
    complaints: report.complaints,
    hasAlpha: /^(?:yuva|gbrap|ya\d|rgba|bgra|argb|abgr)/.test(stream.pix_fmt),
  };
}

/**
 * Describes a file's first video stream as it is displayed. The file is read to count its frames, but not decoded.
 *
 * @example
 * const { width, height, frames, fps } = await probeVideo('clip.mp4');
 */
export async function probeVideo(path: string, options: TaskOptions = {}): Promise<VideoInfo> {
  beginTask(options);
  return (await openSource(checkPath('path', path), options, true)).info;
}
