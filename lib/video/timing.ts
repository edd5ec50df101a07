// Works out how many frames a stream shows, and when.
import { type Fields, positive, type Report, type Tally } from './report';

export type Ratio = readonly [number, number];

/** The start of a recording that was cut between keyframes, which cannot be decoded. */
export interface LeadIn {
  frames: number;
  /** The timestamp of the first keyframe, in seconds. */
  end: number;
}

/** No codec holds back more frames than this to put them in order. */
const LONGEST_REORDERING = 16;
const FASTEST_STEADY_RATE = 240;

export function ratioOf(text: string | undefined): Ratio | undefined {
  const [top = 0, bottom = 0] = (text ?? '').split(/[/:]/).map(Number);
  return top > 0 && bottom > 0 ? [top, bottom] : undefined;
}

export function valueOf(text: string | undefined): number | undefined {
  const ratio = ratioOf(text);
  return ratio && ratio[0] / ratio[1];
}

/** These are the codecs of broadcasts, and ffmpeg finds their keyframes whatever the container says. */
export function mayHaveLeadIn({ codec_name: codec = '' }: Fields): boolean {
  return ['h264', 'hevc', 'mpeg2video'].includes(codec);
}

export function leadInOf({ tallies }: Report, stream: Fields): LeadIn | undefined {
  const { times = [], beforeKeyframe = 0 } = tallies.get(stream.index) ?? {};
  const end = times[beforeKeyframe] ?? NaN;
  if (beforeKeyframe === 0 || Number.isNaN(end) || !mayHaveLeadIn(stream)) return undefined;
  const leading = times.slice(beforeKeyframe, beforeKeyframe + LONGEST_REORDERING).filter((time) => time < end);
  return { frames: beforeKeyframe + leading.length, end };
}

function statedRateOf(stream: Fields): number {
  const [mean, nominal] = [valueOf(stream.avg_frame_rate), valueOf(stream.r_frame_rate)];
  // For raw DV, ffprobe gives the rate of the clock as the mean. A true mean is never far above the nominal rate.
  if (mean !== undefined && nominal !== undefined && mean > 100 * nominal) return nominal;
  return mean ?? nominal ?? 25;
}

/** @param tally - All of the stream's packets, if they were counted. */
export function timingOf(
  format: Fields,
  stream: Fields,
  tally: Tally | undefined,
  leadIn: LeadIn | undefined,
): { frames: number; duration: number; fps: number } {
  const count = tally && tally.times.length - (leadIn?.frames ?? 0);
  const start = leadIn?.end ?? tally?.times.reduce((least, time) => (time < least ? time : least), Infinity);
  const span = positive(tally && tally.end - start!);
  const stated = statedRateOf(stream);
  // Some containers state a nominal rate, whatever the frames do.
  const fps = count && span && Math.abs(span * stated - count) > 1.5 ? count / span : stated;
  const duration = positive(stream.duration) ?? positive(format.duration) ?? span ?? (count ?? 0) / fps;
  return { frames: count ?? positive(stream.nb_frames) ?? Math.round(duration * fps), duration, fps };
}

/**
 * Returns a constant frame rate that drops no frame of a counted stream. That is the mean, unless the stream's rate
 * varies.
 */
export function steadyRateOf({ tallies }: Report, stream: Fields, meanRate: number): number {
  const distinct = new Set(tallies.get(stream.index)?.times.filter((time) => !Number.isNaN(time)));
  const times = Float64Array.from(distinct).sort();
  const keepsAll = (rate: number): boolean => {
    const slot = (i: number): number => Math.round((times[i]! - times[0]!) * rate);
    return times.every((_, i) => i === 0 || slot(i) > slot(i - 1));
  };
  if (keepsAll(meanRate)) return meanRate;
  const nominal = valueOf(stream.r_frame_rate) ?? Infinity;
  if (nominal <= FASTEST_STEADY_RATE && keepsAll(nominal)) return nominal;
  const shortest = times.reduce(
    (least, time, i) => (i === 0 ? least : Math.min(least, time - times[i - 1]!)),
    Infinity,
  );
  return Math.max(meanRate, Math.min(Math.ceil(1 / shortest), FASTEST_STEADY_RATE));
}
