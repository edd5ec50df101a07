// Sorts the layers of an EXR by what a grade does to them.
import { colorTagsOf } from '../../io/exr-header';
import { holdsData, type Layer, listLayers } from '../../io/layers';
import { isBeautyName, isPremultipliedPass } from '../../io/pass-names';
import type { OpenedImage } from '../../io/probe';
import { colorOfExrLayer, type SourceColor } from '../../space/reading';
import type { StillSettings } from '../still';

export type OpenedExr = NonNullable<OpenedImage['exr']>;

export interface LayerRole {
  layer: Layer;
  isData: boolean;
  /** True for a finished picture, which gets the corrections. Other colour layers are only converted. */
  isPicture: boolean;
  /** True for the layer that the grade was planned for. */
  isMain: boolean;
  /** The layer whose alpha premultiplies this one. That is the layer itself if it has alpha. */
  coveredBy?: Layer;
}

export function colorOfPart({ parts }: OpenedExr, part: number): SourceColor {
  return colorOfExrLayer(colorTagsOf(parts, part), false);
}

/** Parts that have the same key are in the same colour space, for the same reason. */
export function spaceKeyOf(exr: OpenedExr, part: number): string {
  const { tagged, isOftenStale } = colorOfPart(exr, part);
  return JSON.stringify([tagged, isOftenStale]);
}

export function isFinishedPicture({ pass }: Layer, main: Layer): boolean {
  return pass === '' || pass === main.pass || isBeautyName(pass);
}

/** A pass takes its coverage from the picture of its own view, and of its own view layer if there is one. */
function coverageFor({ layer, isData, isPicture }: LayerRole, pictures: Layer[]): Layer | undefined {
  if (isData) return undefined;
  if (layer.hasAlpha) return layer;
  if (isPicture || !isPremultipliedPass(layer.pass)) return undefined;
  const candidates = pictures.filter(({ hasAlpha, view }) => hasAlpha && view === layer.view);
  return candidates.find(({ scope }) => scope === layer.scope) ?? candidates.find(({ scope }) => scope === '');
}

/** Lists the layers that the output gets: all of them, or the one that `layer` names. */
export function assignRoles(exr: OpenedExr, settings: StillSettings): LayerRole[] {
  const { parts, layer: main } = exr;
  const all = listLayers(parts);
  const mainKey = spaceKeyOf(exr, main.part);
  const roleOf = (layer: Layer): LayerRole => {
    const isData = holdsData(layer, parts, settings);
    const isMain = layer.part === main.part && layer.channels[0] === main.channels[0];
    // A correction is made for one colour space, so a picture in another does not get it.
    const isPicture = !isData && isFinishedPicture(layer, main) && spaceKeyOf(exr, layer.part) === mainKey;
    return { layer, isData, isMain, isPicture };
  };
  if (settings.layer !== undefined || all.length === 1) {
    // If there is only one layer, the user means to grade it, even if it is data.
    const role = { ...roleOf(main), isPicture: true };
    return [{ ...role, coveredBy: coverageFor(role, []) }];
  }
  const roles = all.map(roleOf);
  const pictures = roles.flatMap(({ layer, isData }) => (!isData && isFinishedPicture(layer, main) ? [layer] : []));
  return roles.map((role) => ({ ...role, coveredBy: coverageFor(role, pictures) }));
}
