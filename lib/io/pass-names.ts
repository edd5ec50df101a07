// Classifies render passes by name. Renderers store much data in channels named R, G and B, so the name is the only
// clue.

/** A layer's name in pieces. `ViewLayer.Depth.left` has the scope `ViewLayer`, the pass `Depth` and the view `left`. */
export interface PassName {
  scope: string;
  pass: string;
  /** It is empty in a file that has no views. */
  view: string;
}

/** Any of these words in a name marks it as data. They are listed in the singular. */
const DATA_WORDS = new Set(
  `depth zdepth mist normal position velocity vector motionvector smartvector disparity uv uvw stmap
  id objectid materialid matid mtlid renderid index mask matte multimatte puzzlematte coverage opacity
  ao occlusion curvature roughness glossiness metalness metallic ior tangent facingratio displacement
  variance var mse cputime raycount samplecount samplerate samplerinfo wirecolor noiselevel defocusamount
  pref nref pworld nworld`.split(/\s+/),
);

/** These mark data only as a whole name, apart from the words of {@link QUALIFIERS}. */
const DATA_NAMES = new Set(
  `n nn ng ngn ns nw wn p po pw wp pos wpref wnref z zback zfront zfiltered u v st mv mvec flow opticalflow
  motion motionfore motionback forward backward dpdtime dpdu dpdv dpcameradtime alpha deep aainvdensity`.split(/\s+/),
);
const QUALIFIERS = new Set(
  'world camera cam object obj ref rest volume denoise denoising noice filtered vray rs'.split(' '),
);

/** Light groups are named by the artist, and these other names only look like data. */
const COLOR_NAMES = /^(?:combined|rgba?|beauty)_|matte_?paint|depth_?of_?field/i;

/** Splits `VRayZDepth`, `crypto_object00` and `Denoising Normal` into words, in lower case and without digits. */
function wordsOf(pass: string): string[] {
  const spaced = pass
    .replace(/^VRay/, 'vray ')
    .replace(/(ID|UV)s(?![a-z])/g, '$1')
    .replace(/([a-z])(?=[A-Z])|([A-Z])(?=[A-Z][a-z])/g, '$& ');
  return spaced.toLowerCase().match(/\p{L}+/gu) ?? [];
}

export function isDataName(pass: string): boolean {
  if (COLOR_NAMES.test(pass)) return false;
  if (/crypto/i.test(pass)) return true;
  const words = wordsOf(pass);
  const pairs = words.slice(1).map((word, i) => words[i]! + word);
  if ([...words, ...pairs].some((word) => DATA_WORDS.has(word) || DATA_WORDS.has(word.replace(/s$/, '')))) return true;
  const isQualified = (word: string): boolean => QUALIFIERS.has(word);
  if (DATA_NAMES.has(words.filter((word) => !isQualified(word)).join(''))) return true;
  // Names such as `worldnormals` have nothing to split them by.
  const bare = words.join('').replace(/^(?:world|camera|object|bump)|s$/g, '');
  return words.length === 1 && DATA_WORDS.has(bare);
}

/** Returns true for the name of a beauty pass, which is the finished picture. */
export function isBeautyName(pass: string): boolean {
  return /^(?:combined|rgba?|beauty|ci)$/i.test(pass);
}

/**
 * Returns false for a colour pass that is not premultiplied by the picture's alpha. Those are the background, and
 * Blender's light passes, which are divided by the surface colour.
 */
export function isPremultipliedPass(pass: string): boolean {
  const isBehind = wordsOf(pass).some((word) => ['env', 'environment', 'background', 'bg'].includes(word));
  return !isBehind && !/^(?:(?:Diff|Gloss|Trans)(?:Dir|Ind)|\w+ (?:Direct|Indirect)|Shadow Catcher)$/.test(pass);
}

/**
 * @param prefix - What precedes the last dot of the channels' names. Where it names no pass, the part's name does.
 * @param views - The views that the layer may belong to. The first is the default.
 */
export function splitLayerName(prefix: string, partName: string, views: readonly string[]): PassName {
  const withoutViews = (name: string): string[] =>
    name.split('.').filter((piece) => piece !== '' && !views.includes(piece));
  const view = views.find((name) => prefix.split('.').includes(name)) ?? views[0] ?? '';
  const own = withoutViews(prefix);
  const suffix = [`_${view}`, `-${view}`].find((ending) => view !== '' && partName.endsWith(ending)) ?? '';
  const pieces = own.length > 0 ? own : withoutViews(partName.slice(0, partName.length - suffix.length));
  return { scope: pieces.slice(0, -1).join('.'), pass: pieces.at(-1) ?? '', view };
}

function matchesPattern(pattern: string, name: string): boolean {
  const [first = '', ...rest] = pattern.split('*');
  const last = rest.pop();
  if (last === undefined) return name === first;
  let at = name.startsWith(first) ? first.length : -1;
  for (const piece of rest) at = at < 0 || !name.includes(piece, at) ? -1 : name.indexOf(piece, at) + piece.length;
  return at >= 0 && name.length - last.length >= at && name.endsWith(last);
}

/** Returns true if a pattern matches the layer's whole name or its pass. A pattern may contain `*`. */
export function matchesLayer(patterns: readonly string[] | undefined, layer: { name: string; pass: string }): boolean {
  return (
    patterns?.some((pattern) => matchesPattern(pattern, layer.name) || matchesPattern(pattern, layer.pass)) ?? false
  );
}
