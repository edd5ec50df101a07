// Plans what a new video copies from its source besides the frames: audio, chapters, cover art and metadata.
import { type TaskOptions, warn, type WarningOptions } from '../core/task';
import type { Container } from './codecs';
import { canDecode, inputArguments } from './program';
import { type Fields, findTags, tagsIn } from './report';
import type { Source } from './source';

export interface MetadataOptions {
  /** Keeps the video's GPS position. The default is false, which removes it with a warning. */
  keepMetadata?: boolean;
}

/** The ffmpeg arguments that copy those things. The first input must hold the new video stream. */
export interface Companion {
  /** They open the source as the second input, and map the streams of both. */
  arguments: string[];
  /** True if some tags need QuickTime's list of named keys to be stored in MP4 or MOV. */
  needsNamedKeys: boolean;
}

interface Copying {
  source: Source;
  container: Container;
  output: string;
  options: TaskOptions & WarningOptions & MetadataOptions;
}

const LEAST_MP3_RATE_IN_MP4 = 16_000;
/** Opus refuses other layouts, such as AC-3's 5.1(side), so ffmpeg mixes to the nearest of these. */
const OPUS_LAYOUTS = 'aformat=channel_layouts=mono|stereo|3.0|quad|5.0|5.1|6.1|7.1';
const PLACE_TAG = /location|gps|xyz/;
/** These tags describe the source's file, and do not apply to the new one. */
const STALE_TAG = /^(?:major_brand|minor_version|compatible_brands|encoder|duration|operational_pattern_ul)$|um?id$/;
/** The tags that have a box of their own in each format. */
const PLAIN_TAGS: Partial<Record<string, RegExp>> = {
  mov: /^(?:creation_time|timecode|title|artist|album|date|comment|description|genre|copyright|keywords|make|model|location(?:-\w+)?)$/,
  mp4: /^(?:creation_time|timecode|title|(?:album_)?artist|composer|album|date|comment|description|synopsis|genre|copyright|keywords|grouping|lyrics|show|network|episode_(?:id|sort)|season_number|media_type|hd_video|track|disc|location(?:-\w+)?)$/,
};
/**
 * These data tracks are dropped without a warning. Timecodes and chapters are rewritten, and a phone's `mebx` tracks
 * describe only the original capture.
 */
const UNMISSED_DATA = ['tmcd', 'text', 'mebx'];

/** Returns the timestamp in the source that becomes 0 in the result. */
export function originOf({ fileStart }: Source): number {
  return Math.max(0, fileStart);
}

function streamsOf({ report }: Source, type: string): Fields[] {
  return report.streams.filter((stream) => stream.codec_type === type);
}

async function audioArguments({ source, container, output, options }: Copying): Promise<string[]> {
  const { audio, audioEncoder, muxer } = container;
  const tracks: string[][] = [];
  for (const [index, { codec_name: codec = '', sample_rate: rate }] of streamsOf(source, 'audio').entries()) {
    const track = ['-map', `1:a:${index}`, `-c:a:${tracks.length}`];
    const isTooSlow = muxer === 'mp4' && codec === 'mp3' && Number(rate) < LEAST_MP3_RATE_IN_MP4;
    if (audio.test(codec) && !isTooSlow) {
      tracks.push([...track, 'copy']);
    } else if (await canDecode(codec, options.signal)) {
      const kind = isTooSlow ? `${rate!} Hz ${codec}` : codec;
      warn(options, `${output} cannot hold ${kind} audio, so it is encoded with ${audioEncoder}`);
      const mixing = audioEncoder === 'libopus' ? [`-filter:a:${tracks.length}`, OPUS_LAYOUTS] : [];
      tracks.push([...track, audioEncoder, ...mixing]);
    } else {
      // Phones add such a spatial track beside a stereo one.
      warn(options, `${output}: audio track ${index + 1} is left out, as ffmpeg cannot decode it`);
    }
  }
  return tracks.flat();
}

/** ffmpeg writes cover art only into MP4, and only among the plain tags. */
function coverArguments({ source, container, output, options }: Copying, needsNamedKeys: boolean): string[] {
  const covers = streamsOf(source, 'video').filter((stream) => stream.attached_pic === '1');
  const fits = container.muxer === 'mp4' && !needsNamedKeys;
  const kept = covers.filter(({ codec_name: codec }) => fits && (codec === 'mjpeg' || codec === 'png'));
  if (kept.length < covers.length) warn(options, `${source.path}: its cover art is not kept in ${output}`);
  return kept.flatMap(({ index }, i) => [
    ...['-map', `1:${index!}`, `-c:v:${i + 1}`, 'copy'],
    ...[`-disposition:v:${i + 1}`, 'attached_pic'],
  ]);
}

function warnOfOtherStreams({ source, options }: Copying): void {
  const lose = (what: string): void => warn(options, `${source.path}: its ${what} not kept`);
  if (streamsOf(source, 'subtitle').length > 0) lose('subtitles are');
  if (streamsOf(source, 'attachment').length > 0) lose('attachments are');
  if (streamsOf(source, 'video').filter((stream) => stream.attached_pic !== '1').length > 1)
    lose('video tracks after the first are');
  if (streamsOf(source, 'data').some(({ codec_tag_string: tag = '' }) => !UNMISSED_DATA.includes(tag)))
    lose('data tracks are');
}

function metadataArguments({ source, container, options }: Copying, keepsTimecode: boolean): Companion {
  const { fields, report } = source;
  const own = tagsIn(fields);
  const timecode = keepsTimecode ? source.timecode : undefined;
  const [reel] = findTags(report, fields, 'reel_name');
  const plainTags = PLAIN_TAGS[container.muxer];
  // MOV has a place for the reel in its timecode track, and MP4 has none.
  const isReelInTrack = !plainTags || (container.muxer === 'mov' && timecode !== undefined);
  const ofTrack = { language: own.get('language'), title: own.get('title'), timecode, reel_name: reel };

  const names = [...tagsIn(report.format).keys()];
  const places = options.keepMetadata ? [] : names.filter((name) => PLACE_TAG.test(name));
  if (places.length > 0)
    warn(options, `${source.path}: the place where it was shot is left out; keepMetadata (--keep-metadata) keeps it`);
  const dropped = [...places, ...names.filter((name) => STALE_TAG.test(name))];
  const added = reel === undefined || isReelInTrack ? [] : [`reel_name=${reel}`];
  const kept = [...names.filter((name) => !dropped.includes(name)), ...added];
  return {
    arguments: [
      ...['-map_metadata', '1'],
      ...[...dropped.map((name) => `${name}=`), ...added].flatMap((tag) => ['-metadata', tag]),
      ...Object.entries(ofTrack).flatMap(([name, value]) => (value ? ['-metadata:s:v:0', `${name}=${value}`] : [])),
    ],
    needsNamedKeys: plainTags !== undefined && kept.some((name) => !plainTags.test(name)),
  };
}

/**
 * Decides what is copied from the source into `output`, and warns of what is not.
 *
 * @param keepsTimecode - True if the new frames correspond one to one with the source's.
 */
export async function planCompanion(
  source: Source,
  container: Container,
  output: string,
  options: Copying['options'],
  keepsTimecode: boolean = true,
): Promise<Companion> {
  const copying = { source, container, output, options };
  const { arguments: metadata, needsNamedKeys } = metadataArguments(copying, keepsTimecode);
  warnOfOtherStreams(copying);
  return {
    arguments: [
      ...['-itsoffset', (-originOf(source)).toFixed(6), ...inputArguments(source.path), '-map', '0:v:0'],
      ...(await audioArguments(copying)),
      ...coverArguments(copying, needsNamedKeys),
      ...metadata,
    ],
    needsNamedKeys,
  };
}
