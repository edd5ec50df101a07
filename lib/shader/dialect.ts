// Our own shader code is written once, in the part of GLSL that becomes HLSL when some words are replaced. So it has
// no matrices, no global constants, and no vector that is constructed from a single number.
import type { ShaderLanguage } from './types';

const HLSL_WORDS: Readonly<Record<string, string>> = {
  vec2: 'float2',
  vec3: 'float3',
  vec4: 'float4',
  ivec3: 'int3',
  floatBitsToInt: 'asint',
};
const HLSL_PATTERN = new RegExp(`\\b(?:${Object.keys(HLSL_WORDS).join('|')})\\b`, 'g');

export function float(value: number): string {
  const digits = String(Number(value.toPrecision(9)));
  return /[.e]/.test(digits) ? digits : `${digits}.0`;
}

export function vec3(values: readonly number[]): string {
  return `vec3(${values.map(float).join(', ')})`;
}

/** Returns the product of a row-major 3×3 matrix and a variable. */
export function product(matrix: readonly number[], variable: string): string {
  const rows = [0, 3, 6].map((start) => `dot(${vec3(matrix.slice(start, start + 3))}, ${variable})`);
  return `vec3(${rows.join(',\n              ')})`;
}

/**
 * Turns a template into code. In a template, `$` is the name of its own function, and `$helper` is another name that
 * is private to it.
 */
export function fillTemplate(template: string, name: string, language: ShaderLanguage): string {
  const code = language === 'hlsl' ? template.replace(HLSL_PATTERN, (word) => HLSL_WORDS[word]!) : template;
  return code.replace(/\$(\w*)/g, (_, helper: string) => (helper === '' ? name : `${name}_${helper}`)).trim();
}
