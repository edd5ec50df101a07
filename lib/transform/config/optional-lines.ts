// The embedded config is a valid 2.1 config, which any tool can load. What needs 2.4 is written in its comments:
// tristim enables each line that starts with `#tristim+`, and drops each that ends with `#tristim-`.
import type { NativeTransform } from '../../../typings/transform';
import { ocioCatalog } from '../catalog';
import { substituteFor } from '../substitutes';

const ENABLED_LINE = /^#tristim\+(.*)$/gm;
const DROPPED_LINE = /^.* #tristim-$/gm;
const BUILTIN = /!<BuiltinTransform> \{style: ([^,{}]+)\}/;
const NEEDED_MINOR = 4;

export interface Substitute {
  placeholder: string;
  transform: NativeTransform;
}

/**
 * Enables those lines. They have a known form, so this needs no YAML parser, which would slow the start of every
 * command.
 */
export async function enableOptionalLines(given: string): Promise<{ text: string; substitutes: Substitute[] }> {
  const lines = Array.from(given.matchAll(ENABLED_LINE), (match) => match[1]!);
  if (lines.length === 0) return { text: given, substitutes: [] };
  const kept = given.replace(DROPPED_LINE, '');
  if (ocioCatalog().minorVersion >= NEEDED_MINOR) {
    const text = kept.replace(ENABLED_LINE, '$1').replace(/^(ocio_profile_version: 2\.)[0-3]$/m, `$1${NEEDED_MINOR}`);
    return { text, substitutes: [] };
  }

  const substitutes = new Map<string | undefined, Substitute>();
  for (const style of new Set(lines.map((line) => BUILTIN.exec(line)?.[1]))) {
    const transform = style === undefined ? undefined : await substituteFor(style);
    if (transform) substitutes.set(style, { placeholder: `tristim-optional-${substitutes.size}`, transform });
  }
  const text = kept.replace(ENABLED_LINE, (_match, line: string) => {
    const placeholder = substitutes.get(BUILTIN.exec(line)?.[1])?.placeholder;
    if (placeholder === undefined) return line;
    return line.replace(BUILTIN, `!<ColorSpaceTransform> {src: ${placeholder}, dst: ${placeholder}-too}`);
  });
  return { text, substitutes: [...substitutes.values()] };
}
