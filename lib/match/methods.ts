import { depthOf, isGray } from '../core/image';
import type { Transform } from '../transform/types';
import type { Fitter, LinearMap, MaskedImage } from './fitter';
import type { MatchMethod } from './options';
import { intoLab, intoLogOpponents, intoLuma, NEUTRAL, outOfLab, outOfLogOpponents } from './spaces';

/** Below these, a channel's spread is rounding noise, which a gain would turn into colour. */
const LEAST_LOG_DEVIATION = 1e-6;
const LEAST_LAB_DEVIATION = 1e-3 / 255;
/** Below this, a row of a matrix is rounding noise. */
const LEAST_GAIN = 1e-12;

type Method = (fitter: Fitter) => Promise<void>;
type Solve = (fitter: Fitter) => Promise<LinearMap>;

const mkl: Solve = (fitter) => fitter.solveCovariance();
const mvgd: Solve = (fitter) => fitter.solvePairs();

/**
 * Normalises a map whose result will only be ranked. Ranks do not depend on a channel's scale or offset, so each row is
 * scaled to sum to 1 in size and the offset is dropped. That keeps the most precision.
 */
function forRanking({ matrix }: LinearMap): Transform {
  const rows = [0, 3, 6].map((start) => matrix.slice(start, start + 3));
  return {
    type: 'matrix',
    matrix: rows.flatMap((row) => {
      const size = row.reduce((sum, entry) => sum + Math.abs(entry), 0);
      return row.map((entry) => (size > LEAST_GAIN ? entry / size : 0));
    }),
  };
}

function betweenHistogramMatches(solve: Solve): Method {
  return async (fitter) => {
    await fitter.matchRanks();
    fitter.convert([forRanking(await solve(fitter))]);
    await fitter.matchRanks();
  };
}

async function inLab(fitter: Fitter, step: () => Promise<void>): Promise<void> {
  fitter.convert(intoLab(), intoLab());
  await step();
  fitter.convert(outOfLab());
}

export const METHODS: Readonly<Record<MatchMethod, Method>> = {
  mkl: async (fitter) => fitter.addLinearMap(await mkl(fitter)),
  mvgd: async (fitter) => fitter.addLinearMap(await mvgd(fitter)),
  async reinhard(fitter) {
    fitter.convert(intoLogOpponents(depthOf(fitter.source.image)), intoLogOpponents(depthOf(fitter.reference.image)));
    await fitter.matchDeviations(LEAST_LOG_DEVIATION);
    fitter.convert(outOfLogOpponents());
  },
  hm: (fitter) => fitter.matchRanks(),
  'hm-mkl-hm': (fitter) => fitter.inSteps(betweenHistogramMatches(mkl), betweenHistogramMatches(mvgd)),
  'hm-mvgd-hm': (fitter) => fitter.inSteps(betweenHistogramMatches(mvgd), betweenHistogramMatches(mvgd)),
  'lab-mean-std': (fitter) => inLab(fitter, () => fitter.matchDeviations(LEAST_LAB_DEVIATION)),
  'lab-ab-quantile': (fitter) =>
    inLab(fitter, () => fitter.matchRanks({ knots: fitter.settings.knots ?? 257, neutral: NEUTRAL })),
  'rgb-quantile': (fitter) => fitter.matchRanks({ knots: fitter.settings.knots ?? 1025 }),
  idt: (fitter) => fitter.matchDistribution(),
};

/** Matches only brightness. Every method falls back to this when either picture is grey. */
export async function matchGrays(fitter: Fitter): Promise<void> {
  const lumaOf = ({ image }: MaskedImage): ReturnType<typeof intoLuma> => (isGray(image) ? [] : intoLuma());
  fitter.convert(lumaOf(fitter.source), lumaOf(fitter.reference));
  await fitter.matchRanks({ gray: true });
}
