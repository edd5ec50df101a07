import { checkPath } from '../core/check';
import { createError } from '../core/errors';
import { statFile } from '../core/files';
import { checkPixelLimit } from '../core/image';
import { beginTask, type TaskOptions } from '../core/task';
import { nameOf } from '../space/description';
import { colorOfVideo } from '../space/reading';
import { type FieldOrder, readFieldOrder } from './fields';
import { type HdrMetadata, peakOf, readHdrMetadata } from './hdr-metadata';
import { filtersFor, planesOf, type Turn, turnOf } from './layout';
import type { PlaneFormat, VideoMatrix, VideoRange } from './planes';
import { codecLibraryVersion, inputArguments } from './program';
import { type Fields, findTags, positive, readReport, type Report, tagsIn } from './report';
import { type LeadIn, leadInOf, mayHaveLeadIn, type Ratio, ratioOf, timingOf, valueOf } from './timing';

export interface VideoInfo {
  /** The width in pixels, after any rotation. The same goes for `height`. */
  width: number;
  height: number;
  /** The number of frames, counted from the packets that will be shown. */
  frames: number;
  /** The duration in seconds. If the stream states none, as in Matroska, it is the container's. */
  duration: number;
  /** The frame rate, in frames per second. If the rate varies, this is the mean. */
  fps: number;
  /** The codec's name in ffmpeg, such as `h264`. */
  codec: string;
  /** The pixel format's name in ffmpeg, such as `yuv420p10le`. */
  pixelFormat: string;
  /** Bits per sample. */
  bits: number;
  /** The clockwise rotation that makes frames upright, in degrees: 0, 90, 180 or 270. */
  rotation: number;
  /**
   * The pixel aspect ratio (width over height). It is 1 except in anamorphic video, whose frames are read unstretched.
   */
  pixelAspect: number;
  /** The field order, if the video is interlaced. Decoded frames keep both fields. */
  fieldOrder?: FieldOrder;
  /**
   * The Y′CbCr matrix. Untagged video is taken to be BT.709 if it is at least 1280 wide or over 576 high, and otherwise
   * BT.601.
   */
  matrix: VideoMatrix;
  /** The range of the values. Untagged Y′CbCr is taken to be limited range. RGB and untagged grey are full range. */
  range: VideoRange;
  /** The colour primaries tag by its name in ffmpeg, such as `bt709`. It is absent if the video is untagged. */
  primaries?: string;
  /** The transfer function tag by its name in ffmpeg, such as `smpte2084`. It is absent if the video is untagged. */
  transfer?: string;
  /** The colour space in the tags, named as in `Image.colorSpace`. It is absent if the video is untagged. */
  colorSpace?: string;
  /** The HDR encoding, if the video is HDR. Decoded frames keep this encoding unless you set `toneMap`. */
  hdr?: 'pq' | 'hlg';
  /** The peak luminance of HDR video in nits, if it states one: its MaxCLL, or else its mastering display's peak. */
  peakNits?: number;
  hasAudio: boolean;
}

/** An opened video, with everything that is needed to decode it. */
export interface Source {
  path: string;
  info: VideoInfo;
  /** What ffprobe says of the file, and of the video stream. */
  report: Report;
  fields: Fields;
  planes: PlaneFormat;
  /** The ffmpeg arguments that go before the file's name. */
  decoderArguments: string[];
  /** The filters that convert any frame of the stream to upright `planes`. */
  filters: string[];
  /** The length of one tick, in seconds. */
  timeBase: Ratio;
  /** The timestamps, in seconds, at which the video and the whole file start. */
  start: number;
  fileStart: number;
  leadIn?: LeadIn;
  /** True if the stream has alpha. `planes` includes it only after {@link withAlpha}. */
  hasAlpha: boolean;
  hdrMetadata?: HdrMetadata;
  /** The first frame's timecode, such as `01:00:00:00`. */
  timecode?: string;
}

const LEAST_SIDE_TO_DEINTERLACE = 8;
const HDR_BY_TRANSFER: Partial<Record<string, 'pq' | 'hlg'>> = { smpte2084: 'pq', 'arib-std-b67': 'hlg' };
/** These demuxers follow names to other files, take `%d` as a pattern, or draw text as video. */
const NOT_VIDEO = /^(?:hls|dash|concat|imf|sdp|tty|image2|\w+_pipe)$/;
/** Nearly every file has a keyframe among its first packets, and a cut broadcast has one within a minute. */
const FIRST_PACKETS = 8;
const PACKETS_TO_KEYFRAME = 4000;
/** ffmpeg's own decoders of these codecs ignore alpha. */
const ALPHA_DECODERS: Partial<Record<string, string>> = { vp8: 'libvpx', vp9: 'libvpx-vp9' };
/** These bitstream filters mark a stream's matrix as not stated. */
const MATRIX_ERASERS: Partial<Record<string, string>> = {
  h264: 'h264_metadata=matrix_coefficients=2',
  hevc: 'hevc_metadata=matrix_coefficients=2',
  av1: 'av1_metadata=matrix_coefficients=2',
  mpeg2video: 'mpeg2_metadata=matrix_coefficients=2',
  prores: 'prores_metadata=colorspace=unknown',
};

function videoStreamOf(path: string, { format, streams, complaints }: Report): Fields {
  const stream = streams.find(({ codec_type: type, attached_pic: isCover }) => type === 'video' && isCover !== '1');
  if (NOT_VIDEO.test(format.format_name ?? '')) {
    const kind = `a still, a playlist or text (${format.format_name!})`;
    throw createError('ERR_UNSUPPORTED_FORMAT', `${path}: this is ${kind}, not a video`);
  }
  if (!stream) throw createError('ERR_UNSUPPORTED_FORMAT', `${path}: there is no video in this file`);
  if (!stream.pix_fmt || !positive(stream.width) || !positive(stream.height)) {
    const reason = complaints.join('; ') || `it found no picture in the ${stream.codec_name ?? 'video'} stream`;
    throw createError('ERR_VIDEO_DECODE', `${path}: ffprobe failed: ${reason}`);
  }
  checkPixelLimit(Number(stream.width), Number(stream.height));
  return stream;
}

/** Reads all packets, or else enough to know whether the video starts on a keyframe. */
async function readVideoReport(path: string, count: boolean, options: TaskOptions): Promise<Report> {
  const report = await readReport(path, count ? Infinity : FIRST_PACKETS, options);
  const stream = videoStreamOf(path, report);
  const isKnown = count || !mayHaveLeadIn(stream) || report.tallies.get(stream.index)?.beforeKeyframe === 0;
  return isKnown ? report : readReport(path, PACKETS_TO_KEYFRAME, options);
}

async function decoderArgumentsFor(stream: Fields, { signal }: TaskOptions): Promise<string[]> {
  // We rotate and crop the frames ourselves. Rebuilding the filters after a change of size would restart their frame
  // count.
  const args = ['-noautorotate', '-reinit_filter', '0'];
  if (stream.crop_top !== undefined) args.push('-apply_cropping', 'codec');
  // ffmpeg 7 refuses frames whose matrix is a reserved number. Earlier versions cannot filter an input, and need not.
  const eraser = stream.has_reserved_matrix && MATRIX_ERASERS[stream.codec_name ?? ''];
  if (eraser && (await codecLibraryVersion(signal)) >= 61) args.push(`-bsf:${stream.index!}`, eraser);
  return args;
}

function alphaDecoderOf(stream: Fields): string | undefined {
  return tagsIn(stream).get('alpha_mode') === '1' ? ALPHA_DECODERS[stream.codec_name ?? ''] : undefined;
}

function rotationOf({ transpose, flipX, flipY }: Turn): number {
  if (transpose) return flipX ? 90 : 270;
  return flipY ? 180 : 0;
}

/** Returns the field order after rotation. A quarter turn makes rows into columns, so there are then no fields. */
function uprightOrder(stored: FieldOrder | undefined, turn: Turn, height: number): FieldOrder | undefined {
  if (stored === undefined || turn.transpose) return undefined;
  const swaps = turn.flipY && height % 2 === 0;
  return (stored === 'tff') === swaps ? 'bff' : 'tff';
}

/**
 * Probes a video. `count` reads the whole file to count its frames. Without it, `info.frames` is what the header
 * claims.
 */
export async function openSource(path: string, options: TaskOptions, count: boolean = false): Promise<Source> {
  await statFile(path);
  const report = await readVideoReport(path, count, options);
  const { format, streams } = report;
  const stream = videoStreamOf(path, report);
  const turn = turnOf(stream);
  const storedOrder = await readFieldOrder(path, stream, options);
  const planes = planesOf(path, stream, turn, storedOrder !== undefined);
  const { width, height, bits, matrix, range } = planes;
  const { color_primaries: primaries, color_transfer: transfer } = stream;
  const leadIn = leadInOf(report, stream);
  const hdr = HDR_BY_TRANSFER[transfer ?? ''];
  const hdrMetadata = hdr && (await readHdrMetadata(path, stream, (leadIn?.frames ?? 0) + 1, options));
  const info: VideoInfo = {
    width,
    height,
    ...timingOf(format, stream, count ? report.tallies.get(stream.index) : undefined, leadIn),
    codec: stream.codec_name ?? 'unknown',
    pixelFormat: stream.pix_fmt!,
    bits,
    rotation: rotationOf(turn),
    pixelAspect: (valueOf(stream.sample_aspect_ratio) ?? 1) ** (turn.transpose ? -1 : 1),
    fieldOrder: uprightOrder(storedOrder, turn, height),
    matrix,
    range,
    primaries,
    transfer,
    colorSpace: nameOf(colorOfVideo({ primaries, transfer, matrix }).tagged),
    hdr,
    peakNits: hdrMetadata && peakOf(hdrMetadata, hdr),
    hasAudio: streams.some(({ codec_type: type }) => type === 'audio'),
  };
  return {
    path,
    info,
    report,
    fields: stream,
    planes,
    decoderArguments: await decoderArgumentsFor(stream, options),
    filters: filtersFor(stream, planes, turn),
    timeBase: ratioOf(stream.time_base) ?? [1, 90000],
    start: Number(stream.start_time ?? 0),
    fileStart: Number(format.start_time ?? 0),
    leadIn,
    hasAlpha:
      /^(?:yuva|gbrap|ya\d|rgba|bgra|argb|abgr|ayuv|vuya)/.test(stream.pix_fmt!) ||
      alphaDecoderOf(stream) !== undefined,
    hdrMetadata,
    timecode: findTags(report, stream, 'timecode').find((text) => /^(?:\d\d[:;.]){3}\d{1,5}$/.test(text)),
  };
}

/** Returns the arguments that open the source as an input of ffmpeg. */
export function sourceArguments({ path, decoderArguments }: Source): string[] {
  return [...decoderArguments, ...inputArguments(path)];
}

/** Returns filters that drop every frame before the first keyframe, which some decoders would fill with grey. */
export function leadInFilters({ leadIn }: Source): string[] {
  return leadIn ? [`select='st(0,ld(0)+gte(t,${(leadIn.end - 1e-4).toFixed(6)}))'`] : [];
}

/** Returns the source set up to decode its alpha too. */
export function withAlpha(source: Source): Source {
  const { fields, decoderArguments } = source;
  const colors: Partial<PlaneFormat> =
    source.planes.sampling === 'gray' ? { sampling: '444', matrix: 'rgb', range: 'full' } : {};
  const planes = { ...source.planes, ...colors, hasAlpha: true };
  const decoder = alphaDecoderOf(fields);
  return {
    ...source,
    planes,
    decoderArguments: decoder ? [...decoderArguments, `-c:${fields.index!}`, decoder] : decoderArguments,
    filters: filtersFor(fields, planes, turnOf(fields)),
  };
}

/**
 * Returns the source set up to give one progressive frame for each interlaced one, for work that moves pixels
 * vertically.
 */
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
 * Returns the size, frame count, frame rate and colour tags of a file's first video stream. It reads the whole file to
 * count the frames, but decodes a few only if the video may be interlaced or is HDR.
 *
 * @example
 * const { width, height, frames, fps } = await probeVideo('clip.mp4');
 */
export async function probeVideo(path: string, options: TaskOptions = {}): Promise<VideoInfo> {
  beginTask(options);
  return (await openSource(checkPath('path', path), options, true)).info;
}
