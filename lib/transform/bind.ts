import type { NativeTransform } from '../../typings/transform';
import { unknownName } from '../core/check';
import { createError } from '../core/errors';
import { hasBuiltin, needsTruelight, ocioCatalog } from './catalog';
import type { LoadedConfig } from './config/config';
import { namesColorSpaces, partsOf } from './normalize';
import { substitutedStyles, substituteFor } from './substitutes';

async function bindBuiltin(part: NativeTransform): Promise<void> {
  const style = part.style as string;
  if (hasBuiltin(style)) return;
  const substitute = await substituteFor(style);
  if (!substitute)
    throw unknownName('built-in transform', style, [...new Set([...ocioCatalog().builtins, ...substitutedStyles()])]);
  Object.assign(part, substitute);
}

function bindNames(part: NativeTransform, config: LoadedConfig): void {
  const { type, src, dst, looks, looksOverride, display, view } = part as { type: string } & Record<
    string,
    string | undefined
  >;

  for (const space of [src, dst]) if (space !== undefined) config.checkColorSpace(space);
  for (const look of (looks ?? looksOverride ?? '').split(/[,:|]/)) {
    const name = look
      .trim()
      .replace(/^[+-]+/, '')
      .trim();
    if (name !== '') config.checkLook(name);
  }
  if (type !== 'display') return;
  const chosen = display ?? config.displays[0];
  if (chosen === undefined) throw createError('ERR_CONFIG', 'the config has no displays');
  part.display = config.findDisplay(chosen).name;
  part.view = config.findView(chosen, view);
}

/** Fills in a normalised transform, in place, with what depends on the config and on the linked OpenColorIO. */
export async function bindTransform(transform: NativeTransform, config: LoadedConfig | undefined): Promise<void> {
  for (const part of partsOf(transform)) {
    if (part.type === 'truelight') throw needsTruelight();
    if (part.type === 'builtin') await bindBuiltin(part);
    if (config && namesColorSpaces(part)) bindNames(part, config);
  }
}
