import { writeFile } from 'node:fs/promises';
import { isDeepStrictEqual } from 'node:util';

import { describe, isRecord } from '../../core/check';
import { createError } from '../../core/errors';
import { type OutputFileOptions, statFile, withOutputFile } from '../../core/files';
import { createPacer, type TaskOptions, throwIfAborted } from '../../core/task';
import { MAX_TEXT_BYTES } from '../../core/text';
import { inBatches, type MetadataDocument, readJsonDocument } from './document';
import {
  CAMERA_KEYS,
  checkFields,
  type FrameRecord,
  isPathKey,
  type Metadata,
  REQUIRED_CAMERA_KEYS,
  STORAGE_KEYS,
} from './fields';
import { dropStaleJournals, isDatabasePath } from './journals';
import { onMetadataThread } from './metadata-thread';

/** JSON up to this size parses within a millisecond or two. */
const SHORT_JSON_BYTES = 100_000;

async function readDocument(path: string): Promise<MetadataDocument> {
  const { size } = await statFile(path);
  if (size > MAX_TEXT_BYTES)
    throw createError('ERR_LIMIT', `${path}: its ${size} bytes are over the limit of ${MAX_TEXT_BYTES}`);
  if (!isDatabasePath(path) && size <= SHORT_JSON_BYTES) return readJsonDocument(path);
  return (await onMetadataThread({ kind: isDatabasePath(path) ? 'readDatabase' : 'readJson', path }))!;
}

function problemWith(own: FrameRecord, shared: FrameRecord, first: FrameRecord | undefined): string | undefined {
  const has = (key: string): boolean => (own[key] ?? shared[key]) !== undefined;
  if (own.transform_matrix === undefined) return 'it has no transform_matrix';
  if (!Object.keys(own).some(isPathKey)) return 'it has no file_path';
  const missing = REQUIRED_CAMERA_KEYS.find((key) => !has(key));
  if (missing !== undefined) return `it has no ${missing}, and neither has the top level`;
  const doubled = CAMERA_KEYS.find((key) => key in own && key in shared);
  if (doubled !== undefined) return `${doubled} is at the top level too; keep one of them`;
  const uneven = first && CAMERA_KEYS.find((key) => has(key) !== key in first);
  return uneven && `${uneven} must be in every frame or in none`;
}

/** Reads and checks a .json or .db file. Each frame gets the file's top-level fields as well as its own. */
export async function readMetadata(path: string, { signal }: TaskOptions): Promise<Metadata> {
  const { shared: top, batches, ids } = await readDocument(path);
  throwIfAborted(signal);
  const shared = checkFields(path, top);
  const frames: FrameRecord[] = [];
  const pathKeys = new Set<string>();
  const pace = createPacer(signal);
  for (const batch of batches) {
    for (const fields of JSON.parse(batch) as unknown[]) {
      const place = `${path}: ${ids ? `frame ${ids[frames.length]!}` : `frames[${frames.length}]`}`;
      if (!isRecord(fields)) throw createError('ERR_DATASET', `${place} must be an object, got ${describe(fields)}`);
      const own = checkFields(place, fields);
      const problem = problemWith(own, shared, frames[0]);
      if (problem !== undefined) throw createError('ERR_DATASET', `${place}: ${problem}`);
      for (const key of Object.keys(own)) if (isPathKey(key)) pathKeys.add(key);
      frames.push({ ...shared, ...own });
      await pace();
    }
  }
  if (frames.length === 0) throw createError('ERR_DATASET', `${path}: it lists no frames`);
  return { frames, pathKeys: [...pathKeys], ids };
}

async function* formatJson({ frames, pathKeys }: Metadata, signal: AbortSignal | undefined): AsyncGenerator<string> {
  const pace = createPacer(signal);
  const ownKeys = [...pathKeys, ...STORAGE_KEYS, 'transform_matrix', 'frames'];
  const shared = new Map(
    Object.entries(frames[0] ?? {}).filter(([key, value]) => value !== undefined && !ownKeys.includes(key)),
  );
  for (const frame of frames) {
    for (const [key, value] of shared)
      if (frame[key] !== value && !isDeepStrictEqual(frame[key], value)) shared.delete(key);
    await pace();
  }
  let text = `{\n${[...shared].map(([key, value]) => `  ${JSON.stringify(key)}: ${JSON.stringify(value)},\n`).join('')}  "frames": [`;
  for (const [index, { transform_matrix, ...frame }] of frames.entries()) {
    const own = Object.fromEntries(Object.entries(frame).filter(([key]) => !shared.has(key)));
    text += `${index === 0 ? '' : ','}\n    ${JSON.stringify({ ...own, transform_matrix })}`;
    if (text.length < SHORT_JSON_BYTES / 2) continue;
    yield text;
    text = '';
  }
  yield `${text}\n  ]\n}\n`;
}

/** Fills a file that nobody sees yet, in the format of its extension. In JSON, what all frames share is said once. */
export async function fillMetadata(path: string, metadata: Metadata, { signal }: TaskOptions): Promise<void> {
  if (!isDatabasePath(path)) return writeFile(path, formatJson(metadata, signal));
  const pace = createPacer(signal);
  const batches = [];
  for (const batch of inBatches(metadata.frames)) {
    batches.push(batch);
    await pace();
  }
  await onMetadataThread({ kind: 'writeDatabase', path, batches, ids: metadata.ids });
}

export async function writeMetadata(path: string, metadata: Metadata, options: OutputFileOptions): Promise<void> {
  await withOutputFile(path, options, (temporary) => fillMetadata(temporary, metadata, options));
  await dropStaleJournals(path);
}
