// Decodes and grades the frames of a preview, by the same steps as `gradeFiles`.
import { convertImage } from '../../core/convert';
import { usageError } from '../../core/errors';
import { hasAlpha, type Image, isGray } from '../../core/image';
import { LruCache } from '../../core/lru';
import { outputFormat } from '../../io/write';
import type { Transform } from '../../transform';
import { isVideoName, VIDEO_EXTENSIONS } from '../../video/codecs';
import { sampleSheet } from '../../video/sample';
import { FrameSeeker } from '../../video/seek';
import { openSource } from '../../video/source';
import type { Grade, Grader, SharedSample } from '../grader';
import type { Source } from '../input-space';
import { framesToMatch } from '../matcher';
import { type Item, listItems } from '../outputs';
import { aspectRuleFor, depthFor, destinationOf } from '../picture';
import { geometryOf, planResizing, resizeToFloats } from '../resizing';
import { sampleSequence } from '../sequence-match';
import { sourceOfFile, sourceOfVideo } from '../sources';
import type { Steps } from '../step-types';
import { planSteps } from '../steps';
import { type LoadedStill, loadStill, openStill } from '../still';
import { fitVideo, type VideoGrade } from '../video-match';
import type { PreviewOptions } from './types';

export interface GradedFrame extends Grade {
  source: Source;
  steps: Steps;
  /** The transforms take its values. */
  image: Image;
  pixelAspect: number;
}

export interface Footage {
  frames: number[];
  grade(number: number, grader: Grader<PreviewOptions>): Promise<GradedFrame>;
  close(): Promise<void>;
}

const MOST_IMAGES = 64;
const MOST_BYTES = 512 * 1024 * 1024;

class ImageCache {
  readonly #images = new LruCache<Image>(MOST_IMAGES, MOST_BYTES);

  async get(key: unknown[], load: () => Promise<Image>): Promise<Image> {
    const text = JSON.stringify(key);
    const image = this.#images.get(text) ?? (await load());
    // A picture of any size is kept, together with what its match was fitted on.
    this.#images.set(text, image, Math.min(image.data.byteLength, MOST_BYTES / 3));
    return image;
  }

  clear(): void {
    this.#images.clear();
  }
}

async function gradePicture(
  { input, sequence }: Item,
  grader: Grader<PreviewOptions>,
  cache: ImageCache,
): Promise<GradedFrame> {
  const { options, recipe } = grader;
  const { format: extension = 'png', alpha, layer, dataLayers, colorLayers, maxPixels, signal, onWarning } = options;
  // A video shows a picture as a JPEG would: encoded, and over black.
  const isFilmFrame = VIDEO_EXTENSIONS.includes(extension);
  const format = isFilmFrame ? 'jpeg' : outputFormat(`image.${extension}`);
  const opened = await openStill(input, undefined, options, { signal });
  const source = { ...sourceOfFile(opened), label: sequence?.name ?? input };
  const { depth } = opened.info;
  const destination = destinationOf(format, isFilmFrame ? undefined : depthFor(format, format, options), depth);
  const steps = await planSteps(source, depth === 'float32', destination, recipe);
  const geometry = geometryOf(opened);
  const aspect = isFilmFrame ? 'applied' : aspectRuleFor(format, source);
  const resizing = await planResizing({ source, steps }, geometry, aspect, options, recipe);

  const settings = { icc: steps.development.icc, alpha, layer, dataLayers, colorLayers, maxPixels };
  const decode = (): Promise<LoadedStill> => loadStill(opened, settings, format, { signal, onWarning });
  const prepare = async (): Promise<Image> => {
    const { image, weighting = 'straight', dropsAlpha } = await decode();
    const sized = resizing
      ? await resizeToFloats(image, resizing, weighting, undefined, await recipe.optionsFor(resizing.toLight))
      : image;
    return dropsAlpha && hasAlpha(sized) ? convertImage(sized, { channels: isGray(sized) ? 1 : 3, signal }) : sized;
  };
  const image = await cache.get([input, settings, format, resizing], prepare);

  const colorsToMatch = async (): Promise<Image | SharedSample> => {
    const count = framesToMatch(options);
    if (sequence) {
      const sample = (): Promise<Image> => sampleSequence(sequence, count, settings, format, options);
      return { owner: sequence, load: () => cache.get([settings, format, count], sample) };
    }
    // A match is fitted before the picture is resized or loses its alpha.
    if (!resizing && image.channels === opened.info.channels) return image;
    return cache.get([input, settings, format], async () => (await decode()).image);
  };
  const grade = await grader.complete(source, steps, options.match === undefined ? undefined : await colorsToMatch());
  const isStretched = resizing !== undefined && aspect !== 'kept';
  return { ...grade, source, steps, image, pixelAspect: isStretched ? 1 : geometry.pixelAspect };
}

async function openVideo(path: string, { signal, ignoreErrors, onWarning }: PreviewOptions): Promise<Footage> {
  const decoding = { signal, ignoreErrors, onWarning };
  const video = await openSource(path, { signal }, true);
  const source = sourceOfVideo(video);
  const seeker = new FrameSeeker(video, decoding);
  const cache = new ImageCache();
  const owner = { name: path };
  const shotGrades = new WeakMap<Grader, VideoGrade[]>();

  const transformsOf = async (index: number, steps: Steps, grader: Grader<PreviewOptions>): Promise<Transform[]> => {
    const { options } = grader;
    if (options.perShot) {
      if (!shotGrades.has(grader))
        shotGrades.set(grader, (await fitVideo({ video, source, steps }, grader, { signal })).grades);
      return shotGrades.get(grader)!.findLast(({ from }) => !from || index >= from.index)!.transform;
    }
    const count = framesToMatch(options);
    const load = (): Promise<Image> => cache.get(['sheet', count], () => sampleSheet(video, count, decoding));
    const sample = options.match === undefined ? undefined : { owner, load };
    return (await grader.complete(source, steps, sample)).transforms;
  };

  return {
    frames: Array.from({ length: video.info.frames }, (_, index) => index),
    async grade(index, grader) {
      if (grader.options.regrain) throw usageError(`--regrain is for pictures, and ${path} is a video; try --smooth`);
      const steps = await planSteps(source, false, { holdsLight: false, holdsFloats: false }, grader.recipe);
      const transforms = await transformsOf(index, steps, grader);
      const image = await cache.get([index], () => seeker.read(index));
      return { transforms, source, steps, image, pixelAspect: video.info.pixelAspect };
    },
    close() {
      cache.clear();
      return seeker.close();
    },
  };
}

export async function openFootage(input: string, options: PreviewOptions): Promise<Footage> {
  const listed = await listItems([input], { frames: options.frames, onWarning: options.onWarning });
  const fault = listed.find((item) => item.fault)?.fault;
  if (fault) throw fault;
  const { sequence, input: first } = listed[0]!;
  if (!sequence && first !== input)
    throw usageError(`a preview takes one picture, sequence or video, and ${input} is a folder or a pattern`);
  if (isVideoName(first)) return openVideo(first, options);

  const numbers = new Map(sequence?.frames.map(({ path, number }) => [path, number]));
  const items = new Map(listed.map((item) => [numbers.get(item.input) ?? 0, item]));
  const cache = new ImageCache();
  return {
    frames: [...items.keys()],
    grade: (number, grader) => gradePicture(items.get(number)!, grader, cache),
    close() {
      cache.clear();
      return Promise.resolve();
    },
  };
}
