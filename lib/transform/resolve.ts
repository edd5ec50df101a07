import { extname } from 'node:path';

import type { Handle } from '../../typings/core';
import type { NativeRequest } from '../../typings/transform';
import { badArgument, checkRecord, checkString } from '../core/check';
import { codeOf, createError, isTristimError, messageOf } from '../core/errors';
import { callNative, runJob } from '../core/job';
import { withScratchFiles } from '../core/scratch';
import type { TaskOptions, WarningOptions } from '../core/task';
import { bindTransform, needsConfig } from './bind';
import { type Config, LoadedConfig } from './config/config';
import { loadConfig } from './config/load';
import { explainLoadFailure } from './files/failure';
import { mendFile } from './files/mend';
import { normalizeTransform, partsOf } from './normalize';
import type { TransformInput } from './types';

export interface TransformOptions extends TaskOptions, WarningOptions {
  /**
   * A config, or the path of one. Without it, names of colour spaces, looks and displays are those of `$OCIO` or else of
   * the embedded config, and a transform that has no such names uses no config at all.
   */
  config?: Config | string;
  /** Context variables such as `{ SHOT: 'ab010' }`, on top of those that the config took from the environment. */
  context?: Readonly<Record<string, string>>;
}

/** Everything but the files on disk that decides a transform's pixels. */
export interface Request {
  native: NativeRequest;
  config: LoadedConfig | undefined;
  mayReadFiles: boolean;
}

export interface Resolved {
  /** Valid until the callback that received it ends. */
  handle: Handle<'resolved'>;
  /** Every file that went into it. */
  files: string[];
  warnings: string[];
}

export async function createRequest(input: TransformInput, options: TransformOptions, name?: string): Promise<Request> {
  const transform = normalizeTransform(input, name);
  const context = Object.entries(checkRecord('context', options.context ?? {})).map(([name, value]) => ({
    name: checkString('a context variable', name),
    value: checkString(`context.${name}`, value),
  }));
  let { config } = options;
  if (typeof config === 'string' || (config === undefined && needsConfig(transform)))
    config = await loadConfig(config, { signal: options.signal });
  if (config !== undefined && !(config instanceof LoadedConfig)) {
    throw badArgument(
      'ERR_INVALID_TYPE',
      'config',
      'a path, or what loadConfig or parseConfig gave on this thread',
      config,
    );
  }
  bindTransform(transform, config);
  return {
    native: { transform, config: config?.parts.handle, context, currentFolder: process.cwd(), replacements: [] },
    config,
    mayReadFiles: config?.parts.namesFiles === true || partsOf(transform).some(({ type }) => type === 'file'),
  };
}

/**
 * Has OpenColorIO resolve the request. Files that it would refuse or misread are swapped for mended copies. A config may
 * name hundreds, so those are looked at only once an attempt has shown that they are needed.
 */
async function resolveWithMending({ native, config, mayReadFiles }: Request, task: TaskOptions): Promise<Resolved> {
  return withScratchFiles(async (writeScratch) => {
    const replacements: NativeRequest['replacements'] = [];
    const warnings: string[] = [];
    const examined = new Set<string>();
    const mendAny = async (files: string[]): Promise<boolean> => {
      const before = replacements.length;
      for (const file of files) {
        if (examined.has(file)) continue;
        examined.add(file);
        const mended = await mendFile(file, task);
        warnings.push(...mended.warnings);
        if (mended.content === undefined) continue;
        const copy = await writeScratch(extname(file), mended.content);
        examined.add(copy);
        replacements.push({ file, copy });
      }
      return replacements.length > before;
    };

    let named: string[] = [];
    for (let located = !mayReadFiles; ;) {
      const request = { ...native, replacements };
      try {
        if (!located) {
          const { own, ofConfig } = await runJob('locateFiles', { ...request, used: [] }, task);
          named = [...own, ...ofConfig];
          located = true;
          await mendAny(own);
        }
        const { handle, files } = await runJob('resolveTransform', request, task);
        const copies = new Set(replacements.map(({ copy }) => copy));
        const originals = files.filter((file) => !copies.has(file));
        if (!(await mendAny(originals))) {
          const unreached = replacements.find(({ file }) => originals.includes(file));
          if (!unreached) return { handle, files: [...originals, ...replacements.map(({ file }) => file)], warnings };
          throw createError(
            'ERR_LUT_PARSE',
            `${unreached.file}: a file that a CTF refers to must be plain UTF-8 with decimal points`,
          );
        }
        callNative('release', { resolved: handle });
      } catch (error) {
        if (!isTristimError(error) || !['ERR_TRANSFORM', 'ERR_FILE_NOT_FOUND'].includes(codeOf(error)!)) throw error;
        if (await mendAny(named.filter((file) => messageOf(error).includes(file)))) continue;
        throw config?.explainPlaceholder(error, native.transform) ?? explainLoadFailure(error, replacements);
      }
    }
  });
}

export async function withResolved<Result>(
  request: Request,
  { signal }: TaskOptions,
  use: (resolved: Resolved) => Promise<Result>,
): Promise<Result> {
  const resolved = await resolveWithMending(request, { signal });
  try {
    return await use(resolved);
  } finally {
    callNative('release', { resolved: resolved.handle });
  }
}
