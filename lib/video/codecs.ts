import { extname } from 'node:path';

import { checkBoolean, checkChoice, checkInteger } from '../core/check';
import { usageError } from '../core/errors';
import type { WriteOptions } from '../core/files';
import { warn, type WarningOptions } from '../core/task';
import { MATRICES, pixelFormatOf, type PlaneFormat } from './planes';
import { asFileUrl } from './program';

export const VIDEO_CODECS = ['libx264', 'libx265', 'libvpx-vp9', 'prores_ks', 'ffv1'] as const;
/** A video encoder, by its name in ffmpeg. */
export type VideoCodec = (typeof VIDEO_CODECS)[number];
// prettier-ignore
export const VIDEO_PRESETS = ['ultrafast', 'superfast', 'veryfast', 'faster', 'fast', 'medium', 'slow', 'slower', 'veryslow'] as const;

/** The options of every function that writes a video. The output's extension chooses the container. */
export interface VideoOutputOptions extends WriteOptions, WarningOptions {
  /** The video encoder. The default is `'libx264'`, or `'libvpx-vp9'` for WebM. */
  codec?: VideoCodec;
  /**
   * The quality (CRF) for H.264, H.265 and VP9, from 0 (best) to 51. The default is 18 for a graded video, and
   * otherwise 22.
   */
  crf?: number;
  /** The speed preset for H.264 and H.265. Slower presets make smaller files. The default is `'medium'`. */
  preset?: (typeof VIDEO_PRESETS)[number];
  /**
   * Writes video that plays everywhere: 4:2:0 with an even width and height, and 8 bits in H.264. HDR becomes H.265
   * unless you set `codec`. The default is false.
   */
  compatible?: boolean;
}

/** A video's colour tags, by their names in ffmpeg, such as `bt709`, `bt2020`, `smpte2084` or `unknown`. */
export interface ColorTags {
  primaries: string;
  transfer: string;
}

export const REC709_TAGS: ColorTags = { primaries: 'bt709', transfer: 'bt709' };

export function isHdrTagged({ transfer }: ColorTags): boolean {
  return transfer === 'smpte2084' || transfer === 'arib-std-b67';
}

export interface Container {
  muxer: string;
  /** The codecs that it can hold. The first is the default. */
  codecs: readonly VideoCodec[];
  /** Audio in these codecs is copied, and the rest goes through `audioEncoder`. */
  audio: RegExp;
  audioEncoder: string;
}

const MP4: Container = {
  muxer: 'mp4',
  codecs: ['libx264', 'libx265', 'libvpx-vp9'],
  audio: /^(?:aac|mp3|ac3|eac3|alac|opus)$/,
  audioEncoder: 'aac',
};
const CONTAINERS: Partial<Record<string, Container>> = {
  '.mp4': MP4,
  '.m4v': MP4,
  '.mov': {
    muxer: 'mov',
    codecs: ['libx264', 'libx265', 'prores_ks'],
    audio: /^(?:aac|mp3|ac3|eac3|alac|pcm_[sf](?:16|24|32)[lb]e)$/,
    audioEncoder: 'aac',
  },
  '.mkv': {
    muxer: 'matroska',
    codecs: VIDEO_CODECS,
    audio: /^(?:aac|mp[23]|ac3|eac3|alac|opus|vorbis|flac|dts|truehd|pcm_s(?:16|24|32)[lb]e|pcm_f32le)$/,
    audioEncoder: 'flac',
  },
  '.webm': { muxer: 'webm', codecs: ['libvpx-vp9'], audio: /^(?:opus|vorbis)$/, audioEncoder: 'libopus' },
};
const READ_ONLY_EXTENSIONS = [
  '.avi',
  '.mpg',
  '.mpeg',
  '.ts',
  '.mts',
  '.m2ts',
  '.mxf',
  '.wmv',
  '.flv',
  '.ogv',
  '.3gp',
  '.y4m',
];

/** The extensions that can be written, without the dot. */
export const VIDEO_EXTENSIONS: readonly string[] = Object.keys(CONTAINERS).map((extension) => extension.slice(1));

export function canWriteVideo(path: string): boolean {
  return extname(path).toLowerCase() in CONTAINERS;
}

/** Tells videos from stills by extension, for listing files. Reading detects the format from the content. */
export function isVideoName(path: string): boolean {
  return canWriteVideo(path) || READ_ONLY_EXTENSIONS.includes(extname(path).toLowerCase());
}

export interface Encoding {
  container: Container;
  codec: VideoCodec;
  crf: number;
  preset: string;
  compatible: boolean;
  /** True if the user did not choose the codec. */
  isCodecDefault: boolean;
  /** The HDR mastering display, in the syntax of x264 and x265. */
  masteringDisplay?: string;
}

export function checkEncoding(path: string, options: VideoOutputOptions, defaultCrf: number = 22): Encoding {
  const container = CONTAINERS[extname(path).toLowerCase()];
  if (!container) {
    const problem = 'its extension names no video format that can be written';
    throw usageError(`${path}: ${problem}; use .mp4, .mov, .mkv or .webm`, 'ERR_UNSUPPORTED_FORMAT');
  }
  return {
    container,
    codec: checkChoice(`codec for ${extname(path)}`, options.codec ?? container.codecs[0], container.codecs),
    crf: checkInteger('crf', options.crf ?? defaultCrf, { min: 0, max: 51 }),
    preset: checkChoice('preset', options.preset ?? 'medium', VIDEO_PRESETS),
    compatible: checkBoolean('compatible', options.compatible ?? false),
    isCodecDefault: options.codec === undefined,
  };
}

/**
 * Switches a compatible encoding to H.265 for HDR. HDR needs 10 bits, which players support in H.265 but not in H.264.
 */
export function encodingFor(encoding: Encoding, tags: ColorTags): Encoding {
  const { compatible, isCodecDefault, codec } = encoding;
  return compatible && isCodecDefault && codec === 'libx264' && isHdrTagged(tags)
    ? { ...encoding, codec: 'libx265' }
    : encoding;
}

/** Returns true if the encoding can store alpha. VP9 stores it beside the frame, which MP4 does not support. */
export function holdsAlpha({ codec, container }: Encoding, leastBits: number): boolean {
  return codec === 'libvpx-vp9'
    ? container.muxer !== 'mp4' && leastBits === 8
    : codec === 'prores_ks' || codec === 'ffv1';
}

type WantedFormat = Omit<PlaneFormat, 'range' | 'siting'>;

/** Returns a 4:2:0 layout. A side that cannot be halved is padded by repeating its last line. */
function compatibleFormat({ codec }: Encoding, wanted: WantedFormat): WantedFormat {
  const rows = wanted.interlaced ? 4 : 2;
  return {
    ...wanted,
    width: Math.ceil(wanted.width / 2) * 2,
    height: Math.ceil(wanted.height / rows) * rows,
    sampling: '420',
    bits: Math.min(wanted.bits, codec === 'libx264' ? 8 : 10),
  };
}

/** Returns the closest layout to the wanted one that the codec can store. Its range is always limited. */
export function storedFormat(encoding: Encoding, asked: WantedFormat): PlaneFormat {
  const { codec } = encoding;
  const wanted = encoding.compatible ? compatibleFormat(encoding, asked) : asked;
  const { width, height, hasAlpha = false } = wanted;
  let sampling = wanted.sampling === 'gray' ? '420' : wanted.sampling;
  const interlaced = wanted.interlaced === true && height % 2 === 0 && codec !== 'libx265' && codec !== 'libvpx-vp9';
  // Each field's chroma is subsampled separately.
  if (sampling === '420' && (codec === 'prores_ks' || (interlaced && height % 4 !== 0))) sampling = '422';
  // H.264 and H.265 halve chroma only along an even side.
  if (width % 2 === 1 || (height % 2 === 1 && sampling === '420')) sampling = '444';
  const deepest = { libx264: 10, libx265: 12, 'libvpx-vp9': 12, prores_ks: 10, ffv1: 16 }[codec];
  let bits = codec === 'prores_ks' ? deepest : Math.min(wanted.bits, deepest);
  // These two codecs have one layout with alpha, and ffmpeg has none for 12-bit 4:2:0.
  if (hasAlpha && codec === 'libvpx-vp9') [sampling, bits] = ['420', 8];
  if (hasAlpha && (codec === 'prores_ks' || (sampling === '420' && bits === 12))) sampling = '444';
  const matrix = wanted.matrix === 'rgb' ? 'bt709' : wanted.matrix;
  return { width, height, sampling, bits, matrix, range: 'limited', siting: [0, 0.5], interlaced, hasAlpha };
}

/**
 * Warns of a profile that many devices cannot play. Phones, browsers and televisions decode H.264 in 8-bit 4:2:0, and
 * H.265 in 10-bit too.
 */
export function warnOfRareProfile(
  output: string,
  { codec }: Encoding,
  format: PlaneFormat,
  options: WarningOptions,
): void {
  const { sampling, bits } = format;
  if (codec !== 'libx264' && codec !== 'libx265') return;
  if (sampling === '420' && bits <= (codec === 'libx264' ? 8 : 10)) return;
  const profile = `${bits}-bit ${sampling.replace(/\B/g, ':')} ${codec === 'libx264' ? 'H.264' : 'H.265'}`;
  warn(
    options,
    `${output} is ${profile}, which many players refuse; compatible (--compatible) writes a widely supported profile`,
  );
}

/** Newer versions of ffmpeg take an encoder's tags from its frames, older ones from {@link streamArguments}. */
export function taggingFilter({ matrix }: PlaneFormat, { primaries, transfer }: ColorTags): string {
  return `setparams=range=tv:colorspace=${MATRICES[matrix].tag}:color_primaries=${primaries}:color_trc=${transfer}`;
}

function codecArguments(encoding: Encoding, { sampling }: PlaneFormat): string[] {
  const { codec, crf, preset, container, compatible, masteringDisplay } = encoding;
  // At 0, x264 writes a lossless profile that few players have.
  const quality = ['-crf', String(compatible ? Math.max(crf, 1) : crf)];
  // Apple's players take H.265 only under this tag.
  const appleTag = container.muxer === 'matroska' ? [] : ['-tag:v:0', 'hvc1'];
  const x264Settings = masteringDisplay === undefined ? [] : ['-x264-params', `mastering-display=${masteringDisplay}`];
  const x265Settings = masteringDisplay === undefined ? '' : `:master-display=${masteringDisplay}`;
  return {
    libx264: [...quality, '-preset', preset, ...x264Settings],
    libx265: [...quality, '-preset', preset, '-x265-params', `log-level=error${x265Settings}`, ...appleTag],
    'libvpx-vp9': [...quality, '-b:v:0', '0', '-row-mt', '1'],
    prores_ks: ['-profile:v:0', sampling === '444' ? '4444' : 'hq'],
    ffv1: ['-level', '3'],
  }[codec];
}

/** Returns the arguments that encode and tag the output's first video stream. A second one would be cover art. */
export function streamArguments(encoding: Encoding, format: PlaneFormat, tags: ColorTags): string[] {
  // The option and the filter spell these two differently.
  const transfer = { bt470m: 'gamma22', bt470bg: 'gamma28' }[tags.transfer] ?? tags.transfer;
  return [
    ...['-c:v:0', encoding.codec, ...codecArguments(encoding, format), '-pix_fmt:v:0', pixelFormatOf(format)],
    ...['-color_range', 'tv', '-colorspace', MATRICES[format.matrix].tag, '-chroma_sample_location', 'left'],
    ...['-color_primaries', tags.primaries, '-color_trc', transfer],
  ];
}

/** Returns the last arguments of a command line, which name the file and its format. */
export function fileArguments(path: string, { muxer }: Container, needsNamedKeys: boolean = false): string[] {
  const flags = `+faststart+write_colr${needsNamedKeys ? '+use_metadata_tags' : ''}`;
  return [...(muxer === 'mp4' || muxer === 'mov' ? ['-movflags', flags] : []), '-f', muxer, '-y', asFileUrl(path)];
}
