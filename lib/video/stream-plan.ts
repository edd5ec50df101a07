// Plans the encoding of a video stream whose frames are made from those of a source.
import { warn, type WarningOptions } from '../core/task';
import { type ColorTags, type Encoding, encodingFor, holdsAlpha, storedFormat, warnOfRareProfile } from './codecs';
import type { StreamPlan } from './encoder';
import type { PlaneFormat } from './planes';
import type { Source, VideoInfo } from './source';
import { leastBitsFor, matrixFor, tagsOf } from './tags';

/** What is wanted of the result. */
export interface StreamRequest {
  /** The name for messages. */
  output: string;
  encoding: Encoding;
  tags: ColorTags;
  /** Bits per sample. The default is the source's, and at least 10 for PQ or HLG. */
  bits?: number;
  /** True if HDR has become SDR. It is then stored as 8-bit 4:2:0, whatever the source's layout. */
  isToneMapped?: boolean;
}

/** Returns the layout that preserves most of a video. RGB and DV's 4:1:1 become 4:2:0, which players support. */
export function layoutLike({ planes, info }: Source): PlaneFormat {
  if (planes.matrix === 'rgb') return { ...planes, sampling: '420', bits: Math.min(planes.bits, 10) };
  return /41[01]/.test(info.pixelFormat) ? { ...planes, sampling: '420' } : planes;
}

export function aspectFilters({ pixelAspect }: VideoInfo): string[] {
  return [`setsar=r=${pixelAspect}:max=10000`];
}

/**
 * Adds the source's mastering display to the encoding, if the result is the same kind of HDR. The other HDR metadata
 * was measured on the source's pixels, and no longer applies.
 */
export function withHdrMetadata(
  source: Source,
  encoding: Encoding,
  tags: ColorTags,
  options: WarningOptions,
): Encoding {
  if (!source.hdrMetadata || tags.transfer !== source.info.transfer) return encoding;
  const { masteringDisplay, contentPeak, dynamic } = source.hdrMetadata;
  const holdsDisplay = encoding.codec === 'libx264' || encoding.codec === 'libx265';
  if (masteringDisplay !== undefined && !holdsDisplay)
    warn(options, `${source.path}: its HDR mastering display is not kept in ${encoding.codec}; libx265 keeps it`);
  const stale = [contentPeak && 'light levels (MaxCLL and MaxFALL)', dynamic && `${dynamic} metadata`].filter(Boolean);
  if (stale.length > 0)
    warn(options, `${source.path}: the result is without its ${stale.join(' and ')}, which described the old pixels`);
  return holdsDisplay ? { ...encoding, masteringDisplay } : encoding;
}

function formatFor(source: Source, encoding: Encoding, { tags, bits, isToneMapped }: StreamRequest): PlaneFormat {
  const { info } = source;
  const layout: PlaneFormat = isToneMapped ? { ...source.planes, sampling: '420', bits: 8 } : layoutLike(source);
  const keepsMatrix = tags.primaries === tagsOf(info).primaries && info.matrix !== 'rgb';
  return storedFormat(encoding, {
    ...layout,
    bits: bits ?? Math.max(layout.bits, leastBitsFor(tags)),
    matrix: keepsMatrix ? info.matrix : matrixFor(tags),
    hasAlpha: source.hasAlpha && holdsAlpha(encoding, bits ?? leastBitsFor(tags)),
  });
}

/**
 * Plans a stream that has one frame for each of the source's, and warns of anything that it cannot hold. The plan is
 * plain data, except for `encoding.container`.
 */
export function planStream(source: Source, request: StreamRequest, options: WarningOptions): StreamPlan {
  const { path, info, timeBase } = source;
  const { output, tags } = request;
  const encoding = withHdrMetadata(source, encodingFor(request.encoding, tags), tags, options);
  const format = formatFor(source, encoding, request);
  warnOfRareProfile(output, encoding, format, options);
  if (source.hasAlpha && !format.hasAlpha)
    warn(options, `${path}: its alpha channel is not kept; prores_ks, ffv1 and 8-bit WebM can hold it`);

  const plan = { encoding, format, tags, timeBase, fps: info.fps, filters: aspectFilters(info) };
  if (!info.fieldOrder) return plan;
  if (format.interlaced)
    return {
      ...plan,
      filters: [...plan.filters, `setfield=${info.fieldOrder}`],
      extraArguments: ['-flags:v:0', '+ildct'],
    };
  const why = info.height % 2 === 0 ? encoding.codec : 'a frame of odd height';
  warn(options, `${path} is interlaced, which ${why} cannot mark, so players will not deinterlace the result`);
  return plan;
}
