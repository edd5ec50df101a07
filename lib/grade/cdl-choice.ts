// Chooses a grade's CDL. One serves all inputs, unless `cdlId: 'auto'` picks one by each input's name.
import { checkRecord } from '../core/check';
import { usageError } from '../core/errors';
import { decodeText } from '../core/text';
import { checkBytes, isBytes } from '../io/detect';
import { chooseCdl, parseCdl, parseCdlCollection, readCdl, readCdlCollection, type Transform } from '../transform';
import type { RecipeOptions } from './options';

export interface CdlChoice {
  /** The CDL to use when no input is known. If each input has its own, this is the identity. */
  any: Transform[];
  /** Returns the CDL for the input at this path. It throws if the CDL is chosen by name and none or several match. */
  forInput: (path: string | undefined) => Transform[];
}

const BY_NAME = 'auto';

function forAll(any: Transform[]): CdlChoice {
  return { any, forInput: () => any };
}

export async function readCdlChoice(options: RecipeOptions): Promise<CdlChoice> {
  const { cdl, cdlId: id, cdlStyle: style, signal, onWarning } = options;
  if (cdl === undefined) return forAll([]);
  const styled = (correction: object): Transform[] => [{ type: 'cdl', ...correction, ...(style && { style }) }];
  const isPath = typeof cdl === 'string';
  if (!isPath && !isBytes(cdl)) return forAll(styled(checkRecord('cdl', cdl)));
  const text = isPath ? '' : decodeText(Buffer.from(checkBytes('cdl', cdl, 'bytes')));
  const task = { signal, onWarning };
  if (id === BY_NAME) {
    const all = isPath ? await readCdlCollection(cdl, task) : parseCdlCollection(text, task);
    const forInput = (path: string | undefined): Transform[] => {
      if (path === undefined) throw usageError("--cdl-id auto needs an input file's name; give the correction's id");
      return styled(chooseCdl(all, path));
    };
    // A correction whose id really is "auto" is picked like any other.
    if (!all.some((correction) => correction.id === BY_NAME)) return { any: styled({}), forInput };
  }
  return forAll(styled(isPath ? await readCdl(cdl, { ...task, id }) : parseCdl(text, { ...task, id })));
}
