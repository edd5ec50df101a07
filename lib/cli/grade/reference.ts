import type { Image } from '../../core/image';
import { probeImage, readImage } from '../../io';
import { isVideoName } from '../../video/codecs';
import { MATCH_SAMPLES, summarizeVideo } from '../../video/transform';
import type { Session } from '../session';

/** What `--match` names: a picture, or frames from all over a video. */
export async function readReference(path: string, session: Session): Promise<{ image: Image; isExr: boolean }> {
  if (isVideoName(path)) return { image: await summarizeVideo(path, MATCH_SAMPLES, session), isExr: false };
  const isExr = (await probeImage(path, session)).format === 'exr';
  return { image: await readImage(path, session), isExr };
}
