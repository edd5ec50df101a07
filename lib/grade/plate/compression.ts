// Chooses a part's compression. Lossy compression may change colour, but never data.
import type { OutputChannel } from './channels';

export interface PartCompression {
  method: string;
  /** The channels that DWA must be told to keep exact. */
  exact: Set<OutputChannel>;
  /** If ZIP had to replace the wanted method, this is a data channel that the method would have changed. */
  spoiled?: OutputChannel;
}

/** DWA is lossy for channels with these name endings, so it also takes the Y of a vector for luminance. */
const DWA_LOSSY = /(?:^|\.)(R|G|B|Y|RY|BY)$/;

export function isDwa(method: string): boolean {
  return method === 'dwaa' || method === 'dwab';
}

/** Returns a name for the channels that `method` treats alike, or undefined if it stores this channel without loss. */
function lossyKind({ storedName, type, origin }: OutputChannel, method: string, before: string): string | undefined {
  if (type === 'uint') return undefined;
  if (isDwa(method)) return DWA_LOSSY.exec(storedName)?.[1]?.concat(` ${type}`);
  // Floats that PXR24 has already rounded are not changed by it again.
  if (method === 'pxr24') return type === 'float' && !(before === method && origin?.type === type) ? type : undefined;
  return method.startsWith('b44') && type === 'half' ? type : undefined;
}

/** Chooses the compression of a part that is being recompressed. `before` is the input's method. */
export function chooseCompression(channels: OutputChannel[], wanted: string, before: string): PartCompression {
  const kindOf = (channel: OutputChannel): string | undefined => lossyKind(channel, wanted, before);
  const endangered = channels.filter((channel) => channel.isData && kindOf(channel) !== undefined);
  const colorKinds = new Set(channels.filter(({ isData }) => !isData).map(kindOf));
  const spoiled = endangered.find((channel) => !isDwa(wanted) || colorKinds.has(kindOf(channel)));
  return spoiled ? { method: 'zip', exact: new Set(), spoiled } : { method: wanted, exact: new Set(endangered) };
}
