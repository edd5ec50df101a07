import type { TaskOptions } from '../core/task';
import { inputArguments, linesOf, Program } from './program';
import type { Fields } from './report';

/** Which field of an interlaced frame is shown first: the top (`'tff'`) or the bottom (`'bff'`). */
export type FieldOrder = 'tff' | 'bff';

/** This many packets reach a whole frame, even in a broadcast recording that starts between keyframes. */
const PACKETS = 60;

/** Some codecs, such as DV, mark interlacing only in their frames. */
function mayBeInterlaced({ field_order: order, codec_name: codec = '' }: Fields): boolean {
  return order === undefined ? /^(?:dvvideo|dnxhd|mpeg2video|vc1)$/.test(codec) : order !== 'progressive';
}

/**
 * Returns the field order of the stored frames, or undefined if they are progressive. It decodes some frames, because
 * ffprobe reports every interlaced H.264 stream as top first, and films on DVD as interlaced.
 */
export async function readFieldOrder(
  path: string,
  stream: Fields,
  { signal }: TaskOptions,
): Promise<FieldOrder | undefined> {
  if (!mayBeInterlaced(stream)) return undefined;
  const args = [
    ...['-select_streams', stream.index!, '-read_intervals', `%+#${PACKETS}`],
    ...['-show_entries', 'frame=interlaced_frame,top_field_first', '-of', 'csv=p=0', ...inputArguments(path)],
  ];
  const ffprobe = await Program.start('ffprobe', args, { signal, code: 'ERR_VIDEO_DECODE', subject: path });
  try {
    for await (const lines of linesOf(ffprobe.output)) {
      const interlaced = lines.find((line) => line.startsWith('1,'));
      if (interlaced !== undefined) return interlaced.startsWith('1,1') ? 'tff' : 'bff';
    }
    await ffprobe.finish();
    return undefined;
  } finally {
    await ffprobe.stop();
  }
}
