import type { Handle } from '../../typings/core';
import type { NativeRequest } from '../../typings/transform';
import { type AccessOptions, allowedPaths } from '../core/access';
import { badArgument, checkRecord, checkString } from '../core/check';
import { isTristimError } from '../core/errors';
import { callNative, runJob } from '../core/job';
import type { TaskOptions, WarningOptions } from '../core/task';
import { bindTransform } from './bind';
import { type Config, LoadedConfig } from './config/config';
import { loadConfig } from './config/load';
import { withCopies } from './files/copies';
import { Examiner } from './files/examine';
import { explainLoadFailure } from './files/failure';
import { FileFinder, type Permission } from './files/find';
import { namesColorSpaces, normalizeTransform, partsOf } from './normalize';
import { copyTables } from './tables';
import type { TransformInput } from './types';

export interface TransformOptions extends TaskOptions, WarningOptions, AccessOptions {
  /**
   * The OpenColorIO config that defines colour spaces, looks and displays, or its path. The default is `$OCIO`, or else
   * the embedded config. If you give none and the transform has no such names, no config is used.
   */
  config?: Config | string;
  /**
   * OpenColorIO context variables, such as `{ SHOT: 'ab010' }`. They override those that the config took from the
   * environment.
   */
  context?: Readonly<Record<string, string>>;
}

/** Everything that decides a transform's result, except the files on disk. */
export interface Request {
  native: NativeRequest;
  config: LoadedConfig | undefined;
  /** True if it names a colour space, a display or a built-in conversion. */
  converts: boolean;
  permission: Permission;
  /** Bytes to use in place of the file of this name. Such a request is never cached. */
  content?: { name: string; bytes: Uint8Array };
}

export interface Resolved {
  /** This is valid until the callback that received it ends. */
  handle: Handle<'resolved'>;
  /** Every file that went into it. */
  files: string[];
  /** Every path that was tried, whether or not a file was there. */
  tried: string[];
  warnings: string[];
}

export async function createRequest(input: TransformInput, options: TransformOptions, name?: string): Promise<Request> {
  const transform = normalizeTransform(input, name);
  // Binding replaces some built-ins with their operations.
  const converts = partsOf(transform).some((part) => namesColorSpaces(part) || part.type === 'builtin');
  const context = Object.entries(checkRecord('context', options.context ?? {})).map(([name, value]) => ({
    name: checkString('a context variable', name),
    value: checkString(`context.${name}`, value),
  }));
  const allowed = allowedPaths(options.allowFiles);
  await copyTables(transform, options);
  let { config } = options;
  if (typeof config === 'string' || (config === undefined && partsOf(transform).some(namesColorSpaces)))
    config = await loadConfig(config, { signal: options.signal, allowFiles: allowed });
  if (config !== undefined && !(config instanceof LoadedConfig)) {
    throw badArgument(
      'ERR_INVALID_TYPE',
      'config',
      'a path, or what loadConfig or parseConfig gave on this thread',
      config,
    );
  }
  await bindTransform(transform, config);
  const permission = { call: allowed, config: config?.parts.allowed };
  const hidesEnvironment = permission.call !== undefined || permission.config !== undefined;
  return {
    native: { transform, config: config?.parts.handle, context, currentFolder: process.cwd(), hidesEnvironment },
    config,
    converts,
    permission,
  };
}

/**
 * Has OpenColorIO resolve the request. A config may name hundreds of files, so each attempt stops at the next one that
 * is needed, which is then examined.
 */
function resolveRequest({ native, config, permission, content }: Request, task: TaskOptions): Promise<Resolved> {
  const { transform, ...surroundings } = native;
  const finder = new FileFinder(surroundings, permission, task);
  return withCopies(async (writeCopy) => {
    const examiner = new Examiner(finder, writeCopy, task);
    const { examined, files, names, warnings } = examiner;
    try {
      if (content) await examiner.addContent(content.name, content.bytes);
      for (;;) {
        const paths = [...new Set([...finder.tried, ...names.keys()])];
        const outcome = await runJob('resolveTransform', { ...native, examined, paths }, task).catch(
          (error: unknown) => {
            if (!isTristimError(error) || error.code === 'ABORT_ERR') throw error;
            throw config?.explainPlaceholder(error, transform) ?? explainLoadFailure(error, names, finder.missing);
          },
        );
        if ('handle' in outcome)
          return { handle: outcome.handle, files: [...files], tried: [...finder.tried], warnings };
        await examiner.addFile(outcome);
      }
    } finally {
      examiner.release();
    }
  });
}

export async function withResolved<Result>(
  request: Request,
  { signal }: TaskOptions,
  use: (resolved: Resolved) => Promise<Result>,
): Promise<Result> {
  const resolved = await resolveRequest(request, { signal });
  try {
    return await use(resolved);
  } finally {
    callNative('release', { resolved: resolved.handle });
  }
}
