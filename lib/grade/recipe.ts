import { resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';

import { alsoAllowing } from '../core/access';
import { checkPath } from '../core/check';
import { prefixError, usageError } from '../core/errors';
import { statIfPresent } from '../core/files';
import { readJson } from '../core/json';
import { isBytes } from '../io/detect';
import { loadConfig, parseLut, type Transform, type TransformInput, type TransformOptions } from '../transform';
import { LoadedConfig } from '../transform/config/config';
import { EMBEDDED_CONFIG } from '../transform/config/load';
import { type TransformEndpoint, endsOf } from '../transform/ends';
import { asOneTransform } from '../transform/invert';
import { namesColorSpaces, normalizeTransform, partsOf } from '../transform/normalize';
import { programFor } from '../transform/programs';
import { createRequest } from '../transform/resolve';
import { copyTables } from '../transform/tables';
import { type CdlChoice, readCdlChoice } from './cdl-choice';
import type { LutSource, RecipeOptions } from './options';

/** The destination of a conversion: a colour space, or a view. The display and view default to the config's. */
export type Target = { dst: string } | { display?: string; view?: string };

async function readLut(lut: LutSource, options: RecipeOptions): Promise<Transform> {
  const { interpolation = 'tetrahedral', allowFiles, signal, onWarning } = options;
  if (isBytes(lut)) return parseLut(lut, { interpolation, allowFiles, signal, onWarning });
  if (typeof lut !== 'string') return asOneTransform(lut);
  // A file that exists at this path wins over one of the same name on the config's search path.
  return { type: 'file', src: (await statIfPresent(checkPath('lut', lut))) ? resolve(lut) : lut, interpolation };
}

async function readSaved({ transform, signal }: RecipeOptions): Promise<Transform[]> {
  if (transform === undefined) return [];
  if (typeof transform !== 'string') return [asOneTransform(transform)];
  const data = await readJson(checkPath('transform', transform), { signal });
  try {
    await copyTables(normalizeTransform(data), { signal });
  } catch (error) {
    throw prefixError(transform, error);
  }
  return [asOneTransform(data as TransformInput)];
}

function listLuts({ lut }: RecipeOptions): LutSource[] {
  if (lut === undefined) return [];
  return Array.isArray(lut) ? (lut as LutSource[]) : [lut as LutSource];
}

/** The part of a grade that is the same for every input. */
export class Recipe {
  #config: Promise<LoadedConfig> | undefined;

  private constructor(
    readonly options: RecipeOptions,
    readonly cdl: CdlChoice,
    /** If `lutStrength` is set, the LUTs are wrapped in one `mix` transform. */
    readonly luts: Transform[],
    readonly saved: Transform[],
  ) {}

  static async read(options: RecipeOptions): Promise<Recipe> {
    const cdl = await readCdlChoice(options);
    let luts: Transform[] = [];
    for (const lut of listLuts(options)) luts.push(await readLut(lut, options));
    const { lutStrength: amount = 1 } = options;
    if (amount < 1 && luts.length > 0) luts = [{ type: 'mix', transform: luts, amount }];
    return new Recipe(options, cdl, luts, await readSaved(options));
  }

  get corrections(): Transform[] {
    return [...this.cdl.any, ...this.luts, ...this.saved];
  }

  /** This is answered without loading the config, which a plain LUT does not need. */
  get usesEmbeddedConfig(): boolean {
    const { config } = this.options;
    if (config === undefined) return !process.env.OCIO;
    return config instanceof LoadedConfig ? config.path === EMBEDDED_CONFIG : config === EMBEDDED_CONFIG;
  }

  config(): Promise<LoadedConfig> {
    const { config, signal } = this.options;
    const load = async (): Promise<LoadedConfig> => {
      const isPath = config === undefined || typeof config === 'string';
      const given = isPath ? await loadConfig(config, { signal, allowFiles: this.surroundings.allowFiles }) : config;
      // This refuses anything that is not a config.
      return (await createRequest([], { config: given })).config!;
    };
    return (this.#config ??= load());
  }

  /** The options for every call that builds a transform, except `config`. */
  get surroundings(): TransformOptions {
    const { context, allowFiles, signal, onWarning } = this.options;
    const named = listLuts(this.options).filter((lut) => typeof lut === 'string');
    return { context, allowFiles: alsoAllowing(allowFiles, ...named), signal, onWarning };
  }

  /** Returns the options for running `transforms`. They get `$OCIO` only if they name a colour space. */
  async optionsFor(transforms: Transform[]): Promise<TransformOptions> {
    const needsConfig =
      this.options.config !== undefined || partsOf(normalizeTransform(transforms)).some(namesColorSpaces);
    return { ...this.surroundings, config: needsConfig ? await this.config() : undefined };
  }

  /** Returns true for `to: 'input'`, unless the config has a colour space of that name. */
  async returnsToInput(): Promise<boolean> {
    if (this.options.to !== 'input') return false;
    return this.usesEmbeddedConfig || !(await this.config()).findColorSpace('input');
  }

  /** Returns the colour space or view that the options name, if they name one. */
  async target(): Promise<Target | undefined> {
    const { to, display, view } = this.options;
    if (to !== undefined) return (await this.returnsToInput()) ? undefined : { dst: to };
    return (display ?? view) === undefined ? undefined : { display, view };
  }

  /** Returns where the corrections start and end, if they convert from one colour space to another. */
  async ownConversion(): Promise<{ start: TransformEndpoint; end: TransformEndpoint } | undefined> {
    const { corrections } = this;
    const ends = await endsOf(corrections, await this.optionsFor(corrections));
    return ends && !isDeepStrictEqual(ends.start, ends.end) ? ends : undefined;
  }

  /**
   * Returns the looks and the conversion. It starts from `input`, unless the corrections end in another colour space.
   */
  async conversion(input: string, target: Target | undefined): Promise<Transform> {
    const { look, transform } = this.options;
    const end = (await this.ownConversion())?.end;
    if (end?.view !== undefined) {
      const subject = typeof transform === 'string' ? transform : 'the transform';
      throw usageError(
        `${subject} already renders for a display, so --to, --display, --view and --look cannot follow it`,
      );
    }
    const src = end?.name ?? input;
    if (target && !('dst' in target)) return { type: 'display', src, ...target, looksOverride: look };
    const dst = target?.dst ?? src;
    return look === undefined ? { type: 'colorSpace', src, dst } : { type: 'look', src, dst, looks: look };
  }

  /**
   * Builds the transforms that are the same for every input, so that an error is reported once. Returns the files that
   * they read.
   */
  async check(): Promise<string[]> {
    const { from, look, cdl, transform } = this.options;
    const transforms = this.corrections;
    const target = await this.target();
    if ((target ?? from ?? look) !== undefined) {
      const src = from ?? (await (await this.config()).colorSpaceForFile('image', { signal: this.options.signal }));
      transforms.push(await this.conversion(src, target));
    }
    const options = await this.optionsFor(transforms);
    const request = await createRequest(transforms, options);
    const { files } = await programFor(request, false, options);
    return [...files, cdl, transform, request.config?.path].filter((file) => typeof file === 'string');
  }
}
