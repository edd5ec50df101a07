// The entry point of the metadata thread.
import { parentPort } from 'node:worker_threads';

import { type ErrorCode, isTristimError, messageOf } from '../../core/errors';
import { inBatches, type MetadataDocument, readJsonDocument } from './document';
import type { FrameRecord } from './fields';

export type Request =
  | { kind: 'readJson' | 'readDatabase'; path: string }
  | { kind: 'writeDatabase'; path: string; batches: string[]; ids?: number[] };

export interface Reply {
  id: number;
  document?: MetadataDocument;
  error?: { code: ErrorCode; message: string };
}

async function serve(request: Request): Promise<MetadataDocument | undefined> {
  if (request.kind === 'readJson') return readJsonDocument(request.path);
  const { readDatabase, writeDatabase } = await import('./database.js');
  if (request.kind === 'writeDatabase') {
    const frames = request.batches.flatMap((batch) => JSON.parse(batch) as FrameRecord[]);
    await writeDatabase(request.path, frames, request.ids);
    return undefined;
  }
  const { ids, frames } = await readDatabase(request.path);
  return { shared: {}, batches: [...inBatches(frames)], ids };
}

parentPort?.on('message', ({ id, request }: { id: number; request: Request }) => {
  const reply = (outcome: Omit<Reply, 'id'>): void => parentPort?.postMessage({ id, ...outcome });
  serve(request).then(
    (document) => reply({ document }),
    (error: unknown) =>
      reply({ error: { code: isTristimError(error) ? error.code : 'ERR_INTERNAL', message: messageOf(error) } }),
  );
});
