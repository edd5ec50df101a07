import { isDeepStrictEqual } from 'node:util';

import { checkChoice, checkInteger, checkList, checkPath } from '../core/check';
import { createError, usageError } from '../core/errors';
import { checkOutputPath, withOutputFile } from '../core/files';
import { checkPixelLimit } from '../core/image';
import { beginTask, warn, type WarningOptions } from '../core/task';
import {
  checkEncoding,
  type ColorTags,
  encodingFor,
  fileArguments,
  REC709_TAGS,
  storedFormat,
  streamArguments,
  taggingFilter,
  type VideoOutputOptions,
  warnOfRareProfile,
} from './codecs';
import { warnOfLosses } from './decode';
import { MULTIPLE_BOUNDS, type WrittenVideo } from './encode';
import { type FillColor, filterColor, resolveColor } from './fill-color';
import { pixelFormatOf } from './planes';
import { linesOf, Program } from './program';
import { deinterlaced, leadInFilters, openSource, type Source, sourceArguments } from './source';
import { leastBitsFor, matrixFor, tagsOf } from './tags';
import { steadyRateOf } from './timing';
import { warnOfHdr } from './tone-map';

export const COMBINE_MODES = ['shortest', 'static', 'pad'] as const;

export interface CombineVideosOptions extends VideoOutputOptions {
  /**
   * What to do when the videos' lengths differ. `'shortest'` (the default) stops when the first video ends. The other
   * modes run until the last ends: `'static'` holds each video's last frame, and `'pad'` shows `color` in its place.
   */
  mode?: (typeof COMBINE_MODES)[number];
  /** The colour that replaces a finished video in `'pad'` mode. The default is white. */
  color?: FillColor;
  /** The result's width and height are rounded to a multiple of this, from 1 to 1024. The default is 2. */
  multiple?: number;
}

const MOST_VIDEOS = 256;
const SCALING = 'flags=bicubic+accurate_rnd+full_chroma_int+full_chroma_inp';
/** Matches what decoders print about frames before the first keyframe. */
const MISSING_REFERENCE = /find ref|frame RPS|undecodable NALU|reference picture|Missing reference/i;

interface Tile {
  source: Source;
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Scales each row to its tallest video, then all rows to the widest. Every video is scaled only once. */
function layOut(rows: Source[][], multiple: number): { tiles: Tile[]; width: number; height: number } {
  const rounded = (side: number): number => Math.max(1, Math.round(side / multiple)) * multiple;
  const aspectOf = ({ info }: Source): number => (info.width * info.pixelAspect) / info.height;
  const aspects = rows.map((row) => row.reduce((sum, source) => sum + aspectOf(source), 0));
  const width = rounded(
    Math.max(...rows.map((row, i) => aspects[i]! * Math.max(...row.map(({ info }) => info.height)))),
  );
  const tiles: Tile[] = [];
  let y = 0;
  for (const [i, row] of rows.entries()) {
    const height = rounded(width / aspects[i]!);
    let [covered, x] = [0, 0];
    for (const source of row) {
      const end = Math.round(((covered += aspectOf(source)) / aspects[i]!) * width);
      tiles.push({ source, x, y, width: Math.max(1, end - x), height });
      x = end;
    }
    y += height;
  }
  return { tiles, width, height: y };
}

/**
 * Returns a tile's filters. Tiles are combined in RGB, since each may have its own matrix and range. Each is padded
 * endlessly, and the output is cut to length.
 */
function tileFilters({ source, width, height }: Tile, fps: number, bits: number, ending: string): string {
  const { matrix, range } = source.info;
  const from = `in_color_matrix=${matrix === 'rgb' ? 'auto' : matrix}:in_range=${range === 'full' ? 'pc' : 'tv'}`;
  const rgb = pixelFormatOf({ sampling: '444', bits, matrix: 'rgb' });
  const scale = `scale=${width}:${height}:${from}:${SCALING},format=${rgb},setsar=1`;
  // Side data would rotate the result a second time, or give it the HDR metadata of one tile.
  const upright = [...leadInFilters(source), ...source.filters, 'sidedata=mode=delete'];
  return [...upright, 'setpts=PTS-STARTPTS', `fps=${fps}`, scale, `tpad=stop=-1:${ending}`].join(',');
}

/** Returns the tags that all of the videos share, or else Rec.709's. No colours are converted. */
function sharedTags(sources: Source[], options: WarningOptions): ColorTags {
  const first = tagsOf(sources[0]!.info);
  if (sources.every(({ info }) => isDeepStrictEqual(tagsOf(info), first))) return first;
  for (const source of sources) warnOfHdr(source, options);
  return REC709_TAGS;
}

async function runCombination(
  args: string[],
  sources: Source[],
  output: string,
  frames: number,
  options: CombineVideosOptions,
): Promise<void> {
  const ffmpeg = await Program.start('ffmpeg', args, {
    signal: options.signal,
    code: 'ERR_VIDEO_ENCODE',
    subject: output,
  });
  try {
    for await (const lines of linesOf(ffmpeg.output)) {
      const count = lines.findLast((line) => line.startsWith('frame='))?.slice('frame='.length);
      if (count !== undefined) options.onProgress?.(Number(count) / (frames + 1));
    }
    await ffmpeg.finish();
  } finally {
    await ffmpeg.stop();
  }
  // ffmpeg does not say which input it means.
  const anyOf = sources.length === 1 ? sources[0]!.path : `one of ${sources.map(({ path }) => path).join(', ')}`;
  if (ffmpeg.otherSize !== undefined)
    warn(options, `${anyOf} changes size to ${ffmpeg.otherSize}, and those frames are stretched`);
  const startsLate = sources.some(({ leadIn }) => leadIn);
  const complaints = ffmpeg.complaints.filter((text) => !(startsLate && MISSING_REFERENCE.test(text)));
  if (complaints.length === 0) return;
  const culprit = sources.find(({ report }) => report.complaints.length > 0);
  throw createError('ERR_VIDEO_DECODE', `${culprit?.path ?? anyOf} is damaged: ${complaints.join('; ')}`);
}

/**
 * Combines videos into one. Each inner list is placed side by side as a row, and the rows are stacked. Every video
 * keeps its aspect ratio. The result is progressive, has no audio, and uses the highest of their frame rates.
 *
 * @example
 * await combineVideos([['before.mp4', 'after.mp4'], ['scopes.mp4']], 'review.mp4');
 */
export async function combineVideos(
  rows: string[][],
  output: string,
  options: CombineVideosOptions = {},
): Promise<WrittenVideo> {
  beginTask(options);
  const paths = checkList('rows', rows).map((row, y) =>
    checkList(`rows[${y}]`, row).map((path, x) => checkPath(`rows[${y}][${x}]`, path)),
  );
  const inputs = paths.flat();
  if (paths.length === 0 || paths.some((row) => row.length === 0))
    throw usageError('rows must hold at least one row, and a video in each');
  if (inputs.length > MOST_VIDEOS)
    throw createError('ERR_LIMIT', `${inputs.length} videos are over the limit of ${MOST_VIDEOS}`);
  const asked = checkEncoding(checkPath('output', output), options);
  const mode = checkChoice('mode', options.mode ?? 'shortest', COMBINE_MODES);
  const multiple = checkInteger('multiple', options.multiple ?? 2, MULTIPLE_BOUNDS);
  const color = await resolveColor('color', options.color ?? 'white', options);
  await checkOutputPath(output, { ...options, inputs });

  const sources = new Map<string, Source>();
  for (const path of new Set(inputs)) sources.set(path, deinterlaced(await openSource(path, options, true)));
  const tags = sharedTags([...sources.values()], options);
  const encoding = encodingFor(asked, tags);
  for (const source of sources.values()) warnOfLosses(source, options);
  const { tiles, ...size } = layOut(
    paths.map((row) => row.map((path) => sources.get(path)!)),
    multiple,
  );
  checkPixelLimit(size.width, size.height);
  const infos = tiles.map(({ source }) => source.info);
  const fps = Math.max(
    ...[...sources.values()].map(({ report, fields, info }) => steadyRateOf(report, fields, info.fps)),
  );
  const seconds = (mode === 'shortest' ? Math.min : Math.max)(...infos.map((info) => info.frames / info.fps));
  const frames = Math.max(1, Math.round(seconds * fps));

  const bits = leastBitsFor(tags);
  const format = storedFormat(encoding, { ...size, sampling: '420', bits, matrix: matrixFor(tags) });
  const { width, height } = format;
  warnOfRareProfile(output, encoding, format, options);
  const ending = mode === 'pad' ? `color=${filterColor(color)}` : 'stop_mode=clone';
  const layout = tiles.map(({ x, y }) => `${x}_${y}`).join('|');
  const stack = tiles.length === 1 ? 'null' : `xstack=inputs=${tiles.length}:layout=${layout}`;
  const toVideo = `scale=${width}:${height}:out_color_matrix=${format.matrix}:out_range=tv:${SCALING},format=${pixelFormatOf(format)}`;
  const graph = [
    ...tiles.map((tile, i) => `[${i}:${tile.source.fields.index!}]${tileFilters(tile, fps, bits, ending)}[t${i}]`),
    `${tiles.map((_, i) => `[t${i}]`).join('')}${stack},${toVideo},${taggingFilter(format, tags)}[out]`,
  ];

  // ffmpeg 5.1 gives the output of a graph with one input the rotation of that input, so the graph gets a second one.
  const { fields } = tiles[0]!.source;
  if (tiles.length === 1 && fields.displaymatrix !== undefined)
    graph.push(`[0:${fields.index!}]trim=end_frame=0,nullsink`);

  await withOutputFile(output, { ...options, inputs }, async (temporary) => {
    const args = [
      ...inputs.flatMap((path) => sourceArguments(sources.get(path)!)),
      ...['-filter_complex', graph.join(';'), '-map', '[out]', '-frames:v', String(frames), '-progress', 'pipe:1'],
      ...['-map_metadata', '-1', '-map_chapters', '-1', ...streamArguments(encoding, format, tags)],
      ...fileArguments(temporary, encoding.container),
    ];
    await runCombination(args, [...sources.values()], output, frames, options);
  });
  options.onProgress?.(1);
  return { width, height, frames };
}
