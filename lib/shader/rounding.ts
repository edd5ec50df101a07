// Each steep curve magnifies the rounding of those before it, and no two processors round alike. A long chain of them,
// such as an idt match, therefore gives a few colours that differ visibly between a CPU and a GPU.
import type { ShaderPart } from '../../typings/shader';
import { warn, type WarningOptions } from '../core/task';
import type { Transform } from '../transform';
import { normalizeTransform, partsOf } from '../transform/normalize';

const MANY_CURVES = 10;

export function magnifiesRounding(transform: Transform): boolean {
  return partsOf(normalizeTransform(transform)).filter(({ type }) => type === 'lut1d').length >= MANY_CURVES;
}

function countCurves(parts: ShaderPart[]): number {
  return parts.reduce(
    (sum, part) => sum + ('body' in part ? countCurves(part.body) : Number(part.type === 'lut1d')),
    0,
  );
}

export function warnOfRounding(parts: ShaderPart[], options: WarningOptions): void {
  const count = countCurves(parts);
  if (count >= MANY_CURVES)
    warn(
      options,
      `a chain of ${count} curves, as in an idt match, magnifies rounding, so a few colours may differ from the CPU's by several 8-bit codes; fit the match with smooth`,
    );
}
