// Checks what a .json or .db file says, and makes one record of each frame.
import { describe, isRecord } from '../../core/check';
import { createError } from '../../core/errors';
import { readJson } from '../../core/json';
import { createPacer, type TaskOptions } from '../../core/task';
import { CAMERA_KEYS, checkFields, type FrameRecord, isPathKey, REQUIRED_CAMERA_KEYS } from './fields';
import { inUsualLayout } from './layouts';
import type { Metadata } from './records';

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

/** Each frame gets the document's top-level fields as well as its own. `ids` are those of a database's rows. */
export async function checkDocument(path: string, document: unknown, ids?: number[]): Promise<Metadata> {
  if (!isRecord(document) || !Array.isArray(document.frames))
    throw createError('ERR_DATASET', `${path}: it has no "frames" list, so it is not a dataset's metadata`);
  const { frames: listed, ...top } = document;
  if (listed.length === 0) throw createError('ERR_DATASET', `${path}: it lists no frames`);
  const shared = checkFields(path, top);
  const records: FrameRecord[] = [];
  const pathKeys = new Set<string>();
  const pace = createPacer(undefined);
  for (const [index, fields] of (listed as unknown[]).entries()) {
    const place = `${path}: ${ids ? `frame ${ids[index]!}` : `frames[${index}]`}`;
    if (!isRecord(fields)) throw createError('ERR_DATASET', `${place} must be an object, got ${describe(fields)}`);
    const own = checkFields(place, fields);
    const problem = problemWith(own, shared, records[0]);
    if (problem !== undefined) throw createError('ERR_DATASET', `${place}: ${problem}`);
    for (const key of Object.keys(own)) if (isPathKey(key)) pathKeys.add(key);
    records.push(Object.assign({}, shared, own));
    await pace();
  }
  return { records, pathKeys: [...pathKeys], ids };
}

/** Reads and checks a JSON file, in any of the layouts that we know. */
export async function readDocument(path: string, options: TaskOptions = {}): Promise<Metadata> {
  return checkDocument(path, await inUsualLayout(path, await readJson(path, options), options));
}
