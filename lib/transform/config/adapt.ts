import type { NativeTransform } from '../../../typings/transform';
import { createError, type TristimError } from '../../core/errors';
import { callNative } from '../../core/job';
import { lineAt } from '../../core/text';
import { hasBuiltin, needsNewerOcio, needsTruelight, ocioCatalog } from '../catalog';
import { normalizeTransform } from '../normalize';
import { substituteFor } from '../substitutes';
import { mendDecimalCommas } from './commas';
import { applyEdits, type Edit, scanYaml, type YamlNode } from './yaml';

const NEWEST_KNOWN_MINOR = 5;
const HUE_CURVES_MINOR = 5;

export interface AdaptedConfig {
  text: string;
  /** As declared. */
  version: string;
  substitutes: { placeholder: string; transform: NativeTransform }[];
  unavailable: Map<string, TristimError>;
  warnings: string[];
}

function fieldOf(node: YamlNode, key: string): string | undefined {
  return node.children.find((child) => child.key === key)?.scalar;
}

/** Names a transform that the linked OpenColorIO would stop the whole parse at. */
function unparsable(node: YamlNode, isNewer: boolean): string | undefined {
  const type = node.tag?.name;
  if (type === 'TruelightTransform') return 'a Truelight transform';
  if (!isNewer) return undefined;
  const style = fieldOf(node, 'style') ?? '';
  if (type === 'BuiltinTransform' && !hasBuiltin(style)) return `the built-in transform "${style}"`;
  if (type === 'FixedFunctionTransform' && !callNative('hasFixedFunction', { style }))
    return `the fixed function "${style}"`;
  if (type === 'GradingHueCurveTransform' && ocioCatalog().minorVersion < HUE_CURVES_MINOR)
    return 'a hue curve transform';
  return undefined;
}

/**
 * Swaps each such transform for a conversion from a colour space that does not exist. Unlike a missing file, that is a
 * failure which no `a|b` look list can skip.
 */
function placeholdersFor(nodes: readonly YamlNode[], isNewer: boolean, adapted: AdaptedConfig): Edit[] {
  const names = new Map<string, string>();
  return nodes.flatMap((node): Edit[] => {
    const what = unparsable(node, isNewer);
    if (what === undefined || !node.tag) return [];
    const placeholder = names.get(what) ?? `tristim-placeholder-${names.size}-end`;
    if (!names.has(what)) {
      names.set(what, placeholder);
      const substitute = node.tag.name === 'BuiltinTransform' ? substituteFor(fieldOf(node, 'style') ?? '') : undefined;
      if (substitute) adapted.substitutes.push({ placeholder, transform: normalizeTransform(substitute) });
      else
        adapted.unavailable.set(
          placeholder,
          node.tag.name === 'TruelightTransform' ? needsTruelight() : needsNewerOcio(what),
        );
      adapted.warnings.push(
        substitute
          ? `${what} was replaced by equivalent operations`
          : `${what} is not available, and whatever uses it will fail`,
      );
    }
    const direction = fieldOf(node, 'direction')?.toLowerCase() === 'inverse' ? 'inverse' : 'forward';
    return [
      { ...node.tag, text: '!<ColorSpaceTransform>' },
      {
        start: node.start,
        end: node.end,
        text: `{src: ${placeholder}, dst: ${placeholder}-too, direction: ${direction}}`,
      },
    ];
  });
}

/** Rewrites a config's text so that the linked OpenColorIO loads it and reads it as its author meant. */
export async function adaptConfig(
  text: string,
  label: string,
  signal: AbortSignal | undefined,
): Promise<AdaptedConfig> {
  const declared = /^(["']?ocio_profile_version["']?[ \t]*:[ \t]*["']?)((\d+)(?:[.,](\d+))?)/m.exec(text);
  if (!declared)
    throw createError('ERR_CONFIG', `${label} is not an OpenColorIO config: it has no ocio_profile_version`);
  const [major, minor] = [Number(declared[3]), Number(declared[4] ?? 0)];
  const { minorVersion } = ocioCatalog();
  const version = `${major}.${minor}`;
  if (major > 2 || minor > Math.max(minorVersion, NEWEST_KNOWN_MINOR)) {
    throw createError(
      'ERR_CONFIG',
      `${label} has profile version ${version}, and the newest that tristim knows is 2.${Math.max(minorVersion, NEWEST_KNOWN_MINOR)}`,
    );
  }

  const adapted: AdaptedConfig = { text, version, substitutes: [], unavailable: new Map(), warnings: [] };
  const isNewer = major === 2 && minor > minorVersion;
  if (!isNewer && !/TruelightTransform|\d,\d/.test(text)) return adapted;

  const start = declared.index + declared[1]!.length;
  const versionEdit = {
    start,
    end: start + declared[2]!.length,
    text: isNewer ? `2.${minorVersion}` : declared[2]!.replace(',', '.'),
  };
  if (isNewer)
    adapted.warnings.push(
      `profile version ${version} is read as 2.${minorVersion}, the version of the linked OpenColorIO`,
    );
  const nodes = await scanYaml(text, signal);
  const commas = mendDecimalCommas(text, nodes, label);
  for (const edit of commas)
    adapted.warnings.push(
      `line ${lineAt(text, edit.start)}: ${text.slice(edit.start, edit.end)} is read as ${edit.text}`,
    );
  return { ...adapted, text: applyEdits(text, [versionEdit, ...placeholdersFor(nodes, isNewer, adapted), ...commas]) };
}
