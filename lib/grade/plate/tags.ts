// Decides the colour tags of each part, by the Color Interop Forum's "Identifying the Color Space of OpenEXR Files".
import { warn, type WarningOptions } from '../../core/task';
import type { ExrPart } from '../../io/exr-header';
import { roleOf } from '../../io/layers';
import { DATA } from '../../space/catalog';
import { isSameSpace } from '../../space/description';
import { tagsFor } from '../../space/writing';
import type { PartGrade } from '../still';
import type { Retagging } from './attributes';
import type { LayerProgram } from './programs';
import { colorOfPart, type OpenedExr } from './roles';

export interface CompiledPartGrade extends PartGrade {
  program: LayerProgram;
}

const UNKNOWN = 'unknown';
const UNCHANGED: Retagging = { keepsOld: true, keepsWhite: true };

function hasColorChannels({ stored }: ExrPart): boolean {
  return [...stored.keys()].some((name) => roleOf(name) === 'g');
}

function retagColor(exr: OpenedExr, part: number, { space, keepsTags, program }: CompiledPartGrade): Retagging {
  const { tagged } = colorOfPart(exr, part);
  const { interopId } = tagsFor(space, 'exr', false);
  const hadId = exr.parts[part]!.interopId;
  // A view's result is display-referred even where it has the input's primaries and curve.
  const isSame = isSameSpace(tagged, space) && (program.isIdentity || (hadId ?? interopId) === interopId);
  const keepsOld = isSame || (keepsTags && space === undefined);
  return { keepsOld, keepsWhite: program.keepsWhite && !space?.isData, interopId };
}

/** Returns the tags of a layer that is extracted into a file of its own. */
export function retagExtracted(exr: OpenedExr, [main]: CompiledPartGrade[]): Retagging {
  return retagColor(exr, exr.layer.part, main!);
}

/** @param grades - The first is that of the main layer. A part that none of them lists holds no colour that can be graded. */
export function retagParts(exr: OpenedExr, grades: CompiledPartGrade[], options: WarningOptions): Retagging[] {
  const main = retagColor(exr, exr.layer.part, grades[0]!);
  const isConverted = !grades[0]!.program.isIdentity;
  const retag = (part: ExrPart, index: number): Retagging => {
    const grade = grades.find(({ parts }) => parts.includes(index));
    if (grade) return retagColor(exr, index, grade);
    if (part.interopId === DATA.interopId) return { ...UNCHANGED, keepsOld: main.keepsOld, interopId: DATA.interopId };
    if (part.isDeep && hasColorChannels(part) && isConverted) {
      warn(options, `the deep part "${part.name}" is copied, so its colours are not converted; its tag says so`);
      return { ...UNCHANGED, keepsOld: false, interopId: colorOfPart(exr, index).tagged?.interopId ?? UNKNOWN };
    }
    // The first part's tag applies to the whole file, so it must not say data if later parts hold colour.
    if (index === 0) return main;
    if (main.keepsOld || part.isDeep) return { ...main, interopId: part.interopId && main.interopId };
    const needsTag = hasColorChannels(part) || part.interopId !== undefined;
    return { ...main, interopId: needsTag ? DATA.interopId : undefined };
  };
  const tags = exr.parts.map(retag);
  const firstId = tags[0]!.interopId ?? (tags[0]!.keepsOld ? exr.parts[0]!.interopId : undefined);
  return tags.map((own, index) => {
    // A colour part with no tag would inherit the first part's, which may no longer describe it.
    const inheritsWrongly = firstId !== undefined && !own.keepsOld && grades.some(({ parts }) => parts.includes(index));
    return index > 0 && inheritsWrongly ? { ...own, interopId: own.interopId ?? UNKNOWN } : own;
  });
}
