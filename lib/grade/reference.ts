// Opens the reference of a match, and chooses the colour space that the match is fitted in.
import { depthOf, type Image } from '../core/image';
import { warn } from '../core/task';
import { openImage } from '../io/probe';
import { decodeOpened } from '../io/read';
import { REC709_VIDEO, SRGB } from '../space/catalog';
import { isHdr, isSameSpace, labelOf, isWiderThanSrgb } from '../space/description';
import { convertProfile } from '../space/images';
import { colorOfImage } from '../space/reading';
import { applyTransform, type Transform } from '../transform';
import { srgbCurve } from '../transform/conversions';
import { invertSteps, toneMapToSrgb } from '../transform/spaces/formulas';
import { type ColorTags, isVideoName, REC709_TAGS } from '../video/codecs';
import { sampleSheet } from '../video/sample';
import { openSource } from '../video/source';
import { tagsOf } from '../video/tags';
import { develop, developedBy, type Development, undeveloped } from './develop';
import { decideSpace, type InputSpace, type Source } from './input-space';
import { createChartMatcher, createMatcher, framesToMatch, type Matcher } from './matcher';
import type { GradeOptions } from './options';
import { EXTENDED_SRGB, placeInConfig } from './placement';
import type { Recipe } from './recipe';
import { isEncoded, openMemoryImage, sourceOfFile, sourceOfVideo } from './sources';

interface OpenedReference {
  source: Source;
  /** It is absent for a chart's values, which need no picture. */
  load?: (icc: 'convert' | 'keep') => Promise<Image>;
  /** The tags of a video that has been matched to this reference. */
  videoTags: ColorTags;
}

const CHART_SPACE: InputSpace = { basis: 'tags', description: EXTENDED_SRGB, reason: "a chart's values" };

export function labelOfChart({ chart }: GradeOptions): string {
  return typeof chart === 'string' ? chart : "the chart's values";
}

async function openReference(options: GradeOptions): Promise<OpenedReference> {
  const { signal, onWarning } = options;
  const task = { signal, onWarning };
  const match = options.match!;
  if (options.chart !== undefined)
    return {
      source: { label: labelOfChart(options), color: colorOfImage(SRGB.name, undefined) },
      videoTags: REC709_TAGS,
    };
  if (!isEncoded(match)) {
    const { image, source } = await openMemoryImage('reference', match, task);
    const load = async (icc: string): Promise<Image> =>
      icc === 'convert' ? convertProfile(image, depthOf(image), task) : image;
    return { source, load, videoTags: REC709_TAGS };
  }
  if (typeof match === 'string' && isVideoName(match)) {
    const video = await openSource(match, task, true);
    return {
      source: sourceOfVideo(video),
      load: () => sampleSheet(video, framesToMatch(options), task),
      videoTags: tagsOf(video.info),
    };
  }
  const opened = await openImage(match, task);
  return {
    source: sourceOfFile(opened, 'the reference'),
    load: (icc) => decodeOpened(opened, { ...task, icc }),
    videoTags: REC709_TAGS,
  };
}

export async function applyToFloats(image: Image, transforms: Transform[], recipe: Recipe): Promise<Image> {
  if (transforms.length === 0) return image;
  return applyTransform(image, transforms, { ...(await recipe.optionsFor(transforms)), depth: 'float32' });
}

/** Under a config, an untagged picture may be assumed to be in a space that has a name and no description. */
function isTakenForSrgb({ color }: Source, { basis, description }: InputSpace): boolean {
  return description ? isSameSpace(description, SRGB) : basis === 'assumed' && !color.holdsLight;
}

export class Reference {
  /** The matchers for the reference's developed values (true) and for its stored values (false). */
  readonly #matchers = new Map<boolean, Promise<Matcher>>();

  private constructor(
    private readonly opened: OpenedReference,
    private readonly own: InputSpace,
    private readonly options: GradeOptions,
    private readonly recipe: Recipe,
  ) {}

  /** Reads the reference immediately, so that an error in it is reported once and not for each input. */
  static async open(options: GradeOptions, recipe: Recipe): Promise<Reference> {
    if (options.matchFrom !== undefined) (await recipe.config()).colorSpace(options.matchFrom);
    const opened = await openReference(options);
    opened.source.flag = '--match-from';
    const reference = new Reference(
      opened,
      opened.load ? await decideSpace(opened.source, options.matchFrom, recipe) : CHART_SPACE,
      options,
      recipe,
    );
    await reference.#matcher(options.from === undefined);
    return reference;
  }

  get label(): string {
    return this.opened.source.label;
  }

  get videoTags(): ColorTags {
    return this.opened.videoTags;
  }

  /** Returns true if a video is matched to the reference's values as they are, with no conversion there and back. */
  get sharesSpaceWithVideo(): boolean {
    if (this.own === CHART_SPACE || this.own.basis === 'option' || this.opened.source.color.holdsLight) return false;
    const { to, display, view } = this.options;
    return (to ?? display ?? view) === undefined;
  }

  get #isHdr(): boolean {
    return this.own.basis === 'tags' && isHdr(this.own.description) && !this.opened.source.color.holdsLight;
  }

  get #development(): Development {
    const { own } = this;
    return this.#isHdr ? developedBy(toneMapToSrgb(own.description!), own, false) : develop(this.opened.source, own);
  }

  /**
   * The steps to apply before looking for a chart. Charts are found and fitted in encoded values, but an EXR is linear.
   */
  get #chartEncoding(): Transform[] {
    return this.options.cards && this.opened.source.color.holdsLight ? [srgbCurve('inverse')] : [];
  }

  #matcher(wantsDeveloped: boolean): Promise<Matcher> {
    const { icc, steps } = wantsDeveloped ? this.#development : undeveloped(this.own);
    const isDeveloped = icc === 'convert' || steps.length > 0;
    const create = async (): Promise<Matcher> => {
      if (!this.opened.load) return createChartMatcher(this.options);
      const image = await applyToFloats(await this.opened.load(icc), [...steps, ...this.#chartEncoding], this.recipe);
      return createMatcher(image, this.label, this.options);
    };
    if (!this.#matchers.has(isDeveloped)) this.#matchers.set(isDeveloped, create());
    return this.#matchers.get(isDeveloped)!;
  }

  /** Returns the space of the developed reference. For a picture, a Rec.709 video reference counts as sRGB. */
  #spaceFor(source: Source): InputSpace {
    const { working } = this.#development;
    const isOrdinaryVideo = this.opened.source.isVideo && isSameSpace(working.description, REC709_VIDEO);
    return isOrdinaryVideo && !source.isVideo ? { ...working, basis: 'tags', description: SRGB } : working;
  }

  /** Returns true if the input must be converted before its values can be matched to the developed reference's. */
  #needsConversion(source: Source, working: InputSpace): boolean {
    const { own } = this;
    const { holdsLight } = this.opened.source.color;
    const { from } = this.options;
    if (own === CHART_SPACE) return !isTakenForSrgb(source, working);
    if (own.basis === 'option' || holdsLight !== source.color.holdsLight) return true;
    if (from !== undefined && !(holdsLight && own.basis === 'tags')) {
      if (from !== (own.name ?? labelOf(own.description!)))
        warn(this.options, `${this.label} is taken to be ${from} too; --match-from names its colour space`);
      return false;
    }
    const theirs = this.#spaceFor(source);
    if (isSameSpace(theirs.description, working.description)) return false;
    if (holdsLight) return theirs.name === undefined || theirs.name !== working.name;
    return [theirs, working].some(({ description }) => isHdr(description) || isWiderThanSrgb(description));
  }

  /**
   * Chooses where the match is fitted. It returns whether to develop the reference, and the space to convert the input
   * to, if any.
   */
  #chooseMatchSpace(source: Source, working: InputSpace): { isDeveloped: boolean; space?: InputSpace } {
    const { own } = this;
    const { from } = this.options;
    // The video takes on the reference's encoding along with its values.
    if (source.isVideo && from === undefined && this.sharesSpaceWithVideo)
      return { isDeveloped: !this.opened.source.isVideo };
    if (this.#isHdr && isHdr(working.description))
      return { isDeveloped: false, space: isSameSpace(own.description, working.description) ? undefined : own };
    if (this.#needsConversion(source, working)) return { isDeveloped: true, space: this.#spaceFor(source) };
    // `--from` overrides the reference's tags as well as the input's.
    return { isDeveloped: from === undefined };
  }

  async #stepsTo(space: InputSpace, source: Source, working: InputSpace): Promise<Transform[]> {
    const from = await placeInConfig(source, working, this.recipe);
    const to = await placeInConfig(this.opened.source, space, this.recipe);
    return [...from.bridge, { type: 'colorSpace', src: from.name, dst: to.name }, ...invertSteps(to.bridge)];
  }

  /** Fits the match in the reference's colour space, and returns it with the steps there and back. */
  async fit(source: Source, working: InputSpace, image: Image): Promise<Transform[]> {
    const { isDeveloped, space } = this.#chooseMatchSpace(source, working);
    const there = [...(space ? await this.#stepsTo(space, source, working) : []), ...this.#chartEncoding];
    const matcher = await this.#matcher(isDeveloped);
    return [
      ...there,
      await matcher(await applyToFloats(image, there, this.recipe), source.label),
      ...invertSteps(there),
    ];
  }
}
