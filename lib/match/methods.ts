import { depthOf, isGray } from '../core/image';
import type { Fitter, Side } from './fitter';
import type { MatchMethod } from './options';
import { intoLab, intoLogOpponents, intoLuma, NEUTRAL, outOfLab, outOfLogOpponents } from './spaces';

/** Below these, a channel's spread is rounding noise, which a gain would turn into colour. */
const LEAST_LOG_DEVIATION = 1e-6;
const LEAST_LAB_DEVIATION = 1e-3 / 255;

type Method = (fitter: Fitter) => Promise<void>;

const mkl: Method = (fitter) => fitter.matchCovariance();
const mvgd: Method = (fitter) => fitter.matchPairs();

function betweenHistogramMatches(step: Method): Method {
  return async (fitter) => {
    await fitter.matchRanks();
    await step(fitter);
    await fitter.matchRanks();
  };
}

async function inLab(fitter: Fitter, step: () => Promise<void>): Promise<void> {
  fitter.convert(intoLab(), intoLab());
  await step();
  fitter.convert(outOfLab());
}

export const METHODS: Readonly<Record<MatchMethod, Method>> = {
  mkl,
  mvgd,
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

/** What every method becomes when either picture has no colour. */
export async function matchGrays(fitter: Fitter): Promise<void> {
  const lumaOf = ({ image }: Side): ReturnType<typeof intoLuma> => (isGray(image) ? [] : intoLuma());
  fitter.convert(lumaOf(fitter.source), lumaOf(fitter.reference));
  await fitter.matchRanks({ gray: true });
}
