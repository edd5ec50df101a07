import { allowedPaths } from '../../core/access';
import { badArgument } from '../../core/check';
import { codeOf, type ErrorCode, isTristimError } from '../../core/errors';
import { runJob } from '../../core/job';
import { beginTask } from '../../core/task';
import { invert } from '../invert';
import { createRequest, type TransformOptions, withResolved } from '../resolve';
import type { Transform } from '../types';
import { type Config, LoadedConfig } from './config';

export interface ConfigProblem {
  /** What has the problem: the config itself, or one of its colour spaces, looks or views. */
  subject: string;
  code: ErrorCode;
  message: string;
}

/**
 * Checks a config and returns its problems, or an empty list if it has none. It runs OpenColorIO's checks, then builds
 * every colour space, look and view, which reads all of their LUTs.
 */
export async function validateConfig(
  config: Config,
  options: Omit<TransformOptions, 'config'> = {},
): Promise<ConfigProblem[]> {
  beginTask(options);
  if (!(config instanceof LoadedConfig))
    throw badArgument('ERR_INVALID_TYPE', 'config', 'what loadConfig or parseConfig gave', config);
  const { handle, listing, unavailable, allowed } = config.parts;
  const { signal, context, allowFiles } = options;
  const hidesEnvironment = (allowedPaths(allowFiles) ?? allowed) !== undefined;
  const problems: ConfigProblem[] = [];
  const attempt = async (subject: string, work: () => Promise<unknown>): Promise<void> => {
    try {
      await work();
    } catch (error) {
      if (!isTristimError(error) || error.code === 'ABORT_ERR') throw error;
      problems.push({ subject, code: error.code, message: error.message.replace(`${subject}: `, '') });
    }
  };

  await attempt('config', () =>
    runJob('validateConfig', { config: handle, placeholders: [...unavailable.keys()], hidesEnvironment }, { signal }),
  );
  const spaces = listing.colorSpaces.filter(({ isData }) => !isData);
  const src =
    config.roles.scene_linear ??
    config.roles.reference ??
    spaces.find(({ isDisplayReferred }) => !isDisplayReferred)?.name ??
    listing.colorSpaces[0]?.name;
  if (src === undefined) return problems;

  const build = async (transform: Transform): Promise<void> =>
    withResolved(await createRequest(transform, { config, context, allowFiles, signal }), { signal }, () =>
      Promise.resolve(),
    );
  const checks: [string, Transform][] = [
    ...[...spaces, ...listing.namedTransforms].map(({ name }): [string, Transform] => [
      `colour space "${name}"`,
      { type: 'colorSpace', src: name, dst: src },
    ]),
    ...listing.looks.map(({ name }): [string, Transform] => [
      `look "${name}"`,
      { type: 'look', src, dst: src, looks: name },
    ]),
    ...listing.displays.flatMap(({ name: display, views }) =>
      views.map((view): [string, Transform] => [
        `view "${view}" of display "${display}"`,
        { type: 'display', src, display, view },
      ]),
    ),
  ];
  for (const [index, [subject, transform]] of checks.entries()) {
    await attempt(subject, () =>
      build(transform).catch((error: unknown) => {
        // A space made only for output, such as false colour, need not have an inverse.
        if (transform.type !== 'colorSpace' || codeOf(error) !== 'ERR_TRANSFORM') throw error;
        return build(invert(transform));
      }),
    );
    options.onProgress?.((index + 1) / checks.length);
  }
  return problems;
}
