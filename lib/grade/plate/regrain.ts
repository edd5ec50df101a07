// Regraining looks at neighbouring pixels, so a picture that gets it is decoded whole and not graded band by band.
import type { Image } from '../../core/image';
import type { OpenedImage } from '../../io/probe';
import type { Layer } from '../../io/layers';
import type { TransformOptions } from '../../transform';
import { applyGrade, loadStill, type StillGrade, type StillSettings } from '../still';

/** Returns the graded data window of one layer, with straight alpha unless the job keeps it premultiplied. */
export async function gradeWholeLayer(
  opened: OpenedImage,
  { part, channels, hasAlpha }: Layer,
  job: StillSettings & StillGrade,
  options: TransformOptions,
): Promise<Image> {
  const { width, height } = opened.exr!.parts[part]!.dataWindow;
  const whole = {
    ...opened,
    file: { ...opened.file, layer: { part, channels, hasAlpha, wantsDataWindow: true } },
    info: { ...opened.info, width, height, channels: channels.length as Image['channels'] },
  };
  const { transform, regrainAt, alpha } = job;
  const loaded = await loadStill(whole, { icc: 'keep', alpha }, undefined, options);
  return applyGrade(loaded, { transform, regrainAt }, 'float32', options);
}
