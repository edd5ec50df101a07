import type { Viewer, ViewerOptions } from './options';

/**
 * Serves a page on 127.0.0.1 that shows pictures, sequences and videos with a grade, a wipe and scopes. This is `tristim view`.
 * A mistake in the options, a LUT or the reference rejects the call.
 *
 * @param inputs - Paths of files or folders, patterns with `*` and `?`, or sequences such as `shot.####.exr`.
 * @example
 * const viewer = await startViewer('render.exr', { match: 'reference.png' });
 * console.log(viewer.url);
 * await viewer.close();
 */
export async function startViewer(inputs: string | readonly string[], options: ViewerOptions = {}): Promise<Viewer> {
  // Loading node:http would slow down every import of tristim.
  return (await import('./viewer.js')).serveViewer(inputs, options);
}
