import { checkPath } from '../core/check';
import type { Image } from '../core/image';
import { beginTask } from '../core/task';
import { CutFinder, isFlat } from './cuts';
import { type DecodeOptions, decodePlanes, EVERY_FRAME } from './decode';
import { noFrames, Sheet } from './sample';
import { type Signature, signaturesOf } from './signature';
import { openSource, type Source } from './source';

/** A run of frames between two cuts. `start` is the index of its first frame, counting from 0. */
export interface Shot {
  start: number;
  /** The index of the frame after the shot's last. */
  end: number;
}

export interface MeasuredShot extends Shot {
  /** The timestamp of its first frame, in seconds. */
  timestamp: number;
  /** The frames that show it in its usual light, with no flash or fade. There is at least one. */
  typical: number[];
  /** Their mean R, G and B, in 8-bit codes. */
  color: number[];
}

type FrameLight = Pick<Signature, 'index' | 'color' | 'innerContrast'>;

/** Frames count as equally lit if their levels differ by no more than this fraction, or this many codes. */
const SAME_LIGHT = { share: 0.06, codes: 2 };
/** Light may drift this much within a shot, as the camera moves, and still be typical of it. */
const TYPICAL_LIGHT = { share: 0.12, codes: 3 };

function levelOf({ color }: FrameLight): number {
  return (color[0]! + color[1]! + color[2]!) / 3;
}

/** A flash or a fade spends few frames at any one level, so the commonest level is the shot's own. */
function typicalFrames(frames: FrameLight[]): FrameLight[] {
  const shown = frames.filter((frame) => !isFlat(frame));
  if (shown.length === 0) return frames;
  const levels = Float64Array.from(shown, levelOf).sort();
  let [usual, most, first] = [0, 0, 0];
  for (const [last, level] of levels.entries()) {
    while (level - levels[first]! > Math.max(SAME_LIGHT.share * level, SAME_LIGHT.codes)) first++;
    if (last - first >= most) [usual, most] = [levels[(first + last) >> 1]!, last - first];
  }
  const tolerance = Math.max(TYPICAL_LIGHT.share * usual, TYPICAL_LIGHT.codes);
  return shown.filter((frame) => Math.abs(levelOf(frame) - usual) <= tolerance);
}

export async function measureShots(source: Source, options: DecodeOptions): Promise<MeasuredShot[]> {
  const finder = new CutFinder(source.info.fps);
  const frames: FrameLight[] = [];
  for await (const signature of signaturesOf(source, options)) {
    finder.add(signature);
    frames.push({ index: signature.index, color: signature.color, innerContrast: signature.innerContrast });
  }
  if (frames.length === 0) throw noFrames(source);
  const starts = [{ index: 0, timestamp: source.start }, ...finder.finish()];
  return starts.map(({ index: start, timestamp }, i) => {
    const end = starts[i + 1]?.index ?? frames.length;
    const typical = typicalFrames(frames.slice(start, end));
    const color = [0, 1, 2].map((c) => typical.reduce((sum, frame) => sum + frame.color[c]!, 0) / typical.length);
    return { start, end, timestamp, typical: typical.map(({ index }) => index), color };
  });
}

/** Yields for each shot one image of up to `count` typical frames. The video is decoded once. */
export async function* shotSheets(
  source: Source,
  shots: readonly MeasuredShot[],
  count: number,
  options: DecodeOptions,
): AsyncGenerator<{ shot: MeasuredShot; image: Image }, void> {
  const spread = ({ typical }: MeasuredShot): number[] => {
    const length = Math.min(count, typical.length);
    return Array.from({ length }, (_, i) => typical[Math.floor(((i + 0.5) * typical.length) / length)]!);
  };
  let place = 0;
  let wanted = spread(shots[0]!);
  let sheet = new Sheet(source, wanted.length);
  for await (const { planes, index } of decodePlanes(source, EVERY_FRAME, options)) {
    if (wanted.includes(index)) await sheet.add(planes, options);
    if (index < wanted.at(-1)!) continue;
    yield { shot: shots[place]!, image: sheet.image() };
    if (++place === shots.length) return;
    wanted = spread(shots[place]!);
    sheet = new Sheet(source, wanted.length);
  }
  throw noFrames(source);
}

/**
 * Detects a video's cuts, and returns its shots. Every frame belongs to exactly one shot.
 *
 * A cut is a sudden and lasting change of picture or colour, so flashes, fades and blank frames are not cuts. A fade
 * through black into another picture is a cut, but a dissolve is not.
 *
 * @example
 * for (const { start, end } of await findShots('clip.mp4')) console.log(`frames ${start} to ${end - 1}`);
 */
export async function findShots(path: string, options: DecodeOptions = {}): Promise<Shot[]> {
  beginTask(options);
  const shots = await measureShots(await openSource(checkPath('path', path), options), options);
  return shots.map(({ start, end }) => ({ start, end }));
}
