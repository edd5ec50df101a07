// Encodes ranges of a video as files of their own, and joins those without encoding them again.
import { extname } from 'node:path';

import { createError } from '../core/errors';
import type { TaskOptions } from '../core/task';
import type { ProcessorOptions } from '../transform';
import { checkEncoding, type Encoding, fileArguments } from './codecs';
import { originOf } from './companion';
import type { DecodeOptions } from './decode';
import { type EncoderPlan, failedToWrite } from './encoder';
import { asFileUrl, inputArguments, Program, runProgram } from './program';
import type { TimeRange } from './range';
import { regradeFrames, type TimedTransform } from './regrade';
import type { Source } from './source';

export interface EncodedPiece {
  /** When its first frame is shown in the result, in seconds. */
  start: number;
  frames: number;
  /** A hash of the codec's header. A file has one header, so only pieces with equal hashes can be joined. */
  header: string;
}

/** Muxers write these tags of a track by themselves, so a piece's would be false or out of place. */
const PIECE_TAGS = ['handler_name', 'vendor_id', 'duration'];

function isMatroska({ container }: Encoding): boolean {
  return container.muxer === 'matroska' || container.muxer === 'webm';
}

/**
 * Returns the extension for pieces. Matroska does not store decoding times, which are needed to join reordered frames.
 */
export function pieceExtension(output: string, { codec }: Encoding): string {
  const extension = extname(output).toLowerCase();
  return extension === '.mkv' && (codec === 'libx264' || codec === 'libx265') ? '.mov' : extension;
}

/** ffmpeg reads the pieces' names from a list that has one on each line. */
export function canBeListed(path: string): boolean {
  return !/[\r\n]/.test(path);
}

async function readHeader({ encoding, temporary, output }: EncoderPlan, { signal }: TaskOptions): Promise<string> {
  // x265 notes the number of cores in its header, in a message that decoders do not need.
  const filter = encoding.codec === 'libx265' ? ['-bsf:v', 'filter_units=remove_types=39'] : [];
  const args = [...inputArguments(temporary), '-c', 'copy', ...filter, '-frames:v', '1', '-f', 'framemd5', 'pipe:1'];
  let header = '';
  await runProgram('ffmpeg', args, { signal, code: 'ERR_VIDEO_ENCODE', subject: output }, (line) => {
    header ||= /^#extradata.*\b([0-9a-f]{32})/.exec(line)?.[1] ?? '';
  });
  return header;
}

async function checkFrames({ temporary, output }: EncoderPlan, wanted: number, { signal }: TaskOptions): Promise<void> {
  const args = ['-select_streams', 'v:0', '-count_packets', '-show_entries', 'stream=nb_read_packets', '-of', 'ini'];
  const failing = { signal, code: 'ERR_VIDEO_ENCODE', subject: output } as const;
  let found = 0;
  await runProgram('ffprobe', [...args, ...inputArguments(temporary)], failing, (line) => {
    found ||= Number(/^nb_read_packets=(\d+)/.exec(line)?.[1] ?? 0);
  });
  if (found !== wanted)
    throw createError('ERR_VIDEO_ENCODE', `${output}: joining its pieces gave ${found} frames of ${wanted}`);
}

/** Encodes a range's frames, with no audio, to `plan.temporary`, whose extension must be {@link pieceExtension}. */
export async function encodePiece(
  source: Source,
  transforms: readonly TimedTransform[],
  range: TimeRange,
  plan: EncoderPlan,
  options: ProcessorOptions & DecodeOptions,
): Promise<EncodedPiece> {
  const encoding = { ...plan.encoding, container: checkEncoding(plan.temporary, {}).container };
  const { frames, firstTimestamp } = await regradeFrames(source, transforms, { ...plan, encoding }, options, range);
  // The time is rounded as it was on its way into the file: to the stream's clock, and in Matroska to a millisecond.
  const [top, bottom] = plan.timeBase;
  const ticks = Math.round((firstTimestamp - originOf(source)) / (top / bottom));
  const start = isMatroska(encoding) ? Math.round((ticks * top * 1000) / bottom) / 1000 : (ticks * top) / bottom;
  return { start, frames, header: await readHeader(plan, options) };
}

export type PieceFile = EncodedPiece & { path: string };

/** ffmpeg starts each piece where the durations before it end. They are whole microseconds, so their sum does not drift. */
function listOf(pieces: readonly PieceFile[]): string {
  const starts = pieces.map(({ start }) => Math.round(start * 1e6));
  const lines = pieces.flatMap(({ path }, i) => {
    if (!canBeListed(path)) throw createError('ERR_INVALID_VALUE', "a piece's folder has a line break in its name");
    const file = `file '${asFileUrl(path).replaceAll("'", "'\\''")}'`;
    return i + 1 < starts.length ? [file, `duration ${starts[i + 1]! - starts[i]!}us`] : [file];
  });
  return ['ffconcat version 1.0', ...lines, ''].join('\n');
}

/** Joins pieces that share a header into the file that `plan` describes, and adds the source's audio and metadata. */
export async function joinPieces(
  pieces: readonly PieceFile[],
  plan: Required<Pick<EncoderPlan, 'companion'>> & EncoderPlan,
  { signal }: TaskOptions,
): Promise<void> {
  const { encoding, companion } = plan;
  const list = listOf(pieces);
  const args = [
    ...['-copyts', '-itsoffset', pieces[0]!.start.toFixed(6), '-f', 'concat', '-safe', '0', '-auto_convert', '0'],
    ...['-protocol_whitelist', 'file,pipe', '-i', 'pipe:0'],
    ...companion.arguments,
    ...['-c:v:0', 'copy', ...PIECE_TAGS.flatMap((name) => ['-metadata:s:v:0', `${name}=`])],
    // Matroska states a rate, which would otherwise be the first piece's, and which track to play.
    ...(isMatroska(encoding) ? ['-r:v:0', String(plan.fps), '-disposition:v:0', 'default'] : []),
    ...fileArguments(plan.temporary, encoding.container, companion.needsNamedKeys),
  ];
  const ffmpeg = await Program.start('ffmpeg', args, { signal, code: 'ERR_VIDEO_ENCODE', subject: plan.output });
  try {
    ffmpeg.input.end(list);
    await ffmpeg.finish();
    if (failedToWrite(ffmpeg)) throw ffmpeg.failure();
  } finally {
    await ffmpeg.stop();
  }
  // ffmpeg treats a piece that it cannot read as the end of the list, so the frames are counted.
  await checkFrames(
    plan,
    pieces.reduce((sum, { frames }) => sum + frames, 0),
    { signal },
  );
}
