import type { NativeTransform } from '../../../typings/transform';
import { createError, type TristimError } from '../../core/errors';
import { callNative } from '../../core/job';
import { createPacer, type TaskOptions } from '../../core/task';
import { hasBuiltin, needsNewerOcio, needsTruelight, ocioCatalog } from '../catalog';
import { isMirroredSince24, substituteFor, substituteForFunction } from '../substitutes';
import { onTextThread } from '../text-thread';
import { enableOptionalLines, type Substitute } from './optional-lines';
import type { DoubtfulTransform } from './scan';
import { applyEdits, type Edit } from './yaml';

const NEWEST_KNOWN_MINOR = 5;
const HUE_CURVES_MINOR = 5;
const MIRRORED_HDR_MINOR = 4;

export interface AdaptedConfig {
  text: string;
  /** The profile version that the config declares. */
  version: string;
  substitutes: Substitute[];
  unavailable: Map<string, TristimError>;
  warnings: string[];
}

/**
 * Describes a transform that the linked OpenColorIO cannot parse, or would run differently from the release that the
 * config was written for. Returns undefined for any other.
 */
function unsupported({ type, style }: DoubtfulTransform, newerMinor: number | undefined): string | undefined {
  if (type === 'TruelightTransform') return 'a Truelight transform';
  if (newerMinor === undefined) return undefined;
  const missesMirroring = newerMinor >= MIRRORED_HDR_MINOR && ocioCatalog().minorVersion < MIRRORED_HDR_MINOR;
  if (type === 'BuiltinTransform' && (!hasBuiltin(style) || (missesMirroring && isMirroredSince24(style))))
    return `the built-in transform "${style}"`;
  if (type === 'FixedFunctionTransform' && !callNative('hasFixedFunction', { style }))
    return `the fixed function "${style}"`;
  if (type === 'GradingHueCurveTransform' && ocioCatalog().minorVersion < HUE_CURVES_MINOR)
    return 'a hue curve transform';
  return undefined;
}

async function substituteOf({ type, style, params }: DoubtfulTransform): Promise<NativeTransform | undefined> {
  if (type === 'FixedFunctionTransform') return substituteForFunction(style, params);
  return type === 'BuiltinTransform' ? substituteFor(style) : undefined;
}

/** Records what a placeholder stands for: operations that do the same, or else the reason why none can. */
async function addPlaceholder(
  adapted: AdaptedConfig,
  placeholder: string,
  doubtful: DoubtfulTransform,
  what: string,
): Promise<void> {
  const transform = await substituteOf(doubtful);
  if (transform) {
    adapted.substitutes.push({ placeholder, transform });
    adapted.warnings.push(`${what} was replaced by equivalent operations`);
  } else {
    adapted.unavailable.set(
      placeholder,
      doubtful.type === 'TruelightTransform' ? needsTruelight() : needsNewerOcio(what),
    );
    adapted.warnings.push(`${what} is not available, and whatever uses it will fail`);
  }
}

/**
 * Replaces each unsupported transform with a conversion from a colour space that does not exist. Unlike a missing file,
 * that failure cannot be skipped by an `a|b` look list.
 */
async function placeholderEdits(
  doubtful: readonly DoubtfulTransform[],
  newerMinor: number | undefined,
  adapted: AdaptedConfig,
  { signal }: TaskOptions,
): Promise<Edit[]> {
  const pace = createPacer(signal);
  const placeholders = new Map<string, string>();
  const edits: Edit[] = [];
  for (const transform of doubtful) {
    const what = unsupported(transform, newerMinor);
    if (what === undefined) continue;
    const key = `${what} ${transform.params.join()}`;
    const placeholder = placeholders.get(key) ?? `tristim-placeholder-${placeholders.size}-end`;
    if (!placeholders.has(key)) await addPlaceholder(adapted, placeholder, transform, what);
    placeholders.set(key, placeholder);
    const direction = transform.isInverse ? 'inverse' : 'forward';
    edits.push(
      { ...transform.tag, text: '!<ColorSpaceTransform>' },
      { ...transform.body, text: `{src: ${placeholder}, dst: ${placeholder}-too, direction: ${direction}}` },
    );
    await pace();
  }
  return edits;
}

/** Replaces the no-break spaces that text pasted from a web page has in its indentation and after its keys. */
function withoutNoBreakSpaces(text: string): string {
  if (!text.includes('\u00a0')) return text;
  return text.replace(/^[- \u00a0]*(?:\w+:\u00a0)?/gm, (start) => start.replaceAll('\u00a0', ' '));
}

/** Rewrites a config's text so that the linked OpenColorIO loads it and reads it as its author meant. */
export async function adaptConfig(given: string, label: string, task: TaskOptions): Promise<AdaptedConfig> {
  const { text, substitutes } = await enableOptionalLines(withoutNoBreakSpaces(given));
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

  const adapted: AdaptedConfig = { text, version, substitutes, unavailable: new Map(), warnings: [] };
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
  // Even loading the YAML parser would block the event loop.
  const { doubtful, commas, warnings } = await onTextThread('scanConfig', [text, label], task);
  adapted.warnings = adapted.warnings.concat(warnings);
  const placeholders = await placeholderEdits(doubtful, isNewer ? minor : undefined, adapted, task);
  return {
    ...adapted,
    warnings: [...new Set(adapted.warnings)],
    text: applyEdits(text, [versionEdit, ...placeholders, ...commas]),
  };
}
