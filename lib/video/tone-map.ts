// Tone-maps HDR video to SDR as it is read, if the caller asks for that.
import { checkBoolean, checkNumber } from '../core/check';
import { createError } from '../core/errors';
import { type TaskOptions, warn, type WarningOptions } from '../core/task';
import { REC709_VIDEO } from '../space/catalog';
import { colorOfVideo } from '../space/reading';
import { compileTransform } from '../transform/processor';
import { invertSteps, toneMapToSrgb, toSrgb } from '../transform/spaces/formulas';
import type { Source } from './source';

export interface ToneMapOptions {
  /**
   * Tone-maps PQ and HLG video to Rec.709, as `tristim grade --to Rec.709` does. Other video is not changed. The
   * default is false.
   */
  toneMap?: boolean;
  /**
   * The video's peak luminance for `toneMap`, from 1 to 10,000 nits. The default comes from its metadata, or is 1000.
   */
  peak?: number;
}

/** Returns the source, whose frames are tone-mapped as they are read if that is asked for. Otherwise it warns of HDR. */
export async function toneMappedIfAsked(
  source: Source,
  options: ToneMapOptions & TaskOptions & WarningOptions,
): Promise<Source> {
  const { path, info, planes } = source;
  const { toneMap = false, peak, signal } = options;
  checkBoolean('toneMap', toneMap);
  if (peak !== undefined) checkNumber('peak', peak, { min: 1, max: 10000 });
  if (peak !== undefined && !toneMap) throw createError('ERR_INVALID_VALUE', 'peak needs toneMap (--tone-map)');
  if (!info.hdr) return source;
  if (!toneMap) {
    warnOfHdr(source, options, 'toneMap (--tone-map)');
    return source;
  }
  const { tagged, problem } = colorOfVideo(info);
  if (!tagged) throw createError('ERR_UNSUPPORTED_FORMAT', `${path} cannot be tone-mapped: ${problem!}`);
  const steps = [
    ...toneMapToSrgb({ ...tagged, peakNits: peak ?? info.peakNits }),
    ...invertSteps(toSrgb(REC709_VIDEO)),
  ];
  const { program } = await compileTransform(steps, { signal });
  return { ...source, info: { ...info, bits: 8, hdr: undefined }, planes: { ...planes, program: program.handle } };
}

/** @param remedy - The option that would convert it. */
export function warnOfHdr({ path, info: { hdr } }: Source, options: WarningOptions, remedy?: string): void {
  if (!hdr) return;
  const advice = remedy === undefined ? '' : `; ${remedy} converts it to SDR`;
  warn(
    options,
    `${path} is HDR: its values stay ${hdr.toUpperCase()}-encoded, and look flat if shown as sRGB${advice}`,
  );
}
