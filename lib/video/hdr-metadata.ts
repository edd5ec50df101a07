// Reads an HDR video's brightness metadata, from its container or its first frame.
import type { TaskOptions } from '../core/task';
import { inputArguments, runProgram } from './program';
import { type Fields, iniReader, positive } from './report';
import { valueOf } from './timing';

export interface HdrMetadata {
  /** The mastering display (SMPTE ST 2086), in the syntax of x264 and x265. */
  masteringDisplay?: string;
  /** The mastering display's peak, in nits. */
  masteringPeak?: number;
  /** MaxCLL: the brightest pixel, in nits. */
  contentPeak?: number;
  /** The name of any metadata that changes from scene to scene. */
  dynamic?: 'Dolby Vision' | 'HDR10+';
}

/** HLG is relative, and is decoded for a display of this many nits. */
const HLG_PEAK = 1000;
/** A smaller peak is a mistake of units, such as 0.1 for 1000. */
const LEAST_CREDIBLE_PEAK = 50;

function masteringDisplayOf(fields: Fields): string | undefined {
  const units = (name: string, scale: number): number => Math.round((valueOf(fields[name]) ?? 0) * scale);
  const point = (name: string): string => `(${units(`${name}_x`, 50000)},${units(`${name}_y`, 50000)})`;
  if (fields.red_x === undefined || fields.max_luminance === undefined) return undefined;
  const luminance = `L(${units('max_luminance', 10000)},${units('min_luminance', 10000)})`;
  return `G${point('green')}B${point('blue')}R${point('red')}WP${point('white_point')}${luminance}`;
}

/** @param packets - How many packets it takes to reach a whole frame. */
export async function readHdrMetadata(
  path: string,
  stream: Fields,
  packets: number,
  { signal }: TaskOptions,
): Promise<HdrMetadata> {
  const fields = { ...stream };
  const kinds = new Set<string>();
  const args = [
    ...['-select_streams', stream.index!, '-read_intervals', `%+#${packets}`],
    ...['-show_entries', 'frame_side_data', '-of', 'ini', ...inputArguments(path)],
  ];
  const onLine = iniReader((_section, name, value) => {
    if (name === 'side_data_type') kinds.add(value);
    else fields[name] ??= value;
  });
  await runProgram('ffprobe', args, { signal, code: 'ERR_VIDEO_DECODE', subject: path }, onLine);

  const metadata: HdrMetadata = {
    masteringDisplay: masteringDisplayOf(fields),
    masteringPeak: valueOf(fields.max_luminance),
    contentPeak: positive(fields.max_content),
  };
  const names = [...kinds].join();
  if (names.includes('HDR10+')) metadata.dynamic = 'HDR10+';
  if (names.includes('Dolby Vision') || stream.dv_profile !== undefined) metadata.dynamic = 'Dolby Vision';
  return metadata;
}

/** Returns the video's peak luminance in nits: its MaxCLL, or else its mastering display's peak. */
export function peakOf({ contentPeak, masteringPeak }: HdrMetadata, hdr: 'pq' | 'hlg'): number | undefined {
  const peak = [contentPeak, masteringPeak].find((nits = 0) => nits >= LEAST_CREDIBLE_PEAK);
  return peak !== undefined && hdr === 'hlg' ? Math.min(peak, HLG_PEAK) : peak;
}
