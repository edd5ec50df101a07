import {
  badArgument,
  type Bounds,
  checkBoolean,
  checkChoice,
  checkInteger,
  checkList,
  checkNumber,
  checkPath,
  checkString,
} from '../../core/check';
import { usageError } from '../../core/errors';
import { beginSimTask } from '../options';
import { DEVICE_TYPES, type RenderOptions } from './options';
import { includeKey, type Output, PASS_NAMES, planOutputs } from './passes';

/** The settings that assets/blender/render.py reads. */
export interface SceneConfig {
  outputs: Output[];
  frameStart?: number;
  frameEnd?: number;
  width?: number;
  height?: number;
  deviceType: string;
  maxSamples: number;
  adaptiveThreshold: number;
  useDenoising: boolean;
  useMotionBlur?: boolean;
  viewTransform: string;
  keyframeMultiplier: number;
  unbindCamera: boolean;
  useAnimations: boolean;
  addons: string[];
}

export interface RenderConfig {
  scene: SceneConfig;
  autoexec: boolean;
  dryRun: boolean;
  force: boolean;
  allowSkips: boolean;
  jobs: number;
  /** The memory that one job needs, in bytes. It is set only for autoscaling. */
  maxJobVram?: number;
  timeout?: number;
}

const OWN_KEYS = [
  ...(['executable', 'frameStart', 'frameEnd', 'outputFile', 'dryRun', 'width', 'height', 'deviceType'] as const),
  ...(['maxSamples', 'adaptiveThreshold', 'useDenoising', 'useMotionBlur', 'viewTransform', 'includeAll'] as const),
  ...(['previews', 'keyframeMultiplier', 'unbindCamera', 'useAnimations', 'addons', 'autoexec', 'allowSkips'] as const),
  ...(['jobs', 'autoscale', 'maxJobVram', 'timeout', 'logDir', 'onJobProgress', 'force'] as const),
];
/** Blender's own limits. */
const FRAME_BOUNDS = { min: 0, max: 1_048_574 };
const SIDE_BOUNDS = { min: 4, max: 65_536 };
export const MOST_JOBS = 256;
/** The longest that a timer can wait. */
const LONGEST_TIMEOUT = 2_000_000;

function optionalInteger(name: string, value: unknown, bounds: Bounds): number | undefined {
  return value === undefined ? undefined : checkInteger(name, value, bounds);
}

function checkBytes(name: string, value: unknown): number {
  if (typeof value !== 'string') return checkNumber(name, value, { above: 0 });
  const [, amount, prefix = '', binary] = /^(\d+(?:\.\d+)?)\s*(?:([kmgt])(i)?)?b?$/i.exec(value.trim()) ?? [];
  if (!Number(amount)) throw badArgument('ERR_INVALID_VALUE', name, 'a size such as "4GB"', value);
  return Number(amount) * (binary ? 1024 : 1000) ** ['', 'k', 'm', 'g', 't'].indexOf(prefix.toLowerCase());
}

function checkScene(options: RenderOptions): SceneConfig {
  const { useMotionBlur } = options;
  const outputs = planOutputs(options);
  if (
    useMotionBlur !== undefined &&
    checkBoolean('useMotionBlur', useMotionBlur) &&
    outputs.some(({ folder }) => folder === 'flows')
  )
    throw usageError('Blender cannot render flow with motion blur; leave one of them out');
  const frameStart = optionalInteger('frameStart', options.frameStart, FRAME_BOUNDS);
  return {
    outputs,
    frameStart,
    frameEnd: optionalInteger('frameEnd', options.frameEnd, { ...FRAME_BOUNDS, min: frameStart ?? 0 }),
    width: optionalInteger('width', options.width, SIDE_BOUNDS),
    height: optionalInteger('height', options.height, SIDE_BOUNDS),
    deviceType: checkChoice('deviceType', options.deviceType ?? 'optix', DEVICE_TYPES),
    maxSamples: checkInteger('maxSamples', options.maxSamples ?? 256, { min: 1, max: 2 ** 24 }),
    adaptiveThreshold: checkNumber('adaptiveThreshold', options.adaptiveThreshold ?? 0.05, { min: 0, max: 1 }),
    useDenoising: checkBoolean('useDenoising', options.useDenoising ?? true),
    useMotionBlur,
    viewTransform: checkString('viewTransform', options.viewTransform ?? 'Standard'),
    keyframeMultiplier: checkNumber('keyframeMultiplier', options.keyframeMultiplier ?? 1, { above: 0 }),
    unbindCamera: checkBoolean('unbindCamera', options.unbindCamera ?? false),
    useAnimations: checkBoolean('useAnimations', options.useAnimations ?? true),
    addons: checkList('addons', options.addons ?? []).map((name, index) => checkString(`addons[${index}]`, name)),
  };
}

export function checkRenderOptions(options: RenderOptions): RenderConfig {
  beginSimTask(options, [...OWN_KEYS, ...PASS_NAMES, ...PASS_NAMES.map(includeKey)]);
  const { outputFile, maxJobVram, timeout = -1 } = options;
  for (const name of ['executable', 'logDir'] as const) if (options[name] !== undefined) checkPath(name, options[name]);
  if (outputFile !== undefined && !checkPath('outputFile', outputFile).endsWith('.blend'))
    throw badArgument('ERR_INVALID_VALUE', 'outputFile', 'a .blend file', outputFile);
  const listener: unknown = options.onJobProgress;
  if (listener !== undefined && typeof listener !== 'function')
    throw badArgument('ERR_INVALID_TYPE', 'onJobProgress', 'a function', listener);
  if (checkBoolean('autoscale', options.autoscale ?? false) !== (maxJobVram !== undefined))
    throw usageError('autoscale and maxJobVram (--max-job-vram) must be given together');
  const force = checkBoolean('force', options.force ?? false);
  return {
    scene: checkScene(options),
    autoexec: checkBoolean('autoexec', options.autoexec ?? false),
    dryRun: checkBoolean('dryRun', options.dryRun ?? false),
    force,
    allowSkips: checkBoolean('allowSkips', options.allowSkips ?? !force),
    jobs: checkInteger('jobs', options.jobs ?? 1, { min: 1, max: MOST_JOBS }),
    maxJobVram: maxJobVram === undefined ? undefined : checkBytes('maxJobVram', maxJobVram),
    timeout: timeout === -1 ? undefined : checkNumber('timeout', timeout, { above: 0, max: LONGEST_TIMEOUT }),
  };
}
