// Decides when PQ or HLG is tone-mapped.
import { type ColorDescription, isHdr, isSdrEncoded } from '../space/description';
import { createProcessor, type Transform } from '../transform';
import { endOf } from '../transform/ends';
import { identifyEnd } from '../transform/spaces/carry';
import { toneMapToSrgb } from '../transform/spaces/formulas';
import type { InputSpace, Source } from './input-space';
import { placeInConfig } from './placement';
import type { Recipe, Target } from './recipe';

/** The signal for a grey of about 500 nits. */
const HIGHLIGHT = { pq: 0.68, hlg: 0.9 };

/**
 * Returns the steps that take an HDR input to sRGB, or undefined if it needs none. It needs them on the way to an SDR
 * space or view, unless the view rolls highlights off by itself.
 *
 * @param space - The input's colour space.
 * @param target - The destination, or `'viewing'` for a picture whose options name none.
 */
export async function toneMappingFor(
  source: Source,
  input: InputSpace,
  space: ColorDescription | undefined,
  target: Target | 'viewing' | undefined,
  recipe: Recipe,
): Promise<Transform[] | undefined> {
  if (!space || !isHdr(space) || target === undefined) return undefined;
  const hdr = { ...space, peakNits: recipe.options.peak ?? space.peakNits ?? source.color.tagged?.peakNits };
  if (target === 'viewing') return toneMapToSrgb(hdr);

  const config = await recipe.config();
  const { name, bridge } = await placeInConfig(source, input, recipe);
  const direct = [...bridge, await recipe.conversion(name, target)];
  const processor = await createProcessor(direct, { ...recipe.surroundings, config });
  const end = endOf(direct, config)!;
  const result = await identifyEnd(end, config, recipe.surroundings);
  const isSdr = result
    ? isSdrEncoded(result)
    : end.view !== undefined || config.findColorSpace(end.name)?.encoding === 'sdr-video';
  const highlight = HIGHLIGHT[space.colorimetry!.transfer as 'pq' | 'hlg'];
  const clips = processor.applyColor([highlight, highlight, highlight])[1]! > 0.999;
  return isSdr && clips ? toneMapToSrgb(hdr, result?.colorimetry?.primaries) : undefined;
}
