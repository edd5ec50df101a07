import { checkPath } from '../core/check';
import { createError } from '../core/errors';
import { statFile } from '../core/files';
import { checkPixelLimit } from '../core/image';
import { beginTask, type TaskOptions } from '../core/task';
import { nameOf } from '../space/description';
import { colorOfVideo } from '../space/reading';
import { type FieldOrder, readFieldOrder } from './fields';
import { filtersFor, planesOf, type Turn, turnOf } from './layout';
import type { PlaneFormat, VideoMatrix, VideoRange } from './planes';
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
  /** Set for interlaced video. Frames keep both of their fields. */
  fieldOrder?: FieldOrder;
  /** As tagged. Untagged video is BT.709 if 1280 wide or more, or over 576 high, and else BT.601. */
  matrix: VideoMatrix;
  /** As tagged. Untagged Y′CbCr is limited; RGB and untagged grey are full. */
  range: VideoRange;
  /** ffmpeg's names for these tags, such as `bt709`; absent when untagged. */
  primaries?: string;
  transfer?: string;
  /** What the tags say, as `Image.colorSpace` names it. It is absent for untagged video. */
  colorSpace?: string;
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
  hasSubtitles: boolean;
  /** Of the first frame, such as `01:00:00:00`. */
  timecode?: string;
  /** The errors that ffprobe printed. */
  complaints: string[];
}

const LEAST_SIDE_TO_DEINTERLACE = 8;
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

function timingOf({ format, tallies }: Report, stream: Fields): Pick<VideoInfo, 'frames' | 'duration' | 'fps'> {
  const tally = tallies.get(stream.index);
  const span = positive(tally && tally.end - tally.start);
  const stated = valueOf(stream.avg_frame_rate) ?? valueOf(stream.r_frame_rate) ?? 25;
  // Some containers state a nominal rate, whatever the frames do.
  const fps = tally && span && Math.abs(span * stated - tally.count) > 1.5 ? tally.count / span : stated;
  const duration = positive(stream.duration) ?? positive(format.duration) ?? span ?? (tally?.count ?? 0) / fps;
  return { frames: tally?.count ?? positive(stream.nb_frames) ?? Math.round(duration * fps), duration, fps };
}

/** Fields that a turn makes into columns are no longer fields. */
function uprightOrder(stored: FieldOrder | undefined, turn: Turn, height: number): FieldOrder | undefined {
  if (stored === undefined || turn.transpose) return undefined;
  const swaps = turn.flipY && height % 2 === 0;
  return (stored === 'tff') === swaps ? 'bff' : 'tff';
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
  checkPixelLimit(Number(stream.width), Number(stream.height));
  const storedOrder = await readFieldOrder(path, stream, options);
  const planes = planesOf(path, stream, turn, storedOrder !== undefined);
  const { width, height, bits, matrix, range } = planes;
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
    fieldOrder: uprightOrder(storedOrder, turn, height),
    matrix,
    range,
    primaries,
    transfer,
    colorSpace: nameOf(colorOfVideo({ primaries, transfer, matrix }).tagged),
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
    hasSubtitles: streams.some(({ codec_type: type }) => type === 'subtitle'),
    timecode: [stream, ...streams].find(({ timecode = '' }) => /^\d\d(?:[:;.]\d\d){3}$/.test(timecode))?.timecode,
    complaints: report.complaints,
    hasAlpha: /^(?:yuva|gbrap|ya\d|rgba|bgra|argb|abgr)/.test(stream.pix_fmt),
  };
}

/** The same video with one progressive frame for each interlaced one, for work that moves pixels up and down. */
export function deinterlaced(source: Source): Source {
  const { info, planes, filters } = source;
  if (!info.fieldOrder || Math.min(info.width, info.height) < LEAST_SIDE_TO_DEINTERLACE) return source;
  return {
    ...source,
    info: { ...info, fieldOrder: undefined },
    planes: { ...planes, interlaced: false },
    filters: [...filters, `bwdif=mode=send_frame:parity=${info.fieldOrder}`],
  };
}

/**
 * Describes a file's first video stream as it is displayed. The file is read to count its frames, but only an interlaced one has any decoded.
 *
 * @example
 * const { width, height, frames, fps } = await probeVideo('clip.mp4');
 */
export async function probeVideo(path: string, options: TaskOptions = {}): Promise<VideoInfo> {
  beginTask(options);
  return (await openSource(checkPath('path', path), options, true)).info;
}
