import { createError, type TristimError } from '../../core/errors';

const LONGEST_REASON = 400;

/** Rewrites an OpenColorIO error with the user's own file name and the right error code. */
export function explainLoadFailure(
  error: TristimError,
  names: ReadonlyMap<string, string>,
  missing: ReadonlyMap<string, TristimError>,
): TristimError {
  for (const [standIn, reason] of missing) if (error.message.includes(standIn)) return reason;
  // One path may be the start of another.
  const longestFirst = [...names].sort(([a], [b]) => b.length - a.length);
  const message = longestFirst.reduce((text, [path, name]) => text.replaceAll(path, () => name), error.message).trim();
  if (/specify a valid cccid/.test(message)) {
    const file = [...names.values()].findLast((name) => /\.(ccc|cdl)$/i.test(name)) ?? 'the collection';
    return createError(
      'ERR_TRANSFORM',
      `${file}: cccId must be the id, or the index from 0, of one of its corrections (--cdl takes the first)`,
    );
  }
  const [, src, places] =
    /file reference '(.*?)' could not be located\. The following attempts were made: ([^]*)\./.exec(message) ?? [];
  if (places !== undefined)
    return createError(error.code, `${src!}: no such file; looked for ${places.replaceAll("' : '", "', '")}`);
  const [, path, details] = /The specified transform file '(.*?)' could not be loaded\.\s*([^]*)/.exec(message) ?? [];
  // The addon's own checks of a LUT's content do not know which file it came from.
  if (error.code === 'ERR_LUT_PARSE') return createError(error.code, `${[...names.values()].join(' or ')}: ${message}`);
  if (path === undefined || details === undefined) return createError(error.code, message.replace(/\s+/g, ' '));

  const line = /\bline\W{1,6}(\d+)/i.exec(details)?.[1];
  const reason = details
    .replace(/All formats have been tried[^]*?(?:errors?:|$)/, '')
    .replace(/\s+/g, ' ')
    .trim()
    .slice(0, LONGEST_REASON);
  const place = line === undefined ? path : `${path}:${line}`;
  return createError(
    'ERR_LUT_PARSE',
    `${place}: ${reason === '' ? 'not in any LUT format that OpenColorIO reads' : reason}`,
  );
}
