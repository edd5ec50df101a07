import type { Image } from '../core/image';
import { warn } from '../core/task';
import type { Transform } from '../transform';
import type { Source } from './input-space';
import type { DomainCheck } from './lut-domain';
import type { GradeOptions } from './options';
import { Recipe } from './recipe';
import { converted, labelOfChart, Reference } from './reference';
import type { Steps } from './steps';

/** The transforms for one input, ready to run on what reading gives. */
export interface Grade {
  transforms: Transform[];
  domainCheck?: DomainCheck;
  /** The index of the match, if it is to be regrained. */
  regrainAt?: number;
}

/** The colours of something whose parts all get one match. They are loaded once. */
export interface SharedSample {
  owner: { name: string };
  load: () => Promise<Image>;
}

/** What one call shares between all of its inputs. */
export class Grader<Options extends GradeOptions = GradeOptions> {
  #reference: Promise<Reference> | undefined;
  readonly #sharedMatches = new Map<object, Promise<Transform[]>>();

  private constructor(
    readonly options: Options,
    readonly recipe: Recipe,
  ) {}

  /** Each distinct warning is given once, however many inputs bring it up. */
  static async create<Options extends GradeOptions>(given: Options): Promise<Grader<Options>> {
    const said = new Set<string>();
    const onWarning = (message: string): void => {
      if (!said.has(message)) warn(given, message);
      said.add(message);
    };
    // A chart's values stand in for a reference, so that all that follows can treat the two alike.
    const asMatch = given.chart === undefined ? {} : { match: labelOfChart(given), cards: true };
    const options = { ...given, ...asMatch, onWarning };
    return new Grader(options, await Recipe.read(options));
  }

  /** Returns undefined if there is no match. */
  async reference(): Promise<Reference | undefined> {
    return this.options.match === undefined
      ? undefined
      : (this.#reference ??= Reference.open(this.options, this.recipe));
  }

  async #fit(source: Source, { development }: Steps, image: Image | undefined): Promise<Transform[]> {
    const reference = await this.reference();
    if (!reference || !image) return [];
    return reference.fit(source, development.working, await converted(image, development.steps, this.recipe));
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
    const before = [...development.steps, ...match, ...recipe.cdl.forInput(source.path)];
    return {
      // The match stands between the steps to its colour space and their inverses.
      ...(this.options.regrain && { regrainAt: development.steps.length + (match.length - 1) / 2 }),
      transforms: [...before, ...luts, ...recipe.saved, ...steps.conversion, ...steps.returning],
      domainCheck: warning === undefined ? undefined : { range: [before.length, before.length + luts.length], warning },
    };
  }
}
