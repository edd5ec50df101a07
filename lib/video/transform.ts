import { checkBoolean, checkChoice, checkPath } from '../core/check';
import { checkOutputPath, withOutputFile } from '../core/files';
import { beginTask, subtask } from '../core/task';
import type { ProcessorOptions } from '../transform';
import { partsOf } from '../transform/normalize';
import { compileTransform } from '../transform/processor';
import type { TransformInput } from '../transform/types';
import { checkEncoding, type ColorTags, isHdrTagged, type VideoOutputOptions } from './codecs';
import { type MetadataOptions, planCompanion } from './companion';
import type { DecodeOptions } from './decode';
import type { WrittenVideo } from './encode';
import { regradeFrames, type TimedTransform } from './regrade';
import { openSource, type Source } from './source';
import { planStream, type StreamRequest } from './stream-plan';
import { checkTags, tagsAfter, tagsOf } from './tags';

export interface TransformVideoOptions extends VideoOutputOptions, MetadataOptions, ProcessorOptions, DecodeOptions {
  /**
   * Bits per sample. The default is the input's if the codec supports it, but at least 10 for HDR, and 8 after tone
   * mapping.
   */
  bits?: 8 | 10;
  /**
   * The colour tags to write. By default they describe the last colour space or display in the transform, or else are
   * the input's. Set them when a LUT changes the colour space.
   */
  tags?: Partial<ColorTags>;
}

export const GRADING_CRF = 18;

/**
 * Writes all of a source's frames through the transforms, with its audio and metadata. It never overwrites one of
 * `inputs`.
 */
export async function writeTransformed(
  source: Source,
  transforms: readonly TimedTransform[],
  request: StreamRequest,
  options: TransformVideoOptions & { inputs?: readonly string[] },
): Promise<WrittenVideo> {
  const { output } = request;
  const stream = planStream(source, request, options);
  const companion = await planCompanion(source, stream.encoding.container, output, options);
  const file = { force: options.force, signal: options.signal, inputs: options.inputs };
  const running = { ...options, ...subtask(options, 0, 0.99) };
  const { frames } = await withOutputFile(output, file, (temporary) =>
    regradeFrames(source, transforms, { ...stream, output, temporary, companion }, running),
  );
  options.onProgress?.(1);
  return { width: stream.format.width, height: stream.format.height, frames };
}

/**
 * Applies a transform to every frame of a video, and writes a new video. Frames keep their timestamps, audio is copied,
 * and the result is upright and tagged with its colour space. The file is written atomically.
 *
 * @example
 * await transformVideo('clip.mp4', 'graded.mp4', { type: 'file', src: 'show.cube' });
 */
export async function transformVideo(
  input: string,
  output: string,
  transform: TransformInput,
  options: TransformVideoOptions = {},
): Promise<WrittenVideo> {
  beginTask(options);
  const inputs = [checkPath('input', input)];
  const encoding = checkEncoding(checkPath('output', output), options, GRADING_CRF);
  const { bits, force, signal } = options;
  if (bits !== undefined) checkChoice('bits', bits, [8, 10]);
  checkBoolean('keepMetadata', options.keepMetadata ?? false);
  await checkOutputPath(output, { force, signal, inputs });
  const { request } = await compileTransform(transform, { ...options, onProgress: undefined });
  const source = await openSource(input, options);

  const isGiven = options.tags?.primaries !== undefined && options.tags.transfer !== undefined;
  const named = isGiven ? undefined : await tagsAfter(transform, options);
  const tags = checkTags(options.tags, named ?? tagsOf(source.info));
  const isToneMapped = !isHdrTagged(tags) && partsOf(request.native.transform).some(({ type }) => type === 'toneMap');
  return writeTransformed(
    source,
    [{ transform }],
    { output, encoding, tags, bits, isToneMapped },
    { ...options, inputs },
  );
}
