import { mkdtemp, rm } from 'node:fs/promises';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable, Writable } from 'node:stream';

import { callNative } from '../core/job';

/** Fills `target` from ffmpeg's output, reading little beyond it. Resolves to false if the output ended first. */
export type Fill = (target: Uint8Array) => Promise<boolean>;

const NOTHING = new Uint8Array(0);
const SPILL_BYTES = 1 << 16;
/** The system truncates longer socket paths. */
const LONGEST_SOCKET_PATH = 100;

/** Linux doubles this, which makes room for a frame of 1080p. */
const SOCKET_BYTES = 2 << 20;

/**
 * Enlarges a socket's buffer to hold a whole frame. By default a writer waits for the reader about twenty times per
 * 1080p frame.
 */
export function enlargeSocketBuffer(frameBytes: number, socket: Writable): void {
  // Node has no public way to get a socket's descriptor. Without it, frames are only transferred more slowly.
  const descriptor = (socket as { _handle?: { fd?: number } | null })._handle?.fd ?? -1;
  if (descriptor >= 0) callNative('widenSocket', { descriptor, bytes: Math.min(frameBytes, SOCKET_BYTES) });
}

/** Bytes that have arrived, and the place where bytes are wanted. */
class Transfer {
  arrived: Uint8Array = NOTHING;
  wanted: Uint8Array = NOTHING;

  /** Copies what it can, and returns true if no more bytes are wanted. */
  advance(): boolean {
    const count = Math.min(this.arrived.length, this.wanted.length);
    this.wanted.set(this.arrived.subarray(0, count));
    this.arrived = this.arrived.subarray(count);
    this.wanted = this.wanted.subarray(count);
    return this.wanted.length === 0;
  }
}

export function fillFromStream(stream: Readable): Fill {
  const chunks = stream[Symbol.asyncIterator]() as AsyncIterator<Uint8Array, undefined>;
  const transfer = new Transfer();
  return async (target) => {
    for (transfer.wanted = target; !transfer.advance();) {
      const { value } = await chunks.next().catch(() => ({ value: undefined }));
      if (!value) return false;
      transfer.arrived = value;
    }
    return true;
  };
}

export interface DirectPipe {
  /** The end for the child. Destroy it once the child has started. */
  inlet: Socket;
  fill: Fill;
  /** Sets whether the pipe keeps this process alive. */
  setHeld: (isHeld: boolean) => void;
  close: () => void;
}

async function connectAt(path: string): Promise<DirectPipe> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports, @typescript-eslint/consistent-type-imports -- loaded on use
  const { connect, createServer } = require('node:net') as typeof import('node:net');
  const transfer = new Transfer();
  // Node asks for the next buffer as a frame ends, before the caller has supplied one, so those bytes go here.
  const spill = new Uint8Array(SPILL_BYTES);
  let settle: (isFull: boolean) => void = () => undefined;
  const onread = {
    buffer: () => (transfer.wanted.length > 0 ? transfer.wanted : spill),
    callback(count: number, buffer: Uint8Array): boolean {
      if (buffer === spill) transfer.arrived = spill.subarray(0, count);
      else transfer.wanted = transfer.wanted.subarray(count);
      const isFull = transfer.advance();
      if (isFull) settle(true);
      return !isFull;
    },
  };

  const server = createServer({ pauseOnConnect: true });
  try {
    await new Promise<void>((resolve, reject) => server.on('error', reject).listen({ path, exclusive: true }, resolve));
    const outlet = connect({ path, onread }).on('close', () => settle(false));
    const inlet = await new Promise<Socket>((resolve, reject) => {
      server.once('connection', resolve).on('error', reject);
      outlet.on('error', reject);
    });
    const fill: Fill = (target) =>
      new Promise((resolve) => {
        transfer.wanted = target;
        const isFull = transfer.advance();
        if (isFull || outlet.destroyed) {
          resolve(isFull);
          return;
        }
        settle = resolve;
        outlet.resume();
      });
    return {
      inlet,
      fill,
      setHeld(isHeld) {
        // A closed socket would put each call off until it connects, which it never does.
        if (!outlet.destroyed) outlet[isHeld ? 'ref' : 'unref']();
      },
      close: () => outlet.destroy(),
    };
  } finally {
    server.close();
  }
}

/**
 * Opens a local socket that is read directly into frames. Node's own pipes allocate and copy every 64 KB, which costs a
 * tenth as much as decoding. Returns undefined on Windows, or if no private folder can be made.
 */
export async function openDirectPipe(): Promise<DirectPipe | undefined> {
  if (process.platform === 'win32') return undefined;
  const folder = await mkdtemp(join(tmpdir(), 'tristim-')).catch(() => undefined);
  if (folder === undefined) return undefined;
  const path = join(folder, 'frames');
  const pipe = Buffer.byteLength(path) > LONGEST_SOCKET_PATH ? undefined : await connectAt(path).catch(() => undefined);
  await rm(folder, { recursive: true, force: true }).catch(() => undefined);
  return pipe;
}
