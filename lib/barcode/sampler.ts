import type { NativePlanes } from '../../typings/video';
import { checkPixelLimit, type Color, createImage, type Image } from '../core/image';
import { runJob } from '../core/job';
import type { Rect } from '../core/mask';
import { MOST_AT_ONCE } from '../core/overlap';
import { runtimeInfo } from '../core/runtime';
import type { TaskOptions } from '../core/task';
import { planesToImage } from '../video/frames';
import { roundHalfEven } from './barcode';
import { isMean, measureFrame, type Method } from './measure';

const THUMBNAIL_WIDTH = 100;

/** One frame's memory, and the work that is using it. */
interface Lane {
  cropped?: Image;
  scaled?: Image;
  work?: Promise<void>;
}

function sized(image: Image | undefined, width: number, height: number): Image {
  if (image?.width === width && image.height === height) return image;
  checkPixelLimit(width, height);
  return createImage({ width, height, channels: 3, depth: 'uint8' });
}

function cropImage(image: Image, { x, y, width, height }: Rect, out: Image): Image {
  if (width === image.width && height === image.height) return image;
  for (let row = 0; row < height; row++) {
    const start = 3 * ((y + row) * image.width + x);
    out.data.set(image.data.subarray(start, start + 3 * width), 3 * row * width);
  }
  return out;
}

/** Measures raw frames, and collects their samples and thumbnails. */
export class Sampler {
  readonly thumbnails: Image[] = [];
  readonly #channels: 1 | 3;
  readonly #lanes: Lane[];
  #codes = new Uint8Array(1024);
  #count = 0;

  constructor(
    private readonly method: Method,
    private readonly scale: number,
    /** The number of samples from one thumbnail to the next. */
    private readonly thumbnailEvery: number | undefined,
    private readonly task: TaskOptions,
  ) {
    this.#channels = method.type === 'color' ? 3 : 1;
    // Segmenting is partly serial, so several frames are measured at once.
    this.#lanes = Array.from({ length: Math.min(runtimeInfo().threads, MOST_AT_ONCE) }, () => ({}));
  }

  /** True for a mean that can be summed directly from the video's planes, which costs far less than decoding them. */
  get isPlainMean(): boolean {
    const { method, scale } = this;
    return method.region === 'whole-frame' && isMean(method) && !method.linear && scale === 1;
  }

  private store(position: number, color: Color): void {
    const end = (position + 1) * this.#channels;
    if (end > this.#codes.length) {
      const larger = new Uint8Array(2 * end);
      larger.set(this.#codes);
      this.#codes = larger;
    }
    this.#codes.set(color.slice(0, this.#channels), position * this.#channels);
    this.#count = Math.max(this.#count, position + 1);
  }

  private async rescaled(lane: Lane, image: Image): Promise<Image> {
    if (this.scale === 1) return image;
    const nearestScale = Math.sqrt(this.scale);
    const side = (length: number): number => Math.max(1, roundHalfEven(length * nearestScale));
    const out = (lane.scaled = sized(lane.scaled, side(image.width), side(image.height)));
    await runJob('resizeFrame', { image, out, nearestScale }, this.task);
    return out;
  }

  /**
   * Starts measuring the sample at `position`, replacing any earlier one. Planes may be reused once this resolves, but
   * an image may not.
   */
  async add(position: number, source: NativePlanes | Image, rect: Rect): Promise<void> {
    const { task, method, thumbnailEvery } = this;
    const lane = this.#lanes[position % this.#lanes.length]!;
    await lane.work;
    const crop = async (): Promise<Image> => {
      const out = (lane.cropped = sized(lane.cropped, rect.width, rect.height));
      return 'channels' in source ? cropImage(source, rect, out) : planesToImage(source, out, task, rect);
    };

    if (thumbnailEvery !== undefined && position % thumbnailEvery === 0) {
      const out = sized(
        undefined,
        THUMBNAIL_WIDTH,
        Math.max(1, Math.floor(THUMBNAIL_WIDTH * (rect.height / rect.width))),
      );
      await runJob('resizeFrame', { image: await crop(), out }, task);
      this.thumbnails[position / thumbnailEvery] = out;
    }
    if (this.isPlainMean && !('channels' in source)) {
      const sums = await runJob('sumPlanes', { planes: source, rect, gray: method.type === 'brightness' }, task);
      this.store(
        position,
        sums.map((sum) => Math.floor(sum / (rect.width * rect.height))),
      );
      return;
    }
    const frame = await this.rescaled(lane, await crop());
    lane.work = measureFrame(frame, method, task).then((color) => this.store(position, color));
    // A failure is thrown when the lane is next awaited.
    lane.work.catch(() => undefined);
  }

  /** Waits until no work is running, whether or not it failed. */
  async settle(): Promise<void> {
    for (const { work } of this.#lanes) await work?.catch(() => undefined);
  }

  async samples(): Promise<Image> {
    for (const { work } of this.#lanes) await work;
    return {
      data: this.#codes.slice(0, this.#count * this.#channels),
      width: this.#count,
      height: 1,
      channels: this.#channels,
    };
  }
}
