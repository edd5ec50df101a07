import { isRecord } from '../../core/check';
import { createError } from '../../core/errors';
import { readJson } from '../../core/text';

/** A metadata file, still unchecked. Its frames are JSON lists, each short enough to parse between turns of the event loop. */
export interface MetadataDocument {
  shared: Record<string, unknown>;
  batches: string[];
  ids?: number[];
}

const BATCH_FRAMES = 100;

export function* inBatches(frames: readonly unknown[]): Generator<string> {
  for (let first = 0; first < frames.length; first += BATCH_FRAMES)
    yield JSON.stringify(frames.slice(first, first + BATCH_FRAMES));
}

export async function readJsonDocument(path: string): Promise<MetadataDocument> {
  const json = await readJson(path);
  if (!isRecord(json) || !Array.isArray(json.frames))
    throw createError('ERR_DATASET', `${path}: it has no "frames" list, so it is not a dataset's metadata`);
  const { frames, ...shared } = json;
  return { shared, batches: [...inBatches(frames)] };
}
