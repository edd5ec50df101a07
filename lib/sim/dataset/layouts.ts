// Converts other tools' JSON layouts to ours. Anything malformed passes through unchanged, for `checkDocument` to
// report.
import { dirname } from 'node:path';

import { isRecord } from '../../core/check';
import { statIfPresent } from '../../core/files';
import type { TaskOptions } from '../../core/task';
import { isPathKey } from './fields';
import { isFramePath, isNpyPath, resolveStored } from './paths';

type Fields = Record<string, unknown>;

interface Document extends Fields {
  frames: Fields[];
}

/** NeRF's synthetic scenes leave the `.png` off their paths. The other extensions are tried too. */
const OMITTED_EXTENSIONS = ['.png', '.jpg', '.jpeg', '.exr'];

function isDocument(value: unknown): value is Document {
  return isRecord(value) && Array.isArray(value.frames) && value.frames.length > 0 && value.frames.every(isRecord);
}

/** visionsim 0.1 names one array at the top level, and a frame's place in the list is its place in the array. */
function withOffsets(document: Document): Document {
  const { frames, bitpack, bitpack_dim, ...top } = document;
  const namesArray = typeof top.file_path === 'string' && isNpyPath(top.file_path);
  if (!namesArray || frames.some((frame) => Object.keys(frame).some(isPathKey))) return document;
  const { file_path, depth_file_path, ...camera } = top;
  const storage = { file_path, depth_file_path: depth_file_path ?? null, bitpack_dim: bitpack ? bitpack_dim : null };
  return { ...camera, frames: frames.map((frame, offset) => ({ ...storage, offset, ...frame })) };
}

function lacksExtension(path: unknown): path is string {
  return typeof path === 'string' && path !== '' && !isFramePath(path);
}

async function withExtensions(document: Document, root: string): Promise<Document> {
  const first = document.frames[0]!.file_path;
  const isFile = async (path: string): Promise<boolean> =>
    (await statIfPresent(resolveStored(root, path)).catch(() => undefined))?.isFile() ?? false;
  if (!lacksExtension(first) || (await isFile(first))) return document;
  for (const extension of OMITTED_EXTENSIONS) {
    if (!(await isFile(first + extension))) continue;
    const frames = document.frames.map((frame) =>
      lacksExtension(frame.file_path) ? { ...frame, file_path: frame.file_path + extension } : frame,
    );
    return { ...document, frames };
  }
  return document;
}

function focalLength(side: unknown, angle: unknown): number | undefined {
  if (typeof side !== 'number' || typeof angle !== 'number' || angle <= 0 || angle >= Math.PI) return undefined;
  return side / 2 / Math.tan(angle / 2);
}

/** NeRF gives only the field of view. Its pixels are square, and its optical axis meets the picture's centre. */
async function withPinhole(document: Document, root: string, { signal }: TaskOptions): Promise<Document> {
  const first = { ...document, ...document.frames[0]! };
  if ((first.camera_angle_x ?? first.camera_angle_y ?? undefined) === undefined) return document;
  let size: { width?: number; height?: number } = {};
  if (!(first.w && first.h) && typeof first.file_path === 'string') {
    const { probeImage } = await import('../../io/index.js');
    size = await probeImage(resolveStored(root, first.file_path), { signal });
  }
  const frames = document.frames.map((frame) => {
    const stated = (key: string): unknown => frame[key] ?? document[key] ?? undefined;
    const [w, h] = [stated('w') ?? size.width, stated('h') ?? size.height];
    const across = stated('fl_x') ?? focalLength(w, stated('camera_angle_x'));
    const down = stated('fl_y') ?? focalLength(h, stated('camera_angle_y'));
    const pinhole = { w, h, fl_x: across ?? down, fl_y: down ?? across, cx: Number(w) / 2, cy: Number(h) / 2 };
    const missing = Object.entries(pinhole).filter(([key, value]) => stated(key) === undefined && value);
    return { ...frame, ...Object.fromEntries(missing) };
  });
  return { ...document, frames };
}

/** `path` is that of the JSON file that `document` was read from. */
export async function inUsualLayout(path: string, document: unknown, options: TaskOptions): Promise<unknown> {
  if (!isDocument(document)) return document;
  const root = dirname(path);
  return withPinhole(await withExtensions(withOffsets(document), root), root, options);
}
