import type { Image } from '../../core/image';
import { probeImage, readImage } from '../../io';
import { isVideoName } from '../../video/codecs';
import { MATCH_SAMPLES, summarizeVideo } from '../../video/transform';
import type { Session } from '../session';
import type { GradeFlags } from './flags';

/** How many frames of a video a match is fitted on. A chart is looked for in just one. */
export function framesToMatch({ cards }: GradeFlags): number {
  return cards ? 1 : MATCH_SAMPLES;
}

/** What `--match` names: a picture, or frames from all over a video.  */
export async function readReference(
  path: string,
  frames: number,
  session: Session,
): Promise<{ image: Image; isExr: boolean }> {
  if (isVideoName(path)) return { image: await summarizeVideo(path, frames, session), isExr: false };
  const isExr = (await probeImage(path, session)).format === 'exr';
  return { image: await readImage(path, session), isExr };
}
