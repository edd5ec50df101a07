import { checkChoice, checkRecord } from '../core/check';
import { warn } from '../core/task';
import { videoTagsOf } from '../space/code-points';
import type { ColorDescription } from '../space/description';
import type { TransformInput, TransformOptions } from '../transform';
import { endsOf } from '../transform/ends';
import { identifyEnd } from '../transform/spaces/carry';
import { type ColorTags, isHdrTagged, REC709_TAGS } from './codecs';
import type { VideoMatrix } from './planes';
import type { VideoInfo } from './source';

// prettier-ignore
const PRIMARIES = ['bt709', 'bt470m', 'bt470bg', 'smpte170m', 'smpte240m', 'film', 'bt2020', 'smpte428', 'smpte431', 'smpte432', 'unknown'];
// prettier-ignore
const TRANSFERS = ['bt709', 'bt470m', 'bt470bg', 'smpte170m', 'smpte240m', 'linear', 'iec61966-2-1', 'iec61966-2-4', 'bt2020-10', 'bt2020-12', 'smpte2084', 'smpte428', 'arib-std-b67', 'unknown'];

/** Returns a video's tags. Untagged video gets those that players assume for it. */
export function tagsOf({ primaries, transfer, matrix }: VideoInfo): ColorTags {
  const known = (tag: string, tags: string[]): string => (tags.includes(tag) ? tag : 'unknown');
  return {
    primaries: known(primaries ?? (matrix === 'bt2020' ? 'bt2020' : REC709_TAGS.primaries), PRIMARIES),
    transfer: known(transfer ?? REC709_TAGS.transfer, TRANSFERS),
  };
}

/** Returns the tags for a colour space. If it is not known, or has no tags, they are `unknown`. */
export function tagsForSpace(space: ColorDescription | undefined): ColorTags {
  return videoTagsOf(space?.colorimetry);
}

/** Returns the tags for the result of a transform, or undefined if it names no colour space. */
export async function tagsAfter(
  transform: TransformInput,
  options: TransformOptions = {},
): Promise<ColorTags | undefined> {
  const ends = await endsOf(transform, options);
  if (!ends) return undefined;
  // A video must be tagged as something, so primaries that a config only implies are good enough.
  const space = await identifyEnd(ends.end, ends.config, options);
  if (!space)
    warn(options, `"${ends.end.name}" is not a colour space that video has tags for; set them with tags (--tags)`);
  return tagsForSpace(space);
}

export function matrixFor({ primaries }: ColorTags): VideoMatrix {
  return primaries === 'bt2020' ? 'bt2020' : 'bt709';
}

/** PQ and HLG need 10 bits, since they would show banding in 8. */
export function leastBitsFor(tags: ColorTags): number {
  return isHdrTagged(tags) ? 10 : 8;
}

export function checkTags(value: unknown, fallback: ColorTags): ColorTags {
  const { primaries = fallback.primaries, transfer = fallback.transfer } = checkRecord('tags', value ?? {});
  return {
    primaries: checkChoice('tags.primaries', primaries, PRIMARIES),
    transfer: checkChoice('tags.transfer', transfer, TRANSFERS),
  };
}
