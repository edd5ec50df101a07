import { checkBoolean } from '../core/check';
import { convertImage } from '../core/convert';
import { isTristimError } from '../core/errors';
import { type Channels, checkImage, hasAlpha, type Image, type ImageInput, isGray, withColorOf } from '../core/image';
import { runJob } from '../core/job';
import { checkMask } from '../core/mask';
import { prepareOutput } from '../core/output';
import { beginTask, subtask, type TaskOptions, throwIfAborted, warn, type WarningOptions } from '../core/task';
import type { Transform } from '../transform/types';
import { type Chain, programOf, transformOf } from './chain';
import { Fitter } from './fitter';
import { matchGrays, METHODS } from './methods';
import { warnIfNoisy } from './noise';
import { checkSettings, type FitMatchOptions, type MatchColorsOptions } from './options';
import { smoothChain } from './smooth';
import { intoLuma } from './spaces';

const NO_CHANGE: Chain = [];
const NOISE_ADVICE = 'the source has far less contrast than the reference, so lower the strength or try regrain';

/**
 * Returns which image is fully transparent, if either is. Unlike a mask that selects nothing, that is not the caller's
 * mistake.
 */
async function blankSide(fitter: Fitter, { signal }: TaskOptions): Promise<string | undefined> {
  for (const name of ['source', 'reference'] as const) {
    const { image, mask } = fitter[name];
    if (!mask && hasAlpha(image) && (await runJob('measureMoments', { image }, { signal })).count === 0) return name;
  }
  return undefined;
}

async function fitChain(source: Image, reference: Image, options: FitMatchOptions, tabulate: boolean): Promise<Chain> {
  const settings = checkSettings(options);
  const fitter = new Fitter(
    { image: source, mask: checkMask('sourceMask', options.sourceMask, source) },
    { image: reference, mask: checkMask('referenceMask', options.referenceMask, reference) },
    settings,
    { ...options, ...subtask(options, 0, settings.smooth ? 0.7 : 1), tabulate: tabulate && !settings.smooth },
  );
  const gray = isGray(source) || isGray(reference);
  if (gray && (settings.method !== 'hm' || isGray(source) !== isGray(reference)))
    warn(options, `the ${isGray(source) ? 'source' : 'reference'} is grey, so only brightness is matched, by hm`);
  try {
    await (gray ? matchGrays : METHODS[settings.method])(fitter);
  } catch (error) {
    const blank = isTristimError(error) && error.code === 'ERR_NO_PIXELS' && (await blankSide(fitter, options));
    if (!blank) throw error;
    warn(options, `the ${blank} has no visible pixel, so nothing is matched`);
    return NO_CHANGE;
  }
  // Even at zero strength, some steps would still clip.
  if (settings.strength === 0) return NO_CHANGE;
  const isSmooth = !gray && ['mkl', 'mvgd'].includes(settings.method);
  if (!settings.smooth || isSmooth) return fitter.chain;
  const smooth = await smoothChain(fitter.chain, fitter.source, settings.seed, subtask(options, 0.7, 1));
  return gray ? [...smooth, ...intoLuma()] : smooth;
}

/** With `regrain`, the caller will restore the source's noise, so no warning about noise is needed. */
export async function fitTransform(source: Image, reference: Image, options: MatchColorsOptions): Promise<Transform> {
  const chain = await fitChain(source, reference, options, true);
  if (!options.regrain) await warnIfNoisy(source, await programOf(chain, options), NOISE_ADVICE, options);
  return transformOf(chain, options);
}

/**
 * Fits a transform that matches the colours of `source` to `reference` (colour transfer). Values are matched as they
 * are encoded, and the two Lab methods assume sRGB. If either image is grey, only brightness is matched, with a
 * warning. It also warns if the match multiplies the source's noise by eight or more.
 *
 * When a histogram or quantile method runs on floats, the transform holds LUTs that resolve differences of about 1e-6.
 * With a high dynamic range reference, these can take 10 MB as JSON.
 *
 * @see Pitié and Kokaram, "The linear Monge-Kantorovitch linear colour mapping for example-based colour transfer", CVMP 2007.
 * @example
 * const look = await fitMatch(frame, reference, { method: 'hm-mkl-hm' });
 * await writeFile('look.clf', await exportTransform(look, 'clf'));
 */
export async function fitMatch(
  source: ImageInput,
  reference: ImageInput,
  options: FitMatchOptions = {},
): Promise<Transform> {
  beginTask(options);
  if ((options as MatchColorsOptions).regrain)
    warn(options, 'regrain cannot be stored in a transform, so it is ignored; matchColors applies it');
  const images = [checkImage('source', source), checkImage('reference', reference)] as const;
  const transform = await fitTransform(...images, { ...options, regrain: false });
  throwIfAborted(options.signal);
  options.onProgress?.(1);
  return transform;
}

function profileFor(out: Image, owner: Image): Uint8Array | undefined {
  return isGray(out) === isGray(owner) ? owner.icc : undefined;
}

/** The result has the reference's values, so it gets the reference's profile. */
function matchedProfile(out: Image, source: Image, reference: Image, options: WarningOptions): Uint8Array | undefined {
  const icc = profileFor(out, reference);
  if (source.icc && !(icc && Buffer.compare(icc, source.icc) === 0))
    warn(
      options,
      `the reference lacks the source's ICC profile, so the result has ${icc ? "the reference's" : 'none'}`,
    );
  return icc;
}

/** Returns the matched image and the chain that made it. The chain can become a transform only with `tabulate`. */
export async function fitAndApply(
  source: Image,
  reference: Image,
  options: MatchColorsOptions,
  tabulate: boolean,
): Promise<{ image: Image; chain: Chain }> {
  const regrain = checkBoolean('regrain', options.regrain ?? false);
  const grayChannels = hasAlpha(source) ? 2 : 1;
  const channels: Channels = isGray(reference) ? grayChannels : source.channels;
  const out = prepareOutput(source, options, { channels });
  // If the result is grey, the gradients to restore are those of the source in grey.
  const image =
    regrain && channels !== source.channels
      ? await convertImage(source, { channels, depth: 'float32', signal: options.signal })
      : source;
  const chain = await fitChain(image, reference, { ...options, ...subtask(options, 0, 0.5) }, tabulate);
  const program = await programOf(chain, options);
  if (!regrain) await warnIfNoisy(image, program, NOISE_ADVICE, options);
  await runJob(regrain ? 'applyWithRegrain' : 'applyOnce', { program, image, out }, subtask(options, 0.5, 1));
  const isNearerSource = chain === NO_CHANGE || (options.strength ?? 1) < 0.5;
  const icc = isNearerSource ? profileFor(out, source) : matchedProfile(out, source, reference, options);
  const { colorSpace } = isNearerSource ? source : reference;
  return { image: withColorOf({ channels, icc, colorSpace }, out), chain };
}

/**
 * Matches the colours of `source` to `reference`, by any method of {@link fitMatch}, and returns the new image.
 *
 * Alpha is copied. Float results are not clipped, except by the two Lab methods. If either image is grey, so is the
 * result. The result gets the reference's `icc` and `colorSpace`, unless `strength` is under 0.5.
 *
 * @example
 * const graded = await matchColors(await readImage('shot.jpg'), await readImage('reference.png'));
 */
export async function matchColors(
  source: ImageInput,
  reference: ImageInput,
  options: MatchColorsOptions = {},
): Promise<Image> {
  beginTask(options);
  return (await fitAndApply(checkImage('source', source), checkImage('reference', reference), options, false)).image;
}
