import { extname } from 'node:path';

import { checkChoice, checkInteger } from '../core/check';
import { usageError } from '../core/errors';
import type { WriteOptions } from '../core/files';
import type { WarningOptions } from '../core/task';
import { MATRICES, pixelFormatOf, type PlaneFormat } from './planes';
import { asFileUrl } from './program';

export const VIDEO_CODECS = ['libx264', 'libx265', 'libvpx-vp9', 'prores_ks', 'ffv1'] as const;
/** ffmpeg's name for an encoder. */
export type VideoCodec = (typeof VIDEO_CODECS)[number];
// prettier-ignore
export const VIDEO_PRESETS = ['ultrafast', 'superfast', 'veryfast', 'faster', 'fast', 'medium', 'slow', 'slower', 'veryslow'] as const;

/** Options of every function that writes a video. The extension picks the container. */
export interface VideoOutputOptions extends WriteOptions, WarningOptions {
  /** By default `'libx264'`, or `'libvpx-vp9'` in WebM. */
  codec?: VideoCodec;
  /** H.264, H.265 and VP9: from 0, the best, to 51. The default is 18 for a graded video and 22 for the rest. */
  crf?: number;
  /** H.264 and H.265: slower ones make smaller files. The default is `'medium'`. */
  preset?: (typeof VIDEO_PRESETS)[number];
}

/** What a video's values mean, by ffmpeg's names, such as `bt709`, `bt2020`, `smpte2084` or `unknown`. */
export interface ColorTags {
  primaries: string;
  transfer: string;
}

export const REC709_TAGS: ColorTags = { primaries: 'bt709', transfer: 'bt709' };

interface Container {
  muxer: string;
  /** The first is the default. */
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

/** Those that can be written, without the dot. */
export const VIDEO_EXTENSIONS: readonly string[] = Object.keys(CONTAINERS).map((extension) => extension.slice(1));

export function canWriteVideo(path: string): boolean {
  return extname(path).toLowerCase() in CONTAINERS;
}

/** For telling videos from stills among files. Reading goes by content. */
export function isVideoName(path: string): boolean {
  return canWriteVideo(path) || READ_ONLY_EXTENSIONS.includes(extname(path).toLowerCase());
}

export interface Encoding {
  container: Container;
  codec: VideoCodec;
  crf: number;
  preset: string;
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
  };
}

/** The layout nearest to the wanted one that the codec can store. Its range is always limited. */
export function storedFormat({ codec }: Encoding, wanted: Omit<PlaneFormat, 'range' | 'siting'>): PlaneFormat {
  const { width, height } = wanted;
  let sampling = wanted.sampling === 'gray' ? '420' : wanted.sampling;
  const interlaced = wanted.interlaced === true && height % 2 === 0 && codec !== 'libx265' && codec !== 'libvpx-vp9';
  // Each field is halved by itself.
  if (sampling === '420' && (codec === 'prores_ks' || (interlaced && height % 4 !== 0))) sampling = '422';
  // H.264 and H.265 halve chroma only along an even side.
  if (width % 2 === 1 || (height % 2 === 1 && sampling === '420')) sampling = '444';
  const deepest = { libx264: 10, libx265: 12, 'libvpx-vp9': 12, prores_ks: 10, ffv1: 16 }[codec];
  const bits = codec === 'prores_ks' ? deepest : Math.min(wanted.bits, deepest);
  const matrix = wanted.matrix === 'rgb' ? 'bt709' : wanted.matrix;
  return { width, height, sampling, bits, matrix, range: 'limited', siting: [0, 0.5], interlaced };
}

/** Newer versions of ffmpeg take an encoder's tags from its frames, older ones from {@link outputArguments}. */
export function taggingFilter({ matrix }: PlaneFormat, { primaries, transfer }: ColorTags): string {
  return `setparams=range=tv:colorspace=${MATRICES[matrix].tag}:color_primaries=${primaries}:color_trc=${transfer}`;
}

function codecArguments({ codec, crf, preset, container }: Encoding, { sampling }: PlaneFormat): string[] {
  const quality = ['-crf', String(crf)];
  // Apple's players take H.265 only under this tag.
  const appleTag = container.muxer === 'matroska' ? [] : ['-tag:v', 'hvc1'];
  return {
    libx264: [...quality, '-preset', preset],
    libx265: [...quality, '-preset', preset, '-x265-params', 'log-level=error', ...appleTag],
    'libvpx-vp9': [...quality, '-b:v', '0', '-row-mt', '1'],
    prores_ks: ['-profile:v', sampling === '444' ? '4444' : 'hq'],
    ffv1: ['-level', '3'],
  }[codec];
}

/** The end of a command line, which encodes and tags the video and names the file. */
export function outputArguments(path: string, encoding: Encoding, format: PlaneFormat, tags: ColorTags): string[] {
  const { muxer } = encoding.container;
  // The option and the filter spell these two differently.
  const transfer = { bt470m: 'gamma22', bt470bg: 'gamma28' }[tags.transfer] ?? tags.transfer;
  return [
    ...['-c:v', encoding.codec, ...codecArguments(encoding, format), '-pix_fmt', pixelFormatOf(format)],
    ...['-color_range', 'tv', '-colorspace', MATRICES[format.matrix].tag, '-chroma_sample_location', 'left'],
    ...['-color_primaries', tags.primaries, '-color_trc', transfer],
    ...(muxer === 'mp4' || muxer === 'mov' ? ['-movflags', '+faststart+write_colr'] : []),
    ...['-f', muxer, '-y', asFileUrl(path)],
  ];
}
