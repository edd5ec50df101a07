import type { Image } from '../core/image';
import { warn } from '../core/task';
import type { Transform } from '../transform';
import { exposureSteps } from './exposure';
import type { Source } from './input-space';
import type { DomainCheck } from './lut-domain';
import type { GradeOptions } from './options';
import { Recipe } from './recipe';
import { applyToFloats, labelOfChart, Reference } from './reference';
import type { Steps } from './step-types';

/** The transforms for one input, ready to run on the decoded image. */
export interface Grade {
  transforms: Transform[];
  domainCheck?: DomainCheck;
  /** The index of the match, if it is to be regrained. */
  regrainAt?: number;
}

/** A sample of colours from a sequence, whose frames all get the same match. It is loaded once. */
export interface SharedSample {
  owner: { name: string };
  load: () => Promise<Image>;
}

/** Holds what all inputs of one call share: the options, the recipe and the reference. */
export class Grader<Options extends GradeOptions = GradeOptions> {
  #reference: Promise<Reference> | undefined;
  readonly #sharedMatches = new Map<object, Promise<Transform[]>>();

  private constructor(
    readonly options: Options,
    readonly recipe: Recipe,
  ) {}

  /** Creates a grader that gives each distinct warning only once, however many inputs cause it. */
  static async create<Options extends GradeOptions>(given: Options): Promise<Grader<Options>> {
    const said = new Set<string>();
    const onWarning = (message: string): void => {
      if (!said.has(message)) warn(given, message);
      said.add(message);
    };
    // A chart's values take the place of a reference, so that later code can treat the two alike.
    const asMatch = given.chart === undefined ? {} : { match: labelOfChart(given), cards: true };
    const options = { ...given, ...asMatch, onWarning };
    return new Grader(options, await Recipe.read(options));
  }

  /** Opens the reference, or returns undefined if the grade has no match. */
  async reference(): Promise<Reference | undefined> {
    return this.options.match === undefined
      ? undefined
      : (this.#reference ??= Reference.open(this.options, this.recipe));
  }

  async #fit(source: Source, { development }: Steps, image: Image | undefined): Promise<Transform[]> {
    const reference = await this.reference();
    if (!reference || !image) return [];
    return reference.fit(source, development.working, await applyToFloats(image, development.steps, this.recipe));
  }

  #fitShared(source: Source, steps: Steps, { owner, load }: SharedSample): Promise<Transform[]> {
    if (!this.#sharedMatches.has(owner))
      this.#sharedMatches.set(
        owner,
        load().then((image) => this.#fit({ ...source, label: owner.name }, steps, image)),
      );
    return this.#sharedMatches.get(owner)!;
  }

  /** Fits the match, if there is one, and lists all transforms in order. `colors` are needed only for a match. */
  async complete(source: Source, steps: Steps, colors: Image | SharedSample | undefined): Promise<Grade> {
    const { recipe } = this;
    const { development, luts, domainWarning: warning } = steps;
    const match = await (colors && 'owner' in colors
      ? this.#fitShared(source, steps, colors)
      : this.#fit(source, steps, colors));
    const exposure = await exposureSteps(development.working, source.color.holdsLight, recipe);
    const before = [...development.steps, ...match, ...exposure, ...recipe.cdl.forInput(source.path)];
    return {
      // The match lies midway between the steps to its colour space and their inverses.
      ...(this.options.regrain && { regrainAt: development.steps.length + (match.length - 1) / 2 }),
      transforms: [...before, ...luts, ...recipe.saved, ...steps.conversion, ...steps.returning],
      domainCheck: warning === undefined ? undefined : { range: [before.length, before.length + luts.length], warning },
    };
  }
}
