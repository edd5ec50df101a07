// Adapts the functions that OpenColorIO writes.
import type { GeneratedPart } from '../../typings/shader';
import type { TaskOptions } from '../core/task';
import { toTexels } from './tables';
import type { ShaderLanguage, ShaderTexture, ShaderUniform } from './types';

/** Faults in the code of OpenColorIO 2.1 to 2.5, and what replaces each. */
const REPAIRS: readonly [RegExp, string][] = [
  // The ACES glow divides by zero for black, which makes black NaN in every ACES 1 view.
  [/GlowMid \/ YC\b/g, 'GlowMid / max(YC, 1e-10)'],
  // For a grey, rounding can make this sum negative, and the hue of the red modifier is undefined.
  [/\bchroma = sqrt\((.*)\);/g, 'chroma = sqrt(max($1, 0.));'],
  [/\bhue = (atan2?\(b, a\));/g, 'hue = (a == 0. && b == 0.) ? 0. : $1;'],
  // An inverse primary grade in the video style has a stray bracket.
  [/(\+= \w*offset) \);/g, '$1;'],
  // HLSL needs one boolean in a condition.
  [/\bif \( (\w+ != float3\([^)]*\)) \)/g, 'if (any($1))'],
  // A large whole number gets a point after its exponent.
  [/(\de\+\d+)\./g, '$1'],
  // The largest float is rounded up, so compilers take it for an overflow.
  [/3\.40282347e\+38/g, '3.402823e+38'],
];

export function uniformName(prefix: string, property: ShaderUniform['property']): string {
  return `${prefix}_${property}`;
}

/** Returns the code, with the caller's names for its uniforms. The caller declares those. */
export function generatedCode({ code, name }: GeneratedPart, prefix: string): string {
  const uniform = new RegExp(`\\b${name}_\\w*?_(exposure|contrast|gamma)Val\\b`, 'g');
  const renamed = code
    .replace(new RegExp(`^uniform float ${uniform.source};$`, 'gm'), '')
    .replace(uniform, (_, property: ShaderUniform['property']) => uniformName(prefix, property));
  return REPAIRS.reduce((text, [fault, repair]) => text.replace(fault, repair), renamed)
    .replace(/^\/\/ Declaration of .*$/gm, '')
    .replace(/\n\s*\n/g, '\n')
    .trim();
}

export async function generatedTextures(
  part: GeneratedPart,
  language: ShaderLanguage,
  task: TaskOptions,
): Promise<ShaderTexture[]> {
  const textures = [];
  for (const { name, sampler, width, height, ...table } of part.textures) {
    const names = language === 'hlsl' ? { name, sampler } : { name: sampler };
    textures.push({ ...names, width, height, data: await toTexels([table], width * height, task) });
  }
  return textures;
}
