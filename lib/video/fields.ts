import type { TaskOptions } from '../core/task';
import { inputArguments, runProgram } from './program';
import type { Source } from './source';

/** Enough to reach a whole frame in a broadcast recording that starts between keyframes. */
const PACKETS = 60;

/**
 * Which field of the upright frame is shown first, if the video is interlaced. Frames are decoded to learn it, because
 * ffprobe reports an H.264 stream as top first whichever it is.
 */
export async function firstFieldOf(source: Source, { signal }: TaskOptions): Promise<'tff' | 'bff' | undefined> {
  if (!source.isInterlaced) return undefined;
  const { path, stream, filters, info } = source;
  const args = [
    ...['-select_streams', stream, '-read_intervals', `%+#${PACKETS}`],
    ...['-show_entries', 'frame=interlaced_frame,top_field_first', '-of', 'csv=p=0', ...inputArguments(path)],
  ];
  let topFirst: string | undefined;
  await runProgram('ffprobe', args, { signal, code: 'ERR_VIDEO_DECODE', subject: path }, (line) => {
    topFirst ??= /^1,([01])/.exec(line)?.[1];
  });
  if (topFirst === undefined) return undefined;
  const swaps = filters.includes('vflip') && info.height % 2 === 0;
  return (topFirst === '1') === swaps ? 'bff' : 'tff';
}
