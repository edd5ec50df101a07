// The one place that decides what colour space an input is in.
import { extname, resolve } from 'node:path';

import { createError, isTristimError } from '../core/errors';
import { warn } from '../core/task';
import { spaceWithoutConfig } from '../io/picture';
import { REC709_VIDEO, SRGB } from '../space/catalog';
import { type ColorDescription, isSameSpace, labelOf } from '../space/description';
import type { SourceColor } from '../space/reading';
import type { LoadedConfig } from '../transform/config/config';
import { hasFormula } from '../transform/spaces/formulas';
import { identifySpace } from '../transform/spaces/identify';
import type { Recipe } from './recipe';

/** An input or a reference. */
export interface Source {
  /** Its name in messages: its path, or else a description. */
  label: string;
  path?: string;
  color: SourceColor;
  isVideo?: boolean;
  /** The flag that names its colour space, if that is not `--from`. */
  flag?: string;
}

export interface InputSpace {
  /** What decided the colour space. Only `'assumed'` is a guess. */
  basis: 'option' | 'rule' | 'tags' | 'assumed';
  /** Its name in the config. With `'tags'` this is absent, and `description` says what it is. */
  name?: string;
  description?: ColorDescription;
  reason: string;
}

interface Rule {
  name: string;
  colorSpace: string;
  /** True if the rule matches every file with this extension, and so says nothing about this file in particular. */
  goesByExtension: boolean;
}

const DEFAULT_RULE = 'Default';
/** This rule finds a space's name anywhere in a path, even inside a longer word. */
const NAME_SEARCH_RULE = 'ColorSpaceNamePathSearch';

async function ruleFor({ path }: Source, config: LoadedConfig, recipe: Recipe): Promise<Rule | undefined> {
  if (path === undefined) return undefined;
  const task = { signal: recipe.options.signal };
  const { rule, colorSpace } = await config.matchFileRule(resolve(path), task);
  const space = config.findColorSpace(colorSpace);
  if (rule === DEFAULT_RULE || (rule === NAME_SEARCH_RULE && space?.isData)) return undefined;
  const forAnyName = await config.matchFileRule(resolve(`/0${extname(path)}`), task);
  return { name: rule, colorSpace: space?.name ?? colorSpace, goesByExtension: forAnyName.rule === rule };
}

/** Returns true for tags that programs write on everything they save, even log footage. */
function isCommonplace({ tagged, isOftenStale }: SourceColor): boolean {
  return isOftenStale === true || isSameSpace(tagged, SRGB) || isSameSpace(tagged, REC709_VIDEO);
}

/** Returns the colour space that the config gives a file when its tags are ignored. That may be a data space. */
export async function assumedSpace(source: Source, recipe: Recipe): Promise<InputSpace> {
  const config = await recipe.config();
  const { holdsLight } = source.color;
  const assume = (name: string, reason: string): InputSpace => ({ basis: 'assumed', name, reason });
  const rule = await ruleFor(source, config, recipe);
  if (rule) return assume(rule.colorSpace, `the config's file rule "${rule.name}"`);
  const role = holdsLight ? 'default_float' : 'default_byte';
  if (config.roles[role] !== undefined) return assume(config.roles[role], `the config's ${role} role`);
  const { colorSpace } = await config.matchFileRule('0', { signal: recipe.options.signal });
  const space = config.findColorSpace(colorSpace);
  const linear = config.findColorSpace('scene_linear');
  if (holdsLight && linear && (colorSpace === '' || space?.isData))
    return assume(linear.name, "the config's scene_linear role, since its default is not a colour space");
  return assume(space?.name ?? colorSpace, "the config's default");
}

function fromTags({ color }: Source): InputSpace {
  return { basis: 'tags', description: color.tagged, reason: `its ${color.tag!}` };
}

function decideWithoutConfig(source: Source, recipe: Recipe): InputSpace {
  const description = spaceWithoutConfig(source.color, source.label, recipe.options);
  if (description === source.color.tagged) return fromTags(source);
  return {
    basis: 'assumed',
    name: description.name,
    description,
    reason: 'the default for an untagged file of its kind',
  };
}

/** Warns if the file's tags disagree with the config. */
async function warnOfOverruledTags(source: Source, chosen: InputSpace, recipe: Recipe): Promise<void> {
  const { tagged, tag, isOftenStale } = source.color;
  if (!tagged || (isCommonplace(source.color) && !isOftenStale)) return;
  const space = await identifySpace(await recipe.config(), chosen.name!, 'input', recipe.surroundings);
  if (isSameSpace(space, tagged) || (isOftenStale && !space)) return;
  warn(
    recipe.options,
    `${source.label} is taken to be ${chosen.name!}, by ${chosen.reason}, but is ${labelOf(tagged)} by its ${tag!}; ${source.flag ?? '--from'} sets its colour space`,
  );
}

async function decideWithConfig(source: Source, config: LoadedConfig, recipe: Recipe): Promise<InputSpace> {
  const { color } = source;
  const { tagged, profile } = color;
  const isUsable =
    tagged &&
    (profile !== undefined ||
      tagged.isData === true ||
      hasFormula(tagged) ||
      config.findByInteropId(tagged.interopId ?? '') !== undefined);
  const rule = await ruleFor(source, config, recipe);
  if (isUsable && !color.isOftenStale) {
    if (!rule || (rule.goesByExtension && !isCommonplace(color))) return fromTags(source);
    // A rule that says sRGB asks for an ordinary picture, which is what a profile is converted to.
    if (profile && isSameSpace(await identifySpace(config, rule.colorSpace, 'input', recipe.surroundings), SRGB))
      return fromTags(source);
  }
  const assumed = await assumedSpace(source, recipe);
  await warnOfOverruledTags(source, assumed, recipe);
  if (color.problem !== undefined) warn(recipe.options, `${source.label}: ${color.problem}`);
  return rule && !rule.goesByExtension ? { ...assumed, basis: 'rule' } : assumed;
}

/**
 * Decides an input's colour space. The first of these that applies wins: the user's option, a file rule that names the
 * file, the file's tags, the config's other rules and its roles, and the default. A data layer is always data.
 */
export async function decideSpace(source: Source, named: string | undefined, recipe: Recipe): Promise<InputSpace> {
  if (source.color.isDataLayer) return fromTags(source);
  if (named !== undefined) return { basis: 'option', name: named, reason: 'as you named it' };
  if (recipe.usesEmbeddedConfig) return decideWithoutConfig(source, recipe);
  const config = await recipe.config().catch((error: unknown) => {
    // A plain LUT must not fail over a broken $OCIO. Whatever does need the config will report it.
    if (!isTristimError(error) || error.code === 'ABORT_ERR') throw error;
  });
  return config ? decideWithConfig(source, config, recipe) : decideWithoutConfig(source, recipe);
}

/** Warns that an untagged input may not be in the assumed space, unless a file rule of the config chose that space. */
export async function warnOfDoubt(source: Source, { basis, name }: InputSpace, recipe: Recipe): Promise<void> {
  const { doubt } = source.color;
  if (!doubt || basis !== 'assumed') return;
  if (!recipe.usesEmbeddedConfig && (await ruleFor(source, await recipe.config(), recipe))) return;
  warn(
    recipe.options,
    `${source.label} is taken to be ${name!}, but ${doubt.reason}; name its space with ${source.flag ?? '--from'}`,
  );
}

/** Checks an assumed space before converting from it. It must not be data, since that conversion would do nothing. */
export function checkConvertible(
  source: Source,
  { basis, name = '', reason }: InputSpace,
  config: LoadedConfig,
  recipe: Recipe,
): void {
  if (basis !== 'assumed') return;
  if (name === '' || config.findColorSpace(name)?.isData) {
    const guess =
      name === '' ? 'the config has no default' : `${reason} is "${name}", which is data and is never converted`;
    throw createError(
      'ERR_CONFIG',
      `${source.label}: its colour space is not known, and ${guess}; name it with ${source.flag ?? '--from'}`,
    );
  }
  if (!source.color.holdsLight && config.isSceneLinear(name))
    warn(
      recipe.options,
      `the config treats pictures that match no file rule as ${name}, which is linear; ${source.flag ?? '--from'} overrules it`,
    );
}
