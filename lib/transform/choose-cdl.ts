import { checkList, checkPath, checkRecord, describe } from '../core/check';
import { createError } from '../core/errors';
import type { CdlTransform } from './types';
import { normalizeTransform } from './normalize';

const MOST_LISTED = 8;
/** A clip is often named after the camera's file, or after a range of frames such as `shot.[1001-1100].exr`. */
const MEDIA_ENDING =
  /(?:[._]?\[\d+-\d+\])?\.(?:mov|mxf|mp4|m4v|mkv|avi|r3d|braw|ari|arx|crm|dng|exr|dpx|cin|tiff?|png|jpe?g)$/i;

/** Returns the words in lower case with a space on both sides of each, so that `includes` matches only whole words. */
function spacedWords(name: string): string {
  const words = name
    .normalize()
    .toLowerCase()
    .match(/[\p{L}\p{M}\p{N}]+/gu);
  return words ? ` ${words.join(' ')} ` : '';
}

function namesOf(correction: CdlTransform): string[] {
  return [correction.id, correction.clip, correction.reel].filter((name) => typeof name === 'string');
}

function listOf(corrections: readonly CdlTransform[]): string {
  const names = [
    ...new Set(
      corrections.map(
        (correction) => [...new Set(namesOf(correction))].map(describe).join(' or ') || 'one with no name',
      ),
    ),
  ];
  const more = names.length > MOST_LISTED ? `, and ${names.length - MOST_LISTED} more` : '';
  return names.slice(0, MOST_LISTED).join(', ') + more;
}

/** Returns a key that is equal for corrections that give the same pixels. */
function gradeOf(correction: CdlTransform): string {
  const { slope, offset, power, saturation, style = 'noClamp', direction = 'forward' } = normalizeTransform(correction);
  return JSON.stringify([slope, offset, power, saturation, style, direction]);
}

/**
 * Picks the correction for a file by the file's name. It chooses the one whose id, clip or reel appears in the name as
 * whole words, ignoring case and folders. If corrections share a reel, one whose clip also appears wins. It throws if
 * none matches, or if several different ones do.
 *
 * @example
 * const cdl = chooseCdl(await readCdlCollection('shots.ccc'), 'plates/ab010_v2.1001.exr');
 */
export function chooseCdl<Correction extends CdlTransform>(
  corrections: readonly Correction[],
  fileName: string,
): Correction {
  for (const [index, item] of checkList('corrections', corrections).entries())
    checkRecord(`corrections[${index}]`, item);
  const base = checkPath('fileName', fileName).replace(/^[^]*[/\\]/, '');
  const words = spacedWords(base.replace(MEDIA_ENDING, ''));
  const matches = corrections.flatMap((correction) => {
    const names = namesOf(correction).map((name) => spacedWords(name.replace(MEDIA_ENDING, '')));
    const found = new Set(names.filter((name) => name !== '' && words.includes(name)));
    return found.size > 0 ? [{ correction, found: [...found] }] : [];
  });
  const fuller = matches.filter(({ found }) => found.length > 1);
  const best = matches
    .filter(
      ({ found }) =>
        !fuller.some((other) => other.found.length > found.length && found.every((name) => other.found.includes(name))),
    )
    .map(({ correction }) => correction);

  if (best.length === 0) {
    const known = corrections.length === 0 ? 'there are none' : `they are ${listOf(corrections)}`;
    throw createError(
      'ERR_UNKNOWN_NAME',
      `no correction has an id, clip or reel that is in the name ${describe(base)}; ${known}`,
    );
  }
  const different = new Set(best.map(gradeOf)).size;
  if (different > 1)
    throw createError(
      'ERR_INVALID_VALUE',
      `the name ${describe(base)} fits ${different} different corrections: ${listOf(best)}; choose one by its id or index`,
    );
  return best[0]!;
}
