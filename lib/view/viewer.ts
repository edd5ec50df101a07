import { badArgument, checkBoolean, checkInteger, checkPath } from '../core/check';
import { beginTask, onAbort, throwIfAborted, warn } from '../core/task';
import type { Viewer, ViewerOptions } from './options';
import { openBrowser } from './platform';
import { readFrameRequest, readSelection } from './requests';
import { type Handlers, listen } from './server';
import { Session } from './session';

const PATH_OPTIONS = ['match', 'chart', 'cdl', 'lut', 'transform', 'config', 'output', 'export'] as const;

/** The page offers the grade as a command, and a command can hold only paths. */
function checkPaths(options: ViewerOptions): void {
  for (const name of PATH_OPTIONS) {
    for (const path of [options[name] ?? []].flat()) {
      if (typeof path !== 'string') throw badArgument('ERR_INVALID_TYPE', name, 'a path in a viewer', path);
      checkPath(name, path);
    }
  }
}

function handlersOf(session: Session): Handlers {
  let hasLoaded = false;
  return {
    async overview() {
      // Reloading the page shows the files as they are now.
      if (hasLoaded) await session.close();
      hasLoaded = true;
      return session.overview();
    },
    frame: (request) => session.frame(readFrameRequest(request, session.clipCount)),
    command: (request) => session.command(readSelection(request, session.clipCount)),
    lut: (request) => session.lut(readSelection(request, session.clipCount)),
  };
}

export async function serveViewer(inputs: string | readonly string[], options: ViewerOptions): Promise<Viewer> {
  beginTask(options);
  checkPaths(options);
  const port = checkInteger('port', options.port ?? 0, { min: 0, max: 65535 });
  const opens = checkBoolean('open', options.open ?? false);

  const said = new Set<string>();
  const onWarning = (message: string): void => {
    if (!said.has(message)) warn(options, message);
    said.add(message);
  };
  const stopping = new AbortController();
  const forgetSignal = onAbort(options.signal, () => stopping.abort(options.signal?.reason));
  let session: Session | undefined;
  let server: Viewer | undefined;
  const close = async (): Promise<void> => {
    forgetSignal();
    stopping.abort();
    await server?.close();
    await session?.close();
  };

  try {
    session = await Session.open(inputs, { ...options, onWarning, signal: stopping.signal });
    server = await listen(port, handlersOf(session));
    throwIfAborted(options.signal);
  } catch (error) {
    await close();
    throw error;
  }
  onAbort(stopping.signal, () => void close());
  if (opens) openBrowser(server.url, options);
  return { url: server.url, close };
}
