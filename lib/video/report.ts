import type { TaskOptions } from '../core/task';
import { inputArguments, runProgram } from './program';

/** ffprobe's fields by name, without those that it does not know. */
export type Fields = Partial<Record<string, string>>;

/** The packets of one stream that will be shown, and the seconds that they cover. */
export interface Tally {
  count: number;
  start: number;
  end: number;
}

export interface Report {
  format: Fields;
  streams: Fields[];
  /** By stream index. Empty unless counted. */
  tallies: Map<string | undefined, Tally>;
  complaints: string[];
}

const ENTRIES = [
  'format=format_name,duration,start_time',
  'stream=index,codec_type,codec_name,width,height,pix_fmt,sample_aspect_ratio,color_range,color_space,color_transfer,' +
    'color_primaries,chroma_location,avg_frame_rate,r_frame_rate,time_base,start_time,duration,nb_frames,sample_rate,field_order',
  'stream_tags=timecode',
  'stream_disposition=attached_pic',
  'stream_side_data=displaymatrix',
];
const PACKET_ENTRIES = 'packet=stream_index,pts_time,dts_time,duration_time,flags';
const UNKNOWN = new Set(['N/A', 'unknown', 'unspecified', 'reserved']);

function addPacket(tallies: Report['tallies'], packet: Fields): void {
  // An edit list hides these.
  if (packet.flags?.includes('D')) return;
  const tally = tallies.get(packet.stream_index) ?? { count: 0, start: Infinity, end: -Infinity };
  tallies.set(packet.stream_index, tally);
  tally.count++;
  const time = Number(packet.pts_time ?? packet.dts_time);
  if (Number.isNaN(time)) return;
  tally.start = Math.min(tally.start, time);
  tally.end = Math.max(tally.end, time + Number(packet.duration_time ?? 0));
}

/** What ffprobe says of a file. Counting reads all of it, but decodes nothing. */
export async function readReport(path: string, count: boolean, { signal }: TaskOptions): Promise<Report> {
  const report: Report = { format: {}, streams: [], tallies: new Map(), complaints: [] };
  const entries = [...ENTRIES, ...(count ? [PACKET_ENTRIES] : [])].join(':');
  const args = ['-show_entries', entries, '-of', 'flat', ...inputArguments(path)];
  let packet: Fields = {};

  report.complaints = await runProgram('ffprobe', args, { signal, code: 'ERR_VIDEO_DECODE', subject: path }, (line) => {
    // Such as: streams.stream.0.disposition.attached_pic=0
    const [, section, index, name, value] = /^(\w+)\.(?:\w+\.(\d+)\.)?(?:[\w.]+\.)?(\w+)="?(.*?)"?$/.exec(line) ?? [];
    if (name === undefined || UNKNOWN.has(value!)) return;
    if (section === 'format') report.format[name] = value;
    if (section === 'streams') (report.streams[Number(index)] ??= {})[name] = value;
    if (section !== 'packets') return;
    packet[name] = value;
    if (name !== 'flags') return;
    addPacket(report.tallies, packet);
    packet = {};
  });
  return report;
}
