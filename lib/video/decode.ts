import type { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';

import type { NativePlanes } from '../../typings/video';
import { checkBoolean } from '../core/check';
import { type TaskOptions, throwIfAborted, warn, type WarningOptions } from '../core/task';
import { type Fill, fillFromStream, openDirectPipe, enlargeSocketBuffer } from './pixel-pipe';
import { allocatePlanes, bytesOf } from './planes';
import { linesOf, Program } from './program';
import { leadInFilters, type Source, sourceArguments } from './source';

/** The options of every function that decodes video. */
export interface DecodeOptions extends TaskOptions, WarningOptions {
  /**
   * Uses whatever ffmpeg can recover from a damaged file, and gives a warning. The default is false, which makes damage
   * an error.
   */
  ignoreErrors?: boolean;
}

/** Which frames to decode: at most `limit`, starting at `first`, in steps of `every`. */
export interface Stride {
  first: number;
  every: number;
  limit: number;
  /** A time in seconds. Decoding starts at the keyframe before it, and frames count from there. */
  seek?: number;
}

export const EVERY_FRAME: Stride = { first: 0, every: 1, limit: Infinity };

export interface RawFrame {
  /** These are overwritten when the next frame is requested. */
  planes: NativePlanes;
  index: number;
  /** The file's own timestamp, in seconds. */
  timestamp: number;
}

async function* ticksOf(stream: Readable): AsyncGenerator<number, undefined> {
  for await (const lines of linesOf(stream)) {
    for (const line of lines) if (line.startsWith('frame:')) yield Number(/pts:(\S+)/.exec(line)?.[1]);
  }
}

/**
 * Returns true if frames can be piped as YUV4MPEG2, which ffmpeg writes without the copy that raw video needs. That
 * format has no RGB or alpha.
 */
function usesY4m({ planes }: Source): boolean {
  return planes.bits === 8 && planes.matrix !== 'rgb' && !planes.hasAlpha;
}

/** Skips the line that starts a YUV4MPEG2 stream, and the `FRAME` line before each frame. */
function withoutY4mHeaders(fill: Fill): Fill {
  const byte = new Uint8Array(1);
  const marker = new Uint8Array('FRAME\n'.length);
  return async (target) => {
    while (byte[0] !== '\n'.charCodeAt(0)) if (!(await fill(byte))) return false;
    return (await fill(marker)) && fill(target);
  };
}

function argumentsFor(source: Source, { first, every, limit, seek }: Stride): string[] {
  const filters = [
    ...leadInFilters(source),
    ...(first > 0 || every > 1 ? [`select='gte(n,${first})*not(mod(n-${first},${every}))'`] : []),
    ...source.filters,
    // Raw video has no timestamps, so they go down a pipe of their own. Only frames with metadata are printed.
    `settb=${source.timeBase.join('/')}`,
    'metadata=mode=add:key=tristim:value=1',
    "metadata=mode=print:key=tristim:direct=1:file='pipe\\:3'",
    // The muxer would complain of two frames with one timestamp.
    'settb=1,setpts=N',
  ];
  return [
    ...(seek === undefined ? [] : ['-ss', seek.toFixed(6), '-noaccurate_seek']),
    // More threads would each decode a frame that is not wanted.
    ...(seek !== undefined && limit === 1 ? ['-threads', '1'] : []),
    ...['-copyts', ...sourceArguments(source)],
    ...[
      '-map',
      `0:${source.fields.index!}`,
      '-vf',
      filters.join(','),
      '-fps_mode',
      'passthrough',
      '-enc_time_base',
      '1:1',
    ],
    ...(limit < Infinity ? ['-frames:v', String(limit)] : []),
    ...['-threads', '1', '-f', usesY4m(source) ? 'yuv4mpegpipe' : 'rawvideo', 'pipe:1'],
  ];
}

/** Gives the warnings that apply whenever this source is decoded. */
export function warnOfLosses({ path, leadIn, fields }: Source, options: WarningOptions): void {
  if (leadIn)
    warn(
      options,
      `${path} starts between keyframes, so it is read from the first one, without the ${leadIn.frames} frames before it`,
    );
  if (fields.dv_bl_signal_compatibility_id === '0')
    warn(
      options,
      `${path} is Dolby Vision with no compatible base layer, so its colours will be wrong; export it as HDR10 or HLG`,
    );
}

export function warnOfOtherSize({ path, fields }: Source, size: string | undefined, options: WarningOptions): void {
  if (size !== undefined)
    warn(
      options,
      `${path} changes size to ${size}, and those frames are stretched to ${fields.width!}×${fields.height!}`,
    );
}

/** Yields each stored frame once. The next is read while the caller works on this one, and then ffmpeg waits. */
export async function* decodePlanes(
  source: Source,
  stride: Stride,
  options: DecodeOptions,
): AsyncGenerator<RawFrame, void> {
  const { signal, onProgress } = options;
  const { path, info, timeBase } = source;
  const ignoreErrors = checkBoolean('ignoreErrors', options.ignoreErrors ?? false);
  if (stride.limit === 0) return;
  if (stride.seek === undefined) warnOfLosses(source, options);
  const buffers = [allocatePlanes(source.planes), allocatePlanes(source.planes)];
  const failing = { signal, code: 'ERR_VIDEO_DECODE', subject: path } as const;
  const pipe = await openDirectPipe();
  if (pipe) enlargeSocketBuffer(bytesOf(buffers[0]!).length, pipe.inlet);
  // If ffmpeg does not start, closing this end closes the other too.
  const ffmpeg = await Program.start('ffmpeg', argumentsFor(source, stride), failing, pipe?.inlet).finally(() =>
    pipe?.inlet.destroy(),
  );
  const refuseDamage = (): void => {
    if (!ignoreErrors && ffmpeg.complaints.length > 0)
      throw ffmpeg.failure('; to use what can be recovered, set ignoreErrors (--ignore-errors)');
  };

  try {
    const fillBytes = pipe?.fill ?? fillFromStream(ffmpeg.output);
    const fill = usesY4m(source) ? withoutY4mHeaders(fillBytes) : fillBytes;
    const ticks = ticksOf(ffmpeg.sideOutput);
    // Node discards a child's output at its exit unless someone is reading, so both reads start at once.
    const read = (planes: NativePlanes): Promise<[boolean, { value: number | undefined }]> =>
      Promise.all([fill(bytesOf(planes)), ticks.next().catch(() => ({ value: undefined }))]);
    let reading = read(buffers[0]!);
    let timestamp = source.start - 1 / info.fps;
    let done = 0;
    for (let count = 0; ; count++) {
      const [isWhole, { value: tick = NaN }] = await reading;
      throwIfAborted(signal);
      if (!isWhole) break;
      if (count === 0 && (source.leadIn ?? stride.seek) !== undefined) {
        // Errors that the decoder printed on its way to a keyframe have arrived by now, and do not mean damage.
        await setImmediate();
        ffmpeg.complaints.length = 0;
      }
      refuseDamage();
      reading = read(buffers[(count + 1) % 2]!);
      timestamp = Number.isNaN(tick) ? timestamp + stride.every / info.fps : (tick * timeBase[0]) / timeBase[1];
      // A caller that wants one frame may never come back for the next.
      for (const end of [ffmpeg, pipe]) end?.setHeld(false);
      yield { planes: buffers[count % 2]!, index: stride.first + count * stride.every, timestamp };
      for (const end of [ffmpeg, pipe]) end?.setHeld(true);
      const fraction = Math.max(
        (count + 1) / stride.limit,
        info.duration && (timestamp - source.start) / info.duration,
      );
      if (fraction > done && fraction < 1) onProgress?.((done = fraction));
    }
    await ffmpeg.finish();
    refuseDamage();
    if (ffmpeg.complaints.length > 0) warn(options, `${path} is damaged: ${ffmpeg.complaints.join('; ')}`);
    warnOfOtherSize(source, ffmpeg.otherSize, options);
    onProgress?.(1);
  } finally {
    pipe?.close();
    await ffmpeg.stop();
  }
}
