import { writeFile } from 'node:fs/promises';

import type { EventSensor, NativeEvents } from '../../../typings/sim';
import { checkBoolean, checkChoice, checkNumber } from '../../core/check';
import { createError, usageError } from '../../core/errors';
import type { WriteOptions } from '../../core/files';
import { runJob } from '../../core/job';
import type { TaskOptions } from '../../core/task';
import { withOutputFolder, type WrittenDataset } from '../dataset/output';
import { padded } from '../dataset/paths';
import { ImageRing } from '../../core/image-ring';
import { beginSimTask, checkSeed } from '../options';
import { MOST_AT_ONCE, mapConcurrently } from '../../core/overlap';
import { release } from '../release';
import { createEvents, type Events, EVENTS_NAME, PARAMETERS_NAME, v2eHeader } from './event-file';
import {
  EMULATOR_OPTIONS,
  type EmulatorOptions,
  type FrameInput,
  type FrameSource,
  openSource,
  splitArguments,
} from './source';

export interface EventOptions extends EmulatorOptions {
  /**
   * The input's frame rate, in frames per second. The default is the dataset's `frameRate`. A video's frames keep their
   * own timestamps.
   */
  fps?: number;
  /** The rise in log brightness that triggers an ON event, above 0. The default is 0.2. */
  posThres?: number;
  /** The fall in log brightness that triggers an OFF event, above 0. The default is 0.2. */
  negThres?: number;
  /** The standard deviation of the thresholds between pixels. The default is 0.03. No threshold falls below 0.01. */
  sigmaThres?: number;
  /**
   * The photoreceptor's bandwidth at white, in hertz. The default is 200. A value of 0 or less turns the filter off.
   */
  cutoffHz?: number;
  /** The typical rate of ON events from a pixel in steady light, in hertz. The default is 1. */
  leakRateHz?: number;
  /** The rate of noise events from a dark pixel, in hertz. It falls to a quarter at white. The default is 10. */
  shotNoiseRateHz?: number;
}

export interface EventDatasetOptions extends EventOptions, WriteOptions {
  /** Writes a preview picture of each frame that has events, in `frames/`. The default is true. */
  preview?: boolean;
  /**
   * The format of events.txt. `'visionsim'` (the default) has microseconds and 1 or −1. `'v2e'` has seconds and 1 or 0.
   */
  format?: 'visionsim' | 'v2e';
}

/** The events between one input frame and the frame before it. */
export interface FrameEvents extends Events {
  /** The input frame's index. It starts at 1, since frame 0 has no events. */
  frame: number;
  width: number;
  height: number;
}

export interface WrittenEvents extends WrittenDataset {
  events: number;
  /** The sensor's width in pixels. The same goes for `height`. */
  width: number;
  height: number;
}

const MODEL_OPTIONS = ['posThres', 'negThres', 'sigmaThres', 'cutoffHz', 'leakRateHz', 'shotNoiseRateHz'] as const;
const EVENT_OPTIONS = [...EMULATOR_OPTIONS, ...MODEL_OPTIONS, 'fps'] as const;
const LONGEST_SIDE = 2 ** 15;

/** The model's parameters, under their names in params.json. */
type Parameters = Record<
  'pos_thres' | 'neg_thres' | 'sigma_thres' | 'cutoff_hz' | 'leak_rate_hz' | 'shot_noise_rate_hz' | 'seed' | 'fps',
  number
>;

async function prepare(input: FrameInput, options: EventOptions): Promise<[FrameSource, Parameters]> {
  const {
    posThres = 0.2,
    negThres = 0.2,
    sigmaThres = 0.03,
    cutoffHz = 200,
    leakRateHz = 1,
    shotNoiseRateHz = 10,
  } = options;
  const model = {
    pos_thres: checkNumber('posThres', posThres, { above: 0 }),
    neg_thres: checkNumber('negThres', negThres, { above: 0 }),
    sigma_thres: checkNumber('sigmaThres', sigmaThres, { min: 0 }),
    cutoff_hz: checkNumber('cutoffHz', cutoffHz),
    leak_rate_hz: checkNumber('leakRateHz', leakRateHz, { min: 0 }),
    shot_noise_rate_hz: checkNumber('shotNoiseRateHz', shotNoiseRateHz, { min: 0 }),
    seed: checkSeed(options.seed),
  };
  const source = await openSource(input, options, options.fps === undefined);
  const fps = options.fps ?? source.frameRate;
  if (fps === undefined) throw usageError('the input has no frame rate; give fps (--fps)');
  return [source, { ...model, fps: checkNumber('fps', fps, { min: 0.001 }) }];
}

function columnsOf({ t, x, y, p }: Events): NativeEvents {
  return { t, x, y, p: new Uint8Array(p.buffer) };
}

async function* sense(
  source: FrameSource,
  parameters: Parameters,
  { signal }: TaskOptions,
  onSize?: (width: number, height: number) => void,
): AsyncGenerator<FrameEvents, void> {
  const { fps, seed } = parameters;
  const model = {
    seed,
    onThreshold: parameters.pos_thres,
    offThreshold: parameters.neg_thres,
    thresholdStd: parameters.sigma_thres,
    cutoff: (2 * Math.PI * parameters.cutoff_hz) / fps,
    leakRate: parameters.leak_rate_hz / fps,
    shotRate: parameters.shot_noise_rate_hz / fps,
  };
  let sensor: EventSensor | undefined;
  let frame = 0;
  for await (const { image, linear, name, time } of source.scenes()) {
    const { width, height } = image;
    if (sensor) {
      const events = createEvents(await runJob('stepEventSensor', { sensor, image, linear, time }, { signal }));
      await runJob('listEvents', { sensor, fps, ...columnsOf(events) }, { signal });
      yield { ...events, frame: ++frame, width, height };
    } else {
      if (Math.max(width, height) > LONGEST_SIDE)
        throw createError(
          'ERR_LIMIT',
          `${name}: ${width}×${height} is over the limit of ${LONGEST_SIDE} pixels a side`,
        );
      sensor = await runJob('createEventSensor', { image, linear, ...model }, { signal });
      onSize?.(width, height);
    }
  }
}

async function* streamEvents(input: FrameInput, options: EventOptions): AsyncGenerator<FrameEvents, void> {
  beginSimTask(options, EVENT_OPTIONS);
  yield* sense(...(await prepare(input, options)), options);
}

/** The header is made once the first frame has been read, since it holds the sensor's size. */
async function* fileContent(
  pieces: AsyncIterable<Uint8Array>,
  makeHeader: () => string,
): AsyncGenerator<Uint8Array | string> {
  let hasBegun = false;
  for await (const piece of pieces) {
    if (!hasBegun) yield makeHeader();
    hasBegun = true;
    yield piece;
    release(piece);
  }
  if (!hasBegun) yield makeHeader();
}

async function writeEvents(input: FrameInput, output: string, options: EventDatasetOptions): Promise<WrittenEvents> {
  beginSimTask(options, [...EVENT_OPTIONS, 'preview', 'format', 'force']);
  const { signal } = options;
  const preview = checkBoolean('preview', options.preview ?? true);
  const format = checkChoice('format', options.format ?? 'visionsim', ['visionsim', 'v2e']);
  const [source, parameters] = await prepare(input, options);
  const { inputs, inputFolder } = source;

  const planned = [EVENTS_NAME, PARAMETERS_NAME];
  return withOutputFolder(output, { ...options, inputs, inputFolder, planned }, async (folder) => {
    const written = { path: output, frames: 1, events: 0, width: 0, height: 0 };
    const onSize = (width: number, height: number): void => void Object.assign(written, { width, height });
    const previewName = (frame: number): string => `frames/event_${padded(frame, 6)}.png`;
    const previews = new ImageRing(MOST_AT_ONCE);
    const texts = mapConcurrently(sense(source, parameters, options, onSize), async (events) => {
      written.frames++;
      written.events += events.t.length;
      if (preview && events.t.length > 0) {
        const out = previews.next({ ...events, channels: 3, depth: 'uint8' });
        await runJob('drawEvents', { ...columnsOf(events), out }, { signal });
        await folder.writeImage(previewName(events.frame), out);
      }
      const text = await runJob('formatEvents', { ...columnsOf(events), format }, { signal });
      release(events.t, events.x, events.y, events.p);
      return text;
    });
    await writeFile(
      await folder.place(EVENTS_NAME),
      fileContent(texts, () => (format === 'v2e' ? v2eHeader(written) : '')),
    );
    const settings = { ...parameters, width: written.width, height: written.height };
    await writeFile(await folder.place(PARAMETERS_NAME), `${JSON.stringify(settings, undefined, 2)}\n`);
    for (const frame of [1, written.frames]) await folder.warnOfLeftover(previewName(frame));
    return written;
  });
}

/**
 * Emulates an event camera (DVS), and writes events.txt, params.json and previews. It models threshold mismatch, finite
 * bandwidth, leak events and shot noise, on the luma of the sRGB values.
 *
 * @see Hu, Liu and Delbruck, "v2e: From Video Frames to Realistic DVS Events", CVPR Workshops 2021.
 * @example
 * const { events } = await emulateEvents('fast', 'events', { posThres: 0.15 });
 */
export function emulateEvents(input: FrameInput, output: string, options?: EventDatasetOptions): Promise<WrittenEvents>;
/** Emulates an event camera without writing files. It yields the events of each frame after the first. */
export function emulateEvents(input: FrameInput, options?: EventOptions): AsyncGenerator<FrameEvents, void>;
export function emulateEvents(
  input: FrameInput,
  second?: string | EventOptions,
  third?: EventDatasetOptions,
): Promise<WrittenEvents> | AsyncGenerator<FrameEvents, void> {
  const [output, options] = splitArguments(second, third);
  return output === undefined ? streamEvents(input, options) : writeEvents(input, output, options);
}
