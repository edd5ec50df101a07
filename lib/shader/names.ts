import { badArgument, checkString } from '../core/check';

/** Words that GLSL or HLSL reserves, and the built-in functions that the code calls or that a caller might choose. */
const RESERVED = new Set(
  `abs active all any asint asm atan atan2 attribute bool break buffer case cast cbuffer ceil centroid clamp class clip
  coherent common compile const continue cos cross default degrees discard distance do dot double else enum exp exp2
  export extern external false filter fixed flat float floatBitsToInt floor for frac fract goto greaterThan
  greaterThanEqual half highp if in inline inout input int interface invariant isnan layout length lerp lessThan line
  linear log log10 log2 long lowp main matrix max mediump min mix mod mul namespace noinline normalize out output
  partition pass patch point pow precise precision public readonly register resource restrict return round sample sampler
  saturate shared short sign sin sizeof smooth sqrt static step string struct subroutine superp switch tan technique
  template texelFetch texture this triangle true typedef uint uniform union unsigned using varying vector void
  volatile while writeonly`.split(/\s+/),
);
/** The names of vector, matrix and texture types, and the prefixes that OpenGL and WebGL keep for themselves. */
const RESERVED_FORMS =
  /^(?:(?:[bdfhiu]?vec|d?mat|float|int|uint|bool|half|double)\d(?:x\d)?$|(?:[iu]?sampler|[iu]?image|[Tt]exture)(?:\dD|Cube)|SamplerState$|(?:web)?gl(?:_|$))/i;

export function checkFunctionName(value: unknown): string {
  const name = checkString('functionName', value);
  if (name.length > 64 || !/^[a-z](?:_?[a-z\d])*$/i.test(name)) {
    const wanted = 'up to 64 letters and digits that start with a letter, with single underscores between them';
    throw badArgument('ERR_INVALID_VALUE', 'functionName', wanted, name);
  }
  if (RESERVED.has(name) || RESERVED_FORMS.test(name))
    throw badArgument('ERR_INVALID_VALUE', 'functionName', 'a name that shading languages do not reserve', name);
  return name;
}
