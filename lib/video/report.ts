import type { TaskOptions } from '../core/task';
import { inputArguments, runProgram } from './program';

/** ffprobe's fields by name, without those whose value is unknown. Side data is included, and a tag is `tag:NAME`. */
export type Fields = Partial<Record<string, string>>;

/** The packets of one stream that no edit list hides, in the order in which they are stored. */
export interface Tally {
  /** Each packet's time in seconds, or NaN if it has none. */
  times: number[];
  /** The time at which the last packet to be shown ends, in seconds. */
  end: number;
  /** How many come before the first keyframe. It is absent if no keyframe was met. */
  beforeKeyframe?: number;
}

export interface Report {
  format: Fields;
  streams: Fields[];
  /** The packets that were read, by stream index. */
  tallies: Map<string | undefined, Tally>;
  complaints: string[];
}

const ENTRIES = [
  'format=format_name,duration,start_time',
  'format_tags',
  'stream=index,codec_type,codec_name,codec_tag_string,width,height,pix_fmt,sample_aspect_ratio,color_range,color_space,' +
    'color_transfer,color_primaries,chroma_location,avg_frame_rate,r_frame_rate,time_base,start_time,duration,nb_frames,' +
    'sample_rate,field_order',
  'stream_tags',
  'stream_disposition=attached_pic',
  'stream_side_data',
  'packet=stream_index,pts_time,dts_time,duration_time,flags',
];
const UNKNOWN = new Set(['N/A', 'unknown', 'unspecified', 'reserved']);
const ESCAPED: Partial<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };
const TAG_PREFIX = 'tag:';

export function positive(value: string | number | undefined): number | undefined {
  return Number(value) > 0 && Number(value) < Infinity ? Number(value) : undefined;
}

/** Returns the tags among the fields, by their names in lower case. */
export function tagsIn(fields: Fields): Map<string, string> {
  const tags = Object.entries(fields).filter(([name]) => name.startsWith(TAG_PREFIX));
  return new Map(tags.map(([name, value]) => [name.slice(TAG_PREFIX.length).toLowerCase(), value!]));
}

/** Returns the values of a tag: first on `stream`, then on any other stream, and then on the file. */
export function findTags({ streams, format }: Report, stream: Fields, name: string): string[] {
  return [stream, ...streams, format].flatMap((fields) => tagsIn(fields).get(name) ?? []);
}

function unescaped(text: string): string {
  return text.replace(/\\(?:x00[0-9a-f]{2}|(.))/g, (_, letter: string = '') => ESCAPED[letter] ?? letter);
}

/** Returns a reader of ffprobe's INI lines, which passes on each field with its section, such as `streams.stream.0`. */
export function iniReader(onField: (section: string, name: string, value: string) => void): (line: string) => void {
  let section = '';
  return (line) => {
    const [, name, value] = /^((?:[^\\=]|\\.)+)=(.*)$/s.exec(line) ?? [];
    if (name !== undefined) onField(section, unescaped(name), unescaped(value!));
    else if (line.startsWith('[')) section = line.slice(1, -1);
  };
}

function addPacket(tallies: Report['tallies'], packet: Fields): void {
  const tally = tallies.get(packet.stream_index) ?? { times: [], end: -Infinity };
  tallies.set(packet.stream_index, tally);
  if (packet.flags?.includes('K')) tally.beforeKeyframe ??= tally.times.length;
  // An edit list hides these.
  if (packet.flags?.includes('D')) return;
  const time = Number(packet.pts_time ?? packet.dts_time);
  tally.times.push(time);
  if (!Number.isNaN(time)) tally.end = Math.max(tally.end, time + Number(packet.duration_time ?? 0));
}

/** Returns what ffprobe says of a file and of its first `packets`, which may be Infinity. They are not decoded. */
export async function readReport(path: string, packets: number, { signal }: TaskOptions): Promise<Report> {
  const report: Report = { format: {}, streams: [], tallies: new Map(), complaints: [] };
  const interval = packets < Infinity ? ['-read_intervals', `%+#${packets}`] : [];
  const args = [...interval, '-show_entries', ENTRIES.join(':'), '-of', 'ini', ...inputArguments(path)];
  let packet: Fields = {};

  const onLine = iniReader((section, name, value) => {
    const [kind, , index] = section.split('.');
    const key = section.endsWith('.tags') ? TAG_PREFIX + name : name;
    const fields = kind === 'streams' ? (report.streams[Number(index)] ??= {}) : undefined;
    if (fields && key === 'color_space' && value === 'reserved') fields.has_reserved_matrix = '1';
    if (UNKNOWN.has(value)) return;
    if (fields) fields[key] ??= value;
    if (kind === 'format') report.format[key] = value;
    if (!/^packets\.packet\.\d+$/.test(section)) return;
    packet[name] = value;
    if (name !== 'flags') return;
    addPacket(report.tallies, packet);
    packet = {};
  });
  report.complaints = await runProgram('ffprobe', args, { signal, code: 'ERR_VIDEO_DECODE', subject: path }, onLine);
  return report;
}
