// Writes one function for each part of a transform, and one that calls them in order. Only numbers and our own names
// go into the code, so no text from a file or a config can change it.
import type { GeneratedPart, ShaderPart } from '../../typings/shader';
import type { TaskOptions } from '../core/task';
import { aces2Template } from './aces2';
import { fillTemplate, float } from './dialect';
import { generatedCode, generatedTextures } from './generated';
import { curveTemplate, toneMapTemplate } from './hdr';
import { extrapolateTemplate, lut1dTemplate, lut3dTemplate } from './luts';
import { Tables } from './tables';
import type { Shader, ShaderLanguage, ShaderUniform } from './types';

const PRECISION = ['precision highp float;', 'precision highp int;', 'precision highp sampler2D;'];

function mixTemplate(amount: number): string {
  return `
vec4 $(vec4 color) {
  return color * ${float(1 - amount)} + $body(color) * ${float(amount)};
}`;
}

class Assembler {
  readonly functions: string[] = [];
  readonly generated: GeneratedPart[] = [];
  readonly tables: Tables;
  #count = 0;

  constructor(
    private readonly prefix: string,
    private readonly language: ShaderLanguage,
  ) {
    this.tables = new Tables(prefix, language);
  }

  addSequence(name: string, parts: ShaderPart[]): void {
    const calls = parts.map((part) => `  color = ${this.#addPart(part)}(color);\n`);
    this.functions.push(fillTemplate(`vec4 $(vec4 color) {\n${calls.join('')}  return color;\n}`, name, this.language));
  }

  /** Returns the name of the part's function. */
  #addPart(part: ShaderPart): string {
    if (part.type === 'generated') {
      this.generated.push(part);
      this.functions.push(generatedCode(part, this.prefix));
      return part.name;
    }
    const name = `${this.prefix}_${part.type}_${this.#count++}`;
    if ('body' in part) this.addSequence(`${name}_body`, part.body);
    this.functions.push(fillTemplate(this.#templateOf(part), name, this.language));
    return name;
  }

  #templateOf(part: Exclude<ShaderPart, GeneratedPart>): string {
    switch (part.type) {
      case 'lut1d':
        return this.tables.add(part) + lut1dTemplate(part);
      case 'lut3d':
        return this.tables.add({ values: part.values, channels: 3 }) + lut3dTemplate(part);
      case 'aces2':
        return this.tables.add({ values: part.pieces, channels: 4 }) + aces2Template(part);
      case 'extrapolate':
        return extrapolateTemplate(part);
      case 'mix':
        return mixTemplate(part.amount);
      case 'toneMap':
        return toneMapTemplate(part);
      case 'pq':
      case 'hlg':
        return curveTemplate(part.type, part.inverse);
    }
  }
}

export async function assemble(
  parts: ShaderPart[],
  { functionName, language }: Pick<Shader, 'functionName' | 'language'>,
  uniforms: ShaderUniform[],
  task: TaskOptions,
): Promise<Pick<Shader, 'code' | 'textures'>> {
  const assembler = new Assembler(functionName, language);
  assembler.addSequence(functionName, parts);
  const { tables, functions, generated } = assembler;
  const declarations = [
    ...(language === 'glsl-es-3.0' ? PRECISION : []),
    ...uniforms.map(({ name }) => `uniform float ${name};`),
    ...tables.declarations,
  ];
  const textures = await tables.textures(task);
  for (const part of generated) textures.push(...(await generatedTextures(part, language, task)));
  return { code: `${[declarations.join('\n'), ...functions].join('\n\n').trim()}\n`, textures };
}
