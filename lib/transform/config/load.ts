import { dirname, resolve } from 'node:path';

import { type AccessOptions, allowedPaths } from '../../core/access';
import { checkPath, checkString } from '../../core/check';
import { prefixError, createError, isTristimError } from '../../core/errors';
import { runJob } from '../../core/job';
import { LruCache } from '../../core/lru';
import { EMBEDDED_CONFIG, throwIfBundled } from '../../core/package-files';
import { beginTask, type TaskOptions, throwIfAborted } from '../../core/task';
import { lineAt, readText, tidyText } from '../../core/text';
import { needsNewerOcio, ocioCatalog } from '../catalog';
import { digestOf } from '../digest';
import { onTextThread } from '../text-thread';
import { adaptConfig } from './adapt';
import { MOST_VALUES } from './aliases';
import { type Config, LoadedConfig } from './config';
import { checkLength, checkValueCount, needsLimiting } from './limits';
import { readInteropIds } from './interop';

export { EMBEDDED_CONFIG };

/**
 * Options for loading a config. The config remembers `allowFiles`, and every call that uses it obeys that as well as
 * its own.
 */
export interface ConfigOptions extends TaskOptions, AccessOptions {}

const cache = new LruCache<LoadedConfig>(8);

/** Tidies OpenColorIO's log, which repeats an unknown key for each place that it appears. */
function summarize(log: string[]): string[] {
  const lines = log.map((line) => {
    const key = /unknown key '([^']*)'/i.exec(line)?.[1];
    return key === undefined
      ? line.replace(/^\[OpenColorIO \w+\]:/, '').trim()
      : `the key "${key}" is unknown to this OpenColorIO, and was ignored`;
  });
  return [...new Set(lines)].filter((line) => line !== '');
}

function explainParseFailure(error: unknown, text: string, label: string): unknown {
  if (!isTristimError(error)) return error;
  if (error.code !== 'ERR_CONFIG') return prefixError(label, error);
  const tab = /^ *\t+[^\s#]/m.exec(text);
  if (tab && /\btab\b|yaml-cpp/i.test(error.message)) {
    return createError(
      'ERR_CONFIG',
      `${label}:${lineAt(text, tab.index)}: YAML must be indented with spaces, and this line has a tab`,
      error,
    );
  }
  const line = /\bline (\d+)/i.exec(error.message)?.[1];
  const reason = error.message.replace(/^Error: Loading the OCIO profile failed\.\s*/, '').trim();
  return createError('ERR_CONFIG', `${line === undefined ? label : `${label}:${line}`}: ${reason}`);
}

async function fromText(
  text: string,
  workingDir: string,
  path: string | undefined,
  { signal, allowFiles }: ConfigOptions,
): Promise<Config> {
  const allowed = allowedPaths(allowFiles);
  const label = path ?? 'the config';
  checkLength(text, label);
  // A config takes its context variables, and its active displays, from the environment as it loads.
  const key = digestOf([text, workingDir, path, allowed, process.env]);
  const cached = cache.get(key);
  if (cached) return cached;

  // OpenColorIO would take such text for UTF-16, and could find in it what we did not.
  if (text.slice(0, 4).includes('\0')) throw createError('ERR_CONFIG', `${label} is not text`);
  const isConfined = allowed !== undefined;
  if (text.length > MOST_VALUES) await onTextThread('checkValueCount', [text, label, isConfined], { signal });
  else if (isConfined) checkValueCount(text, label, isConfined);
  const { version, warnings, unavailable, ...adapted } = await adaptConfig(text, label, { signal });
  if (path !== EMBEDDED_CONFIG && needsLimiting(adapted.text, isConfined))
    adapted.text = await onTextThread('limitConfig', [adapted.text, label, isConfined], { signal });
  const { handle, listing, log } = await runJob('loadConfig', { ...adapted, workingDir }, { signal }).catch(
    (error: unknown) => {
      throw explainParseFailure(error, text, label);
    },
  );
  const config = new LoadedConfig({
    handle,
    key,
    listing: { ...listing, version },
    path,
    warnings: [...warnings, ...summarize(log)],
    namesFiles: text.includes('FileTransform'),
    allowed,
    interopIds: readInteropIds(text),
    unavailable,
  });
  cache.set(key, config);
  return config;
}

/** Loads an `.ocioz` archive or an `ocio://` name, which only OpenColorIO itself can open. */
async function fromName(name: string, { signal, allowFiles }: ConfigOptions): Promise<Config> {
  const allowed = allowedPaths(allowFiles);
  if (allowed && !name.startsWith('ocio://'))
    throw createError(
      'ERR_FILE_ACCESS',
      `${name}: the files in an archive cannot be examined; with allowFiles, unpack it`,
    );
  if (ocioCatalog().minorVersion < 2) throw createError('ERR_CONFIG', needsNewerOcio(name).message);
  const { handle, listing, log } = await runJob('loadConfig', { name, substitutes: [] }, { signal }).catch(
    (error: unknown) => {
      throw prefixError(name, error);
    },
  );
  const key = digestOf([name, performance.now()]);
  return new LoadedConfig({
    handle,
    key,
    listing,
    path: name,
    warnings: summarize(log),
    namesFiles: false,
    allowed,
    interopIds: new Map(),
    unavailable: new Map(),
  });
}

/**
 * Loads an OpenColorIO config of version 1 or 2. With no path, it loads `$OCIO`, or else the embedded config. A config
 * that is newer than the linked OpenColorIO is adapted in memory, and its `warnings` list each change.
 */
export async function loadConfig(path?: string, options: ConfigOptions = {}): Promise<Config> {
  beginTask(options);
  const fromEnvironment = path === undefined && Boolean(process.env.OCIO);
  const name = path === undefined ? process.env.OCIO || EMBEDDED_CONFIG : checkPath('path', path);
  try {
    if (/^ocio:\/\/|\.ocioz$/i.test(name)) return await fromName(name, options);
    const file = resolve(name);
    const config = await fromText(await readText(file, options), dirname(file), file, options);
    throwIfAborted(options.signal);
    return config;
  } catch (error) {
    if (name === EMBEDDED_CONFIG) throwIfBundled(error);
    throw fromEnvironment ? prefixError('$OCIO', error) : error;
  }
}

export interface ParseConfigOptions extends ConfigOptions {
  /** The folder that the config's relative search paths start from. The default is the current folder. */
  workingDir?: string;
}

/** Parses an OpenColorIO config from its text. Otherwise it works like {@link loadConfig}. */
export async function parseConfig(text: string, options: ParseConfigOptions = {}): Promise<Config> {
  beginTask(options);
  return fromText(
    tidyText(checkString('text', text)),
    resolve(checkPath('workingDir', options.workingDir ?? '.')),
    undefined,
    options,
  );
}

export function forgetConfigs(): void {
  cache.clear();
}
