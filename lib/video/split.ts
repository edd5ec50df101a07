// Divides a video at keyframes into ranges that can be decoded independently.
import type { TaskOptions } from '../core/task';
import { originOf } from './companion';
import { inputArguments, runProgram } from './program';
import type { TimeRange } from './range';
import type { Source } from './source';

interface Packet {
  /** When it is shown and when it is decoded, in seconds. Either is NaN if the file does not say. */
  time: number;
  decodingTime: number;
  isKeyframe: boolean;
  /** True if an edit list hides it. */
  isHidden: boolean;
}

/**
 * The shortest piece, in seconds. Each piece costs a few process starts and a keyframe, which this length outweighs.
 */
const SHORTEST_PIECE = 4;
const MOST_PIECES = 200;
/** A decoder's threads and its reordering hold back no more frames than this. */
export const WARM_UP_FRAMES = 32;
/** These formats have no index, so a seek may land a little after the keyframe that it aims for. */
export const UNINDEXED = /^mpeg(?:ts)?$/;

async function readPackets({ path, fields, timeBase }: Source, { signal }: TaskOptions): Promise<Packet[]> {
  const packets: Packet[] = [];
  const seconds = (ticks: string | undefined): number => (Number(ticks) * timeBase[0]) / timeBase[1];
  const args = ['-select_streams', fields.index!, '-show_entries', 'packet=pts,dts,flags', '-of', 'csv'];
  const failing = { signal, code: 'ERR_VIDEO_DECODE', subject: path } as const;
  await runProgram('ffprobe', [...args, ...inputArguments(path)], failing, (line) => {
    const [section, pts, dts, flags = ''] = line.split(',');
    if (section !== 'packet') return;
    const [isKeyframe, isHidden] = [flags.startsWith('K'), flags[1] === 'D'];
    packets.push({ time: seconds(pts), decodingTime: seconds(dts), isKeyframe, isHidden });
  });
  return packets;
}

function isRising(times: readonly number[]): boolean {
  return times.every((time, i) => i === 0 || time > times[i - 1]!);
}

/**
 * Returns true if each timestamp identifies one frame, and that frame keeps its timestamp in the result.
 *
 * @param times - The sorted times of the packets that are shown.
 */
function hasSoundClock(source: Source, packets: readonly Packet[], times: readonly number[]): boolean {
  const shown = packets.filter(({ isHidden }) => !isHidden);
  const [first, last] = [times[0]!, times.at(-1)!];
  const tickLength = source.timeBase[0] / source.timeBase[1];
  return (
    isRising(times) &&
    isRising(shown.map(({ decodingTime }) => decodingTime).filter((time) => !Number.isNaN(time))) &&
    shown.every(({ time }, i) => time >= (times[i - WARM_UP_FRAMES] ?? first)) &&
    first > originOf(source) - tickLength / 2 &&
    // An edit list that cuts something out of the middle gives the same times to shown and hidden frames.
    !packets.some(({ isHidden, time }) => isHidden && time >= first && time <= last)
  );
}

function chooseCuts(keyframes: readonly number[], first: number, last: number): number[] {
  const length = Math.max(SHORTEST_PIECE, (last - first) / (MOST_PIECES - 1));
  const cuts: number[] = [];
  for (const time of keyframes)
    if (time - (cuts.at(-1) ?? first) > length - 1e-6 && last - time > length / 2) cuts.push(time);
  return cuts;
}

/** Returns ranges that hold every frame once, or undefined if the video is short or cannot be divided safely. */
export async function splitAtKeyframes(source: Source, options: TaskOptions): Promise<TimeRange[] | undefined> {
  const packets = await readPackets(source, options);
  const times = packets.filter(({ isHidden }) => !isHidden).map(({ time }) => time);
  times.sort((a, b) => a - b);
  if (times.length === 0 || times.some(Number.isNaN) || !hasSoundClock(source, packets, times)) return undefined;

  const keyframes = packets.filter(({ isKeyframe, isHidden }) => isKeyframe && !isHidden).map(({ time }) => time);
  const cuts = chooseCuts(keyframes, Math.max(times[0]!, keyframes[0] ?? 0), times.at(-1)!);
  if (cuts.length === 0) return undefined;

  const margin = UNINDEXED.test(source.report.format.format_name ?? '') ? WARM_UP_FRAMES : 0;
  const frameBefore = (time: number, frames: number): number => times[times.indexOf(time) - frames] ?? -Infinity;
  const laterRanges = cuts.map((start, i): TimeRange => {
    const from = frameBefore(start, WARM_UP_FRAMES);
    const keyframe = keyframes.findLast((time) => time <= from);
    const seek = keyframe === undefined ? -Infinity : frameBefore(keyframe, margin);
    return { start, end: cuts[i + 1], warmUp: seek > keyframes[0]! ? { seek, from } : undefined };
  });
  return [{ end: cuts[0] }, ...laterRanges];
}
