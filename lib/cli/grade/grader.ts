import type { Image } from '../../core/image';
import { probeImage, readImage } from '../../io';
import { fitMatch } from '../../match';
import { applyTransform, invert, type Transform } from '../../transform';
import { EMBEDDED_CONFIG } from '../../transform/config/load';
import type { Recipe } from '../recipe';
import type { Session } from '../session';
import type { GradeFlags } from './flags';

export interface Source {
  path: string;
  isExr: boolean;
  /** The colour space that a video's tags name. */
  space?: string;
}

/** Decides the transforms for each input. */
export class Grader {
  private constructor(
    readonly flags: GradeFlags,
    readonly recipe: Recipe,
    readonly session: Session,
    private readonly reference: (Source & { image: Image }) | undefined,
  ) {}

  static async create(flags: GradeFlags, recipe: Recipe, session: Session): Promise<Grader> {
    const path = flags.match;
    if (path === undefined) return new Grader(flags, recipe, session, undefined);
    const isExr = (await probeImage(path, session)).format === 'exr';
    return new Grader(flags, recipe, session, { path, isExr, image: await readImage(path, session) });
  }

  private async spaceOf({ path, isExr, space }: Source): Promise<string> {
    return this.flags.from ?? space ?? this.recipe.spaceOf(path, isExr);
  }

  /** A reference of the source's kind is taken to be in its colour space. Between an EXR and a photograph, the match is made in the reference's. */
  private async match(source: Source, image: Image): Promise<Transform[]> {
    const { reference, recipe } = this;
    if (!reference) return [];
    const options = { ...this.session, method: this.flags.method, strength: this.flags.strength };
    if (reference.isExr === source.isExr) return [await fitMatch(image, reference.image, options)];

    const there: Transform = {
      type: 'colorSpace',
      src: await this.spaceOf(source),
      dst: await recipe.spaceOf(reference.path, reference.isExr),
    };
    const converted = await applyTransform(image, there, { ...(await recipe.options()), depth: 'float32' });
    return [there, await fitMatch(converted, reference.image, options), invert(there)];
  }

  /** Unasked, there is a conversion only into or out of an EXR, or from a named colour space to a picture for viewing. */
  async conversion(source: Source, toExr: boolean): Promise<Transform[]> {
    const { flags, recipe } = this;
    const mustConvert = toExr ? !source.isExr : source.isExr || flags.from !== undefined;
    if (!mustConvert && !recipe.namesTarget && flags.look === undefined) return [];

    const src = await this.spaceOf(source);
    if (!mustConvert) return [await recipe.conversion(src, { dst: src })];
    if ((await recipe.config()).path === EMBEDDED_CONFIG)
      return [await recipe.conversion(src, { dst: await recipe.spaceOf('', toExr) })];
    return [await recipe.conversion(src, toExr ? { dst: 'scene_linear' } : 'view')];
  }

  /** The match, the corrections, then the conversion. `image` is what the match is fitted on. */
  async transformsFor(source: Source, image: Image, toExr: boolean): Promise<Transform[]> {
    return [
      ...(await this.match(source, image)),
      ...this.recipe.corrections,
      ...(await this.conversion(source, toExr)),
    ];
  }
}
