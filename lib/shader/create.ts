import type { NativeTransform } from '../../typings/transform';
import { checkChoice } from '../core/check';
import { createError } from '../core/errors';
import { runJob } from '../core/job';
import { beginTask, throwIfAborted, warn } from '../core/task';
import { bakeTransform, type ExportOptions, parseLut, type TransformInput, type TransformOptions } from '../transform';
import { normalizeTransform, partsOf } from '../transform/normalize';
import { createRequest, withResolved } from '../transform/resolve';
import { assemble } from './assemble';
import { uniformName } from './generated';
import { checkFunctionName } from './names';
import { warnOfRounding } from './rounding';
import type { Shader, ShaderLanguage, ShaderUniform } from './types';

export interface ShaderOptions extends TransformOptions {
  /** The default is `'glsl-es-3.0'`. */
  language?: ShaderLanguage;
  /** Every name that the code declares starts with it, so two shaders can share a program. The default is `'applyTransform'`. */
  functionName?: string;
  /** Bakes the transform into a 3D LUT with this many nodes a side, from 2 to 129. That is quicker on a weak GPU, and not exact. */
  size?: number;
  /** Bakes the transform, with this shaper before the LUT, as `exportTransform` does. Scene-linear input needs one. */
  shaper?: ExportOptions['shaper'];
}

type Naming = Pick<Shader, 'functionName' | 'language'>;

const LANGUAGES: readonly ShaderLanguage[] = ['glsl-es-3.0', 'glsl-4.0', 'hlsl'];
const NEUTRAL_VALUES = { exposure: 0, contrast: 1, gamma: 1 };

/** Lists the dynamic properties, and marks each part that has some for the addon. */
function takeUniforms(transform: NativeTransform, { functionName }: Naming): ShaderUniform[] {
  const uniforms: ShaderUniform[] = [];
  for (const part of partsOf(transform)) {
    const properties = [...new Set(part.dynamic as ShaderUniform['property'][] | undefined)];
    if (properties.length > 0) part.uniforms = properties;
    for (const property of properties) {
      if (uniforms.some((uniform) => uniform.property === property))
        throw createError('ERR_INVALID_VALUE', `only one exposureContrast in a shader can have a dynamic ${property}`);
      const value = (part[property] as number | undefined) ?? NEUTRAL_VALUES[property];
      uniforms.push({ name: uniformName(functionName, property), property, value });
    }
  }
  return uniforms;
}

async function exactShader(transform: TransformInput, naming: Naming, options: TransformOptions): Promise<Shader> {
  const task = { signal: options.signal };
  const request = await createRequest(transform, options);
  const uniforms = takeUniforms(request.native.transform, naming);
  const parts = await withResolved(request, task, ({ handle: resolved, warnings }) => {
    for (const warning of warnings) warn(options, warning);
    return runJob('shaderParts', { resolved, language: naming.language, prefix: `${naming.functionName}_ocio` }, task);
  });
  warnOfRounding(parts, options);
  const assembled = await assemble(parts, naming, uniforms, task);
  throwIfAborted(task.signal);
  return { ...naming, ...assembled, uniforms, exact: true, error: { max: 0, mean: 0 } };
}

async function bakedShader(transform: TransformInput, naming: Naming, options: ShaderOptions): Promise<Shader> {
  if (takeUniforms(normalizeTransform(transform), naming).length > 0)
    throw createError('ERR_INVALID_VALUE', 'a baked shader has no uniforms; leave out dynamic, or size and shaper');
  const task = { signal: options.signal };
  const { text, error } = await bakeTransform(transform, 'clf', options);
  const shader = await exactShader(await parseLut(text, { ...task, format: 'clf' }), naming, task);
  return { ...shader, exact: false, error };
}

/**
 * Turns a transform into shader code and textures, as plain data. `tristim/webgl` draws with it, and so can your own
 * OpenGL or Direct3D code. Nothing is baked unless `size` or `shaper` is given, so negative and very bright values work.
 *
 * @example
 * const linearCC = { type: 'exposureContrast', dynamic: ['exposure'] };
 * const shader = await createShader({ type: 'display', src: 'ACEScg', view: 'ACES 2.0 SDR', linearCC });
 */
export async function createShader(transform: TransformInput, options: ShaderOptions = {}): Promise<Shader> {
  beginTask(options);
  const naming = {
    language: checkChoice('language', options.language ?? 'glsl-es-3.0', LANGUAGES),
    functionName: checkFunctionName(options.functionName ?? 'applyTransform'),
  };
  const isBaked = (options.size ?? options.shaper) !== undefined;
  return (isBaked ? bakedShader : exactShader)(transform, naming, options);
}
