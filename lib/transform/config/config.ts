import type { Handle } from '../../../typings/core';
import type { ConfigListing, NativeTransform } from '../../../typings/transform';
import { checkPath, checkString, unknownName } from '../../core/check';
import { prefixError, createError, type TristimError } from '../../core/errors';
import { runJob } from '../../core/job';
import type { TaskOptions } from '../../core/task';
import { idsToTry } from '../../space/catalog';
import { namesColorSpaces, partsOf } from '../normalize';

export interface ColorSpaceInfo {
  name: string;
  aliases: readonly string[];
  family: string;
  description: string;
  /** The encoding, such as `'scene-linear'`, `'log'` or `'sdr-video'`. It is empty if the config does not say. */
  encoding: string;
  /** True if its values are data and not colours. Conversions leave them unchanged. */
  isData: boolean;
  isDisplayReferred: boolean;
}

/**
 * A loaded OpenColorIO config. Its lists hold the active items, in the config's order. Inactive names can still be
 * used.
 */
export interface Config {
  readonly name: string;
  readonly description: string;
  /** The profile version that the config declares, such as `'2.1'`. */
  readonly version: string;
  /** The file that the config was read from, if any. */
  readonly path: string | undefined;
  readonly colorSpaces: readonly string[];
  /** Maps each role to the name of its colour space. */
  readonly roles: Readonly<Record<string, string>>;
  /** The names of the displays. The first is the default. */
  readonly displays: readonly string[];
  readonly looks: readonly string[];
  readonly namedTransforms: readonly string[];
  /** Describes each change that tristim made so that the config would load. */
  readonly warnings: readonly string[];
  /** Returns the view names of a display, or of the default display. The first is the default view. */
  views(display?: string): string[];
  /** Looks up a colour space by name, alias or role. It throws `ERR_UNKNOWN_NAME` if there is none. */
  colorSpace(name: string): ColorSpaceInfo;
  /** Returns the colour space that the config's file rules assign to a path. */
  colorSpaceForFile(path: string, options?: TaskOptions): Promise<string>;
}

export interface ConfigParts {
  handle: Handle<'config'>;
  /** A cache key, which is equal only for configs that give the same pixels. */
  key: string;
  listing: ConfigListing;
  path: string | undefined;
  warnings: string[];
  namesFiles: boolean;
  /** The `allowFiles` that it was loaded with, which applies wherever the config is used. */
  allowed: string[] | undefined;
  /** Maps the name of a colour space to the interop ID that it declares. */
  interopIds: ReadonlyMap<string, string>;
  /** Maps the name of a placeholder to the reason that its transform cannot run. */
  unavailable: ReadonlyMap<string, TristimError>;
}

function findNamed<Item extends { name: string; aliases?: string[] }>(
  items: readonly Item[],
  name: string,
): Item | undefined {
  const wanted = name.toLowerCase();
  return items.find((item) => [item.name, ...(item.aliases ?? [])].some((known) => known.toLowerCase() === wanted));
}

function namesOf(items: readonly { name: string }[]): readonly string[] {
  return Object.freeze(items.map(({ name }) => name));
}

export class LoadedConfig implements Config {
  readonly name: string;
  readonly description: string;
  readonly version: string;
  readonly path: string | undefined;
  readonly colorSpaces: readonly string[];
  readonly roles: Readonly<Record<string, string>>;
  readonly displays: readonly string[];
  readonly looks: readonly string[];
  readonly namedTransforms: readonly string[];
  readonly warnings: readonly string[];
  readonly #parts: ConfigParts;

  constructor(parts: ConfigParts) {
    const { listing } = (this.#parts = parts);
    ({ name: this.name, description: this.description, version: this.version } = listing);
    this.path = parts.path;
    this.colorSpaces = namesOf(listing.colorSpaces.filter(({ isActive }) => isActive));
    this.roles = Object.freeze(Object.fromEntries(listing.roles.map(({ name, colorSpace }) => [name, colorSpace])));
    this.displays = Object.freeze(listing.activeDisplays);
    this.looks = namesOf(listing.looks);
    this.namedTransforms = namesOf(listing.namedTransforms);
    this.warnings = Object.freeze(parts.warnings);
  }

  get parts(): ConfigParts {
    return this.#parts;
  }

  views(display?: string): string[] {
    const chosen = display === undefined ? this.displays[0] : checkString('display', display);
    return chosen === undefined ? [] : [...this.findDisplay(chosen).activeViews];
  }

  colorSpace(name: string): ColorSpaceInfo {
    const { colorSpaces, roles } = this.#parts.listing;
    const found = this.findColorSpace(checkString('name', name));
    if (!found) {
      const names = [
        ...colorSpaces.flatMap(({ name, aliases }) => [name, ...aliases]),
        ...namesOf(roles),
        ...this.namedTransforms,
      ];
      throw unknownName('colour space', name, names);
    }
    const { aliases, family, description, encoding, isData, isDisplayReferred } = found;
    return { name: found.name, aliases: [...aliases], family, description, encoding, isData, isDisplayReferred };
  }

  async colorSpaceForFile(path: string, options: TaskOptions = {}): Promise<string> {
    const { colorSpace: name } = await this.matchFileRule(path, options);
    if (name === '')
      throw createError('ERR_CONFIG', `no file rule of the config gives ${path} a colour space; name one`);
    return findNamed(this.#parts.listing.namedTransforms, name)?.name ?? this.colorSpace(name).name;
  }

  /** Returns the file rule that matches a path, and its colour space, which is empty in a config with no default. */
  matchFileRule(path: string, options: TaskOptions): Promise<{ rule: string; colorSpace: string }> {
    return runJob('matchFileRules', { config: this.#parts.handle, path: checkPath('path', path) }, options);
  }

  interopIdOf(name: string): string | undefined {
    return this.#parts.interopIds.get(name);
  }

  /** A config gives an ID to a space as its name, as an alias, or with `interop_id`. */
  findByInteropId(interopId: string): ConfigListing['colorSpaces'][number] | undefined {
    const { listing, interopIds } = this.#parts;
    for (const id of idsToTry(interopId)) {
      const found =
        findNamed(listing.colorSpaces, id) ?? listing.colorSpaces.find(({ name }) => interopIds.get(name) === id);
      if (found) return found;
    }
    return undefined;
  }

  /** A name with a context variable is left for OpenColorIO to resolve. */
  checkColorSpace(name: string): void {
    if (!/[$%]/.test(name) && !findNamed(this.#parts.listing.namedTransforms, name)) this.colorSpace(name);
  }

  isSceneLinear(name: string): boolean {
    const found = this.findColorSpace(name);
    return found !== undefined && (found.encoding === 'scene-linear' || found === this.findColorSpace('scene_linear'));
  }

  findColorSpace(name: string): ConfigListing['colorSpaces'][number] | undefined {
    const { colorSpaces, roles } = this.#parts.listing;
    return findNamed(colorSpaces, name) ?? findNamed(colorSpaces, findNamed(roles, name)?.colorSpace ?? '');
  }

  checkLook(name: string): void {
    if (!/[$%]/.test(name) && !findNamed(this.#parts.listing.looks, name)) throw unknownName('look', name, this.looks);
  }

  findDisplay(name: string): ConfigListing['displays'][number] {
    const { displays } = this.#parts.listing;
    const found = findNamed(displays, name);
    if (!found) throw unknownName('display', name, namesOf(displays));
    return found;
  }

  findView(display: string, view: string | undefined): string {
    const { name, views, activeViews } = this.findDisplay(display);
    const found =
      view === undefined ? activeViews[0] : views.find((known) => known.toLowerCase() === view.toLowerCase());
    if (found !== undefined) return found;
    const owner = this.#parts.listing.displays.find((other) => other.views.includes(view ?? ''));
    if (owner)
      throw createError('ERR_UNKNOWN_NAME', `display "${name}" has no view "${view!}"; display "${owner.name}" has`);
    throw prefixError(`display "${name}"`, unknownName('view', view ?? '', views));
  }

  /** If OpenColorIO failed at one of our placeholders, returns the real reason, naming the view that was asked for. */
  explainPlaceholder(error: TristimError, transform: NativeTransform): TristimError | undefined {
    const reason = [...this.#parts.unavailable].find(([placeholder]) => error.message.includes(placeholder))?.[1];
    if (!reason) return undefined;
    const [shown, ...others] = partsOf(transform).filter(namesColorSpaces);
    const subject =
      shown?.type === 'display' && others.length === 0
        ? `view "${shown.view as string}" of display "${shown.display as string}": `
        : '';
    return createError(reason.code, subject + reason.message);
  }
}
