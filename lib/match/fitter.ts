import type { NativeColors, NativeMoments } from '../../typings/match';
import { createError } from '../core/errors';
import type { Image } from '../core/image';
import { callNative, runJob } from '../core/job';
import { type Mask, noPixels } from '../core/mask';
import { createPacer, subtask, type TaskOptions, warn, type WarningOptions } from '../core/task';
import { applyMatrix, diagonal, type Matrix3 } from '../space/primaries';
import type { Transform } from '../transform/types';
import { type Chain, type Curves, programOf } from './chain';
import { checkSquareMatrix, deviationsOf, gaussianOf, measureMoments } from './gaussian';
import { lutsOfIdt } from './luts';
import type { Settings } from './options';

export interface MaskedImage {
  image: Image;
  mask: Mask | undefined;
}

/** Maps x to `matrix · (x − from) + to`. */
export interface LinearMap {
  matrix: Matrix3;
  from: number[];
  to: number[];
}

const IDT_SAMPLES = 131072;

/** The options of a fit. `tabulate` also stores curves as tables, which only a transform needs. */
export interface FitterOptions extends TaskOptions, WarningOptions {
  tabulate: boolean;
}

/** Builds a match step by step. Each step is fitted on the source as the steps before it leave it. */
export class Fitter {
  readonly chain: (Transform | Curves)[] = [];
  private readonly referenceChain: (Transform | Curves)[] = [];
  private slopeBeyond = 0;
  private progress = 0;

  constructor(
    readonly source: MaskedImage,
    readonly reference: MaskedImage,
    readonly settings: Settings,
    private readonly options: FitterOptions,
  ) {}

  /** Adds steps that `strength` does not affect, such as a conversion to the space that the next steps work in. */
  convert(source: Transform[], reference: Transform[] = []): void {
    this.chain.push(...source);
    this.referenceChain.push(...reference);
  }

  /**
   * Runs a method that has several steps. Weakening each step would not weaken the whole correctly, so it is fitted at
   * full strength, and then again to the picture that lies `strength` of the way to that result.
   */
  async inSteps(method: (fitter: Fitter) => Promise<void>, pairwise: (fitter: Fitter) => Promise<void>): Promise<void> {
    const { source, settings, options } = this;
    const { strength } = settings;
    if (strength === 1) return method(this);
    const full = new Fitter(
      source,
      this.reference,
      { ...settings, strength: 1 },
      { ...options, ...subtask(options, 0, 0.5), tabulate: false },
    );
    await method(full);

    const partial = new Fitter(
      source,
      source,
      { ...full.settings, solver: undefined },
      { ...options, ...subtask(options, 0.5, 1) },
    );
    const program = callNative('blendProgram', { program: await programOf(full.chain, options), strength });
    partial.referenceChain.push({ program, tables: [] });
    partial.slopeBeyond = 1 - strength;
    await pairwise(partial);
    this.chain.push(...partial.chain);
  }

  /** Adds quantile mapping if `knots` is given, or else histogram matching. */
  async matchRanks({
    knots,
    neutral,
    gray = false,
  }: { knots?: number; neutral?: number; gray?: boolean } = {}): Promise<void> {
    const easing = { strength: this.settings.strength, slopeBeyond: this.slopeBeyond };
    const args = { ...(await this.colors()), ...easing, knots, neutral, gray, tabulate: this.options.tabulate };
    this.chain.push(await runJob('fitCurves', args, this.nextStage()));
  }

  /**
   * Gives each channel the reference's mean and standard deviation. A channel whose deviation is under `leastDeviation`
   * is only shifted.
   */
  async matchDeviations(leastDeviation: number): Promise<void> {
    const [from, to] = await this.moments();
    const wanted = deviationsOf(to);
    const gains = deviationsOf(from).map((own, c) => (own < leastDeviation ? 1 : wanted[c]! / own));
    this.addLinearMap({ matrix: diagonal(gains), from: from.mean, to: to.mean });
  }

  async solveCovariance(): Promise<LinearMap> {
    const [from, to] = await this.moments();
    const { solver } = this.settings;
    const matrix = solver
      ? checkSquareMatrix("the solver's result", await solver(gaussianOf(from), gaussianOf(to)), 3)
      : callNative('solveMkl', { source: from.covariance, reference: to.covariance });
    return { matrix, from: from.mean, to: to.mean };
  }

  /** Fits a linear map by least squares, pairing the pixels at each position. */
  async solvePairs(): Promise<LinearMap> {
    if (this.settings.solver) return this.solveCovariance();
    const sizes = [this.source, this.reference].map(({ image }) => `${image.width}×${image.height}`);
    if (sizes[0] !== sizes[1]) {
      warn(this.options, `mvgd pairs pixels by position, so for sizes ${sizes.join(' and ')} mkl is used instead`);
      return this.solveCovariance();
    }
    const { source, reference, cross } = await runJob('measurePairs', await this.colors(), this.nextStage());
    if (source.count === 0)
      throw createError(
        'ERR_NO_PIXELS',
        'mvgd pairs pixels by position, and no position is visible and unmasked in both images',
      );
    return {
      matrix: callNative('solveMvgd', { source: source.covariance, cross }),
      from: source.mean,
      to: reference.mean,
    };
  }

  async matchDistribution(): Promise<void> {
    const { seed, strength } = this.settings;
    const draw = async (name: 'source' | 'reference'): Promise<Float32Array> => {
      const colors = await runJob(
        'drawColors',
        { ...this[name], count: IDT_SAMPLES, seed },
        { signal: this.options.signal },
      );
      if (colors.length === 0) throw noPixels(name);
      return colors;
    };
    const args = { source: await draw('source'), reference: await draw('reference'), strength, seed };
    const rounds = await runJob('fitIdt', args, this.nextStage());
    this.convert(await lutsOfIdt(rounds, createPacer(this.options.signal)));
  }

  /** Adds a linear map, weakened by `strength`. */
  addLinearMap({ matrix, from, to }: LinearMap): void {
    const { strength } = this.settings;
    this.chain.push({
      type: 'matrix',
      matrix: matrix.map((entry, i) => strength * entry + (i % 4 === 0 ? 1 - strength : 0)),
      offset: applyMatrix(matrix, from).map((moved, c) => strength * (to[c]! - moved)),
    });
  }

  private async colors(): Promise<{ source: NativeColors; reference: NativeColors }> {
    const through = async (side: MaskedImage, chain: Chain): Promise<NativeColors> =>
      chain.length === 0 ? side : { ...side, program: await programOf(chain, this.options) };
    return {
      source: await through(this.source, this.chain),
      reference: await through(this.reference, this.referenceChain),
    };
  }

  private async moments(): Promise<[NativeMoments, NativeMoments]> {
    const { source, reference } = await this.colors();
    return [
      await measureMoments('source', source, this.nextStage()),
      await measureMoments('reference', reference, this.nextStage()),
    ];
  }

  /** Methods differ in their number of passes, so each pass takes a share of the remaining progress. */
  private nextStage(): TaskOptions {
    return subtask(this.options, this.progress, (this.progress += 0.4 * (1 - this.progress)));
  }
}
