import { writeFile } from 'node:fs/promises';

import { createError } from '../../core/errors';
import { type OutputFileOptions, statFile, withOutputFile } from '../../core/files';
import { createPacer, type TaskOptions, throwIfAborted } from '../../core/task';
import { MAX_TEXT_BYTES } from '../../core/text';
import { readDocument } from './document';
import { dropStaleJournals } from './journals';
import { onMetadataThread } from './metadata-thread';
import { packMetadata, unpackMetadata } from './packed';
import { isDatabasePath } from './paths';
import { type Metadata, ownFields, sharedFields } from './records';

/** JSON up to this size parses within a millisecond or two. */
const SHORT_JSON_BYTES = 100_000;

/** Reads and checks a .json or .db file. */
export async function readMetadata(path: string, { signal }: TaskOptions): Promise<Metadata> {
  const { size } = await statFile(path);
  if (size > MAX_TEXT_BYTES)
    throw createError('ERR_LIMIT', `${path}: its ${size} bytes are over the limit of ${MAX_TEXT_BYTES}`);
  if (!isDatabasePath(path) && size <= SHORT_JSON_BYTES) return readDocument(path, { signal });
  // SQLite is left to finish, so that it can remove its private copy.
  const packed = await onMetadataThread('readMetadata', [path], isDatabasePath(path) ? {} : { signal });
  throwIfAborted(signal);
  return unpackMetadata(packed);
}

async function* formatJson(metadata: Metadata, signal: AbortSignal | undefined): AsyncGenerator<string> {
  const shared = await sharedFields(metadata, { signal });
  const top = Object.entries(shared).map(([key, value]) => `  ${JSON.stringify(key)}: ${JSON.stringify(value)},\n`);
  const pace = createPacer(signal);
  let text = `{\n${top.join('')}  "frames": [`;
  for (let index = 0; index < metadata.records.length; index++) {
    const record = metadata.records.at(index)!;
    const own = { ...ownFields(record, shared), transform_matrix: record.transform_matrix };
    text += `${index === 0 ? '' : ','}\n    ${JSON.stringify(own)}`;
    await pace();
    if (text.length < SHORT_JSON_BYTES) continue;
    yield text;
    text = '';
  }
  yield `${text}\n  ]\n}\n`;
}

/**
 * Writes metadata straight to a temporary file, in the format of its extension. In JSON, fields that all frames share
 * are written once.
 */
export async function fillMetadata(path: string, metadata: Metadata, { signal }: TaskOptions): Promise<void> {
  if (!isDatabasePath(path)) return writeFile(path, formatJson(metadata, signal));
  await onMetadataThread('writeDatabase', [path, await packMetadata(metadata, { signal })]);
}

export async function writeMetadata(path: string, metadata: Metadata, options: OutputFileOptions): Promise<void> {
  await withOutputFile(path, options, (temporary) => fillMetadata(temporary, metadata, options));
  await dropStaleJournals(path);
}
