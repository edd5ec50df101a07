// A small HTTP service that grades uploaded images and extracts their palettes.
// Run it with `node examples/service.mjs`, and then try these commands:
//
//   curl --data-binary @photo.jpg 'http://127.0.0.1:8080/palette?colors=5'
//   curl --data-binary @photo.jpg 'http://127.0.0.1:8080/grade?look=warm' -o graded.jpg
//   curl --data-binary @dusk.cube 'http://127.0.0.1:8080/looks'    # returns a name to pass as ?look=
import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { pathToFileURL } from 'node:url';

import { createProcessor, encodeImage, extractPalette, parseLut, readImage } from 'tristim';

const MAX_UPLOAD_BYTES = 30e6;
const MAX_PIXELS = 50e6;
const MAX_UPLOADED_LOOKS = 16;

// Each processor is created once, and shared by all requests.
const looks = new Map([
  ['warm', await createProcessor({ type: 'cdl', slope: [1.08, 1, 0.9], saturation: 1.1 })],
  [
    'film',
    await createProcessor({ type: 'display', src: 'sRGB', view: 'ACES 1.0 SDR', linearCC: { type: 'cdl', slope: 2 } }),
  ],
]);

/** @type {Map<string, import('tristim').Processor>} */
const uploadedLooks = new Map();

/** The HTTP status for each error that a client can cause. Any other error gives status 500. */
const STATUS_BY_CODE = new Map([
  ['ERR_OUT_OF_RANGE', 400],
  ['ERR_FILE_ACCESS', 403],
  ['ERR_LIMIT', 413],
  ['ERR_UNSUPPORTED_FORMAT', 415],
  ['ERR_IMAGE_DECODE', 422],
  ['ERR_LUT_PARSE', 422],
  ['ERR_TRANSFORM', 422],
  ['ERR_UNSUPPORTED_TRANSFORM', 422],
]);

/**
 * Reads a request's body, and fails as soon as it is too large.
 *
 * @param {import('node:http').IncomingMessage} request
 * @returns {Promise<Buffer>}
 */
async function readUpload(request) {
  const chunks = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > MAX_UPLOAD_BYTES)
      throw Object.assign(new Error(`an upload must be at most ${MAX_UPLOAD_BYTES} bytes`), { code: 'ERR_LIMIT' });
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/**
 * Stores a client's LUT, and returns its name. A LUT can refer to other files, so `allowFiles: false` stops it from
 * reading any on this server.
 *
 * @param {Buffer} lut
 * @param {AbortSignal} signal
 * @returns {Promise<string>}
 */
async function addLook(lut, signal) {
  const transform = await parseLut(lut, { allowFiles: false, signal, onWarning: () => undefined });
  const name = randomUUID();
  uploadedLooks.set(name, await createProcessor(transform, { signal }));
  const [oldest] = uploadedLooks.keys();
  if (oldest && uploadedLooks.size > MAX_UPLOADED_LOOKS) uploadedLooks.delete(oldest);
  return name;
}

/**
 * @param {import('node:http').IncomingMessage} request
 * @param {AbortSignal} signal
 * @returns {Promise<{ status: number, type: string, body: string | Uint8Array }>}
 */
async function answer(request, signal) {
  const { pathname, searchParams } = new URL(request.url ?? '/', 'http://localhost');
  if (request.method === 'POST' && pathname === '/looks') {
    const look = await addLook(await readUpload(request), signal);
    return { status: 201, type: 'application/json', body: JSON.stringify({ look }) };
  }
  const name = searchParams.get('look') ?? 'warm';
  const look = looks.get(name) ?? uploadedLooks.get(name);
  if (request.method !== 'POST' || !['/palette', '/grade'].includes(pathname) || !look) {
    return {
      status: 404,
      type: 'text/plain',
      body: 'POST a picture to /palette?colors=8, /grade?look=warm or /grade?look=film, or a LUT to /looks\n',
    };
  }
  const image = await readImage(await readUpload(request), {
    depth: 'uint8',
    maxPixels: MAX_PIXELS,
    signal,
    onWarning: () => undefined,
  });
  if (pathname === '/palette') {
    const palette = await extractPalette(image, { colors: Number(searchParams.get('colors') ?? 8), signal });
    return { status: 200, type: 'application/json', body: JSON.stringify(palette) };
  }
  await look.apply(image, { out: image, signal });
  return { status: 200, type: 'image/jpeg', body: await encodeImage(image, 'jpeg', { signal }) };
}

export const server = createServer((request, response) => {
  // Stop the work if the client disconnects.
  const disconnection = new AbortController();
  response.once('close', () => disconnection.abort());
  answer(request, disconnection.signal).then(
    ({ status, type, body }) => response.writeHead(status, { 'content-type': type }).end(body),
    (error) => {
      if (disconnection.signal.aborted || request.errored) return;
      const status = STATUS_BY_CODE.get(error.code) ?? 500;
      if (status === 500) console.error(error);
      const body = status === 500 ? {} : { code: error.code, message: error.message };
      response.writeHead(status, { 'content-type': 'application/json', connection: 'close' }).end(JSON.stringify(body));
    },
  );
});

if (import.meta.url === pathToFileURL(process.argv[1] ?? '').href) {
  server.listen(Number(process.env.PORT ?? 8080), '127.0.0.1', () => console.log('Listening on', server.address()));
}
