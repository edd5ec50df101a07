const SPACE_START = '!<ColorSpace>';

function valueOf(key: string, block: string): string | undefined {
  // A key starts a line, or follows the brace or a comma of a one-line space.
  const found = new RegExp(
    `^[ \\t]*${key}:[ \\t]*(.+)$|^[ \\t]*\\{(?:[^{}\\n]*,)?[ \\t]*${key}:[ \\t]*([^,}\\n]+)`,
    'm',
  ).exec(block);
  return (found?.[1] ?? found?.[2])
    ?.replace(/\s#.*/, '')
    .trim()
    .replace(/^(["'])(.*)\1$/, '$2');
}

/** Maps colour spaces to their `interop_id`. It is read from the text, since OpenColorIO before 2.5 drops that key. */
export function readInteropIds(text: string): Map<string, string> {
  const ids = new Map<string, string>();
  if (!text.includes('interop_id')) return ids;
  for (const block of text.split(SPACE_START).slice(1)) {
    const id = valueOf('interop_id', block);
    const name = id && valueOf('name', block);
    if (id && name && /^[\w:.-]+$/.test(id)) ids.set(name, id);
  }
  return ids;
}
