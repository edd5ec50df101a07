// Reads small parts of a file, or of its bytes, for the headers and metadata that are parsed in TypeScript.
import { open } from 'node:fs/promises';

import type { NativeFile } from '../../typings/io';
import { createError, type TristimError } from '../core/errors';
import { fileError } from '../core/files';
import { type TaskOptions, throwIfAborted } from '../core/task';

export interface Reader {
  size: number;
  /** Fails if the file ends first. The result must not be changed. */
  read: (offset: number, length: number) => Promise<Buffer>;
}

const WINDOW_BYTES = 16 << 10;
/** No one block of metadata may be larger. */
export const LARGEST_BLOCK = 16 << 20;
/** A walk over a file's segments, chunks or tags gives up after this many reads. */
const MOST_READS = 1 << 18;

export function damageError(detail: string): TristimError {
  return createError('ERR_IMAGE_DECODE', detail);
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function createCheckedReader(
  size: number,
  fetch: (offset: number, length: number) => Buffer | Promise<Buffer>,
): Reader {
  let reads = 0;
  const read = async (offset: number, length: number): Promise<Buffer> => {
    if (offset < 0 || length < 0 || offset + length > size) throw damageError('a part of it lies outside the file');
    if (length > LARGEST_BLOCK) throw createError('ERR_LIMIT', 'a block of it is over the limit of 16 MB');
    if (++reads > MOST_READS) throw createError('ERR_LIMIT', `it has more than ${MOST_READS} parts`);
    return fetch(offset, length);
  };
  return { size, read };
}

export function readerOfBytes(bytes: Uint8Array): Reader {
  const buffer = asBuffer(bytes);
  return createCheckedReader(bytes.length, (offset, length) => buffer.subarray(offset, offset + length));
}

export async function withReader<Result>(
  { path, bytes }: Pick<NativeFile, 'path' | 'bytes'>,
  { signal }: TaskOptions,
  work: (reader: Reader) => Promise<Result>,
): Promise<Result> {
  if (bytes) return work(readerOfBytes(bytes));
  const fail = (error: unknown): never => {
    throw fileError(path!, error);
  };
  const handle = await open(path!).catch(fail);
  let window = Buffer.alloc(0);
  let start = 0;
  const fetch = async (offset: number, length: number): Promise<Buffer> => {
    if (offset < start || offset + length > start + window.length) {
      throwIfAborted(signal);
      const buffer = Buffer.allocUnsafe(Math.max(length, WINDOW_BYTES));
      const { bytesRead } = await handle.read(buffer, 0, buffer.length, offset).catch(fail);
      if (bytesRead < length) throw damageError('the file changed while it was being read');
      [window, start] = [buffer.subarray(0, bytesRead), offset];
    }
    return window.subarray(offset - start, offset - start + length);
  };
  try {
    return await work(createCheckedReader((await handle.stat().catch(fail)).size, fetch));
  } finally {
    await handle.close();
  }
}
