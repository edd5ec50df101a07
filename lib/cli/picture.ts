import type { Image } from '../core/image';
import { probeImage, readImage } from '../io';
import { applyTransform, type Transform } from '../transform';
import type { Session } from './session';

const ENCODE_SRGB: Transform = { type: 'exponentWithLinear', gamma: 2.4, offset: 0.055, direction: 'inverse' };

/** Reads an image in order to measure how it looks. An EXR holds linear light, so it is sRGB-encoded first. */
export async function readPicture(path: string, session: Session): Promise<{ stored: Image; picture: Image }> {
  const stored = await readImage(path, session);
  const isLinear = (await probeImage(path, session)).format === 'exr';
  return { stored, picture: isLinear ? await applyTransform(stored, ENCODE_SRGB, session) : stored };
}
