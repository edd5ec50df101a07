// Opens an input or a reference, whether it is a file, bytes, an image or a video.
import { types } from 'node:util';

import { checkImage, type Image, type ImageInput } from '../core/image';
import type { TaskOptions } from '../core/task';
import type { ImageSource, OpenedImage } from '../io/probe';
import { describeImage } from '../space/images';
import { colorOfVideo } from '../space/reading';
import type { Source as OpenedVideo } from '../video/source';
import type { Source } from './input-space';

export function isEncoded(input: ImageSource | ImageInput): input is ImageSource {
  return typeof input === 'string' || ArrayBuffer.isView(input) || types.isAnyArrayBuffer(input);
}

/** @param label - The name to use in messages if the source is bytes. */
export function sourceOfFile({ source, color }: OpenedImage, label: string = 'the picture'): Source {
  return typeof source === 'string' ? { label: source, path: source, color } : { label, color };
}

export function sourceOfVideo({ path, info }: OpenedVideo): Source {
  const color = colorOfVideo(info);
  if (color.tagged && info.peakNits !== undefined) color.tagged = { ...color.tagged, peakNits: info.peakNits };
  return { label: path, path, color, isVideo: true };
}

/** @param name - The argument's name, for messages. */
export async function openMemoryImage(
  name: string,
  input: unknown,
  task: TaskOptions,
): Promise<{ image: Image; source: Source }> {
  const image = checkImage(name, input);
  return { image, source: { label: `the ${name}`, color: await describeImage(image, task) } };
}
