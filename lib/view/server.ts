// The HTTP server. It has a fixed list of routes, and maps no URL to a path on the disk.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';

import { codeOf, createError, isTristimError, messageOf } from '../core/errors';
import { VIEWER_PAGE } from '../core/package-files';
import type { Viewer } from './options';
import { type Calls, pack } from './protocol';

export type Handlers = Record<keyof Calls, (request: unknown) => unknown>;

interface Reply {
  status: number;
  type: string;
  chunks: Uint8Array[];
}

const ADDRESS = '127.0.0.1';
const LONGEST_REQUEST = 64 * 1024;
const PAGE_FILES = [
  { route: '/', name: 'index.html', type: 'text/html' },
  { route: '/style.css', name: 'style.css', type: 'text/css' },
  { route: '/main.js', name: 'main.js', type: 'text/javascript' },
];
const HEADERS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

function textReply(status: number, text: string, type: string = 'text/plain'): Reply {
  return { status, type: `${type}; charset=utf-8`, chunks: [Buffer.from(text)] };
}

async function loadPage(token: string): Promise<Map<string, Reply>> {
  const page = new Map<string, Reply>();
  for (const { route, name, type } of PAGE_FILES) {
    const text = await readFile(join(VIEWER_PAGE, name), 'utf8');
    page.set(route, textReply(200, text.replaceAll('{{token}}', token), type));
  }
  return page;
}

/** The host keeps out a site that points its own name at 127.0.0.1, and the origin keeps out other sites' scripts. */
function isFromOwnPage({ headers: { host = '', origin }, socket: { localPort = 0 } }: IncomingMessage): boolean {
  const ownHosts = [ADDRESS, 'localhost'].map((name) => new URL(`http://${name}:${localPort}`).host);
  return ownHosts.includes(host) && (origin === undefined || origin === `http://${host}`);
}

function isSameSecret(given: string, secret: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(secret)];
  return a.length === b.length && timingSafeEqual(a, b);
}

async function call(handler: Handlers[keyof Calls], request: IncomingMessage): Promise<Reply> {
  if (!(Number(request.headers['content-length']) <= LONGEST_REQUEST))
    return textReply(413, `a request must state its length, which may be ${LONGEST_REQUEST} bytes at most`);
  const body = Buffer.concat((await request.toArray()) as Buffer[]).toString();
  let given: unknown;
  try {
    given = JSON.parse(body);
  } catch {
    return textReply(400, 'the request is not JSON');
  }
  return { status: 200, type: 'application/octet-stream', chunks: pack(await handler(given)) };
}

function send(response: ServerResponse, { status, type, chunks }: Reply): void {
  const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  response.writeHead(status, { ...HEADERS, 'Content-Type': type, 'Content-Length': length });
  for (const chunk of chunks) response.write(chunk);
  response.end();
}

export async function listen(port: number, handlers: Handlers): Promise<Viewer> {
  const token = randomBytes(16).toString('hex');
  const page = await loadPage(token);
  const calls = new Map(Object.entries(handlers).map(([name, handler]) => [`/${name}`, handler]));

  const answer = async (request: IncomingMessage): Promise<Reply> => {
    const [route = '', query] = (request.url ?? '').split('?', 2);
    if (!isFromOwnPage(request) || !isSameSecret(new URLSearchParams(query).get('token') ?? '', token))
      return textReply(403, 'Open the whole address that tristim view printed.');
    const handler = request.method === 'POST' ? calls.get(route) : undefined;
    if (handler) return call(handler, request);
    return (request.method === 'GET' ? page.get(route) : undefined) ?? textReply(404, 'There is no such page.');
  };

  const server = createServer((request, response) => {
    void answer(request)
      .catch((error: unknown) => textReply(isTristimError(error) ? 422 : 500, messageOf(error)))
      .then((reply) => send(response, reply));
  });
  await once(server.listen(port, ADDRESS), 'listening').catch((error: unknown) => {
    const reason = codeOf(error) === 'EADDRINUSE' ? 'another program is using it' : messageOf(error);
    throw createError('ERR_LISTEN', `cannot listen on port ${port}: ${reason}; choose another, or leave it out`, error);
  });

  return {
    url: `http://${ADDRESS}:${(server.address() as AddressInfo).port}/?token=${token}`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
