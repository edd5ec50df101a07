// Reads the page's requests. Only the fields named here get through, so a request can name no file.
import { checkInteger, checkList, checkNumber, checkRecord, checkString } from '../core/check';
import type { FrameRequest, Selection, Settings } from './protocol';

const SETTING_CHECKS: Record<keyof Settings, (name: string, value: unknown) => string | number> = {
  from: checkString,
  layer: checkString,
  look: checkString,
  display: checkString,
  view: checkString,
  exposure: checkNumber,
  strength: checkNumber,
  lutStrength: checkNumber,
};

/** Every setting is in the result, so that an absent one replaces the viewer's own option. */
export function readSettings(given: unknown): Settings {
  const record = checkRecord('settings', given);
  const read = Object.entries(SETTING_CHECKS).map(([name, check]) => [
    name,
    record[name] === undefined ? undefined : check(name, record[name]),
  ]);
  return Object.fromEntries(read) as Settings;
}

export function readSelection(given: unknown, clipCount: number): Selection {
  const { clip, position, settings } = checkRecord('the request', given);
  return {
    clip: checkInteger('clip', clip, { min: 0, max: clipCount - 1 }),
    position: checkInteger('position', position, { min: 0 }),
    settings: readSettings(settings),
  };
}

export function readFrameRequest(given: unknown, clipCount: number): FrameRequest {
  const held = checkList('held', checkRecord('the request', given).held).map((id) => checkInteger('held', id));
  return { ...readSelection(given, clipCount), held };
}
