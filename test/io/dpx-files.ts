// Makes DPX files bit by bit, without our encoder.
export interface DpxFields {
  bits: number;
  width: number;
  height: number;
  channels: number;
  codes: number[];
  packing?: number;
  isBigEndian?: boolean;
  rows?: 'padded' | 'unpadded' | 'continuous';
  userData?: string;
  /** They are put into the header last, at these offsets. */
  bytes?: Record<number, number[] | string | undefined>;
}

function number(value: number, size: number, isBigEndian: boolean) {
  const bytes = Buffer.alloc(size);
  bytes.writeUIntBE(value, 0, size);
  return isBigEndian ? bytes : bytes.reverse();
}

function packRow(codes: number[], { bits, channels, packing = 1, isBigEndian = true, rows }: DpxFields) {
  const binary = codes.map((code) => code.toString(2).padStart(bits, '0'));
  const fill = (digits: string, size: number) =>
    packing === 1 ? digits.padEnd(size, '0') : digits.padStart(size, '0');
  let units = binary;
  if (bits % 8 !== 0 && packing === 0) {
    const stream = binary.reverse().join('');
    units = stream
      .padStart(32 * Math.ceil(stream.length / 32), '0')
      .match(/.{32}/g)!
      .reverse();
  } else if (bits === 12) {
    units = binary.map((digits) => fill(digits, 16));
  } else if (bits === 10) {
    units = Array.from({ length: Math.ceil(codes.length / 3) }, (_, word) => {
      const three = [0, 1, 2].map((place) => binary[3 * word + place] ?? '0'.repeat(10));
      return fill((channels === 1 ? three.reverse() : three).join(''), 32);
    });
  }
  const row = Buffer.concat(units.map((digits) => number(parseInt(digits, 2), digits.length / 8, isBigEndian)));
  return rows === 'unpadded' ? row : Buffer.concat([row], 4 * Math.ceil(row.length / 4));
}

export function dpxFile(fields: DpxFields) {
  const { bits, width, height, channels, codes, packing = 1, isBigEndian = true, userData = '' } = fields;
  const rowCount = fields.rows === 'continuous' ? 1 : height;
  const length = codes.length / rowCount;
  const rows = Array.from({ length: rowCount }, (_, y) => packRow(codes.slice(y * length, (y + 1) * length), fields));
  const file = Buffer.concat([Buffer.alloc(2048), Buffer.from(userData), ...rows]);
  const start = 2048 + userData.length;
  const words = { 0: 0x53445058, 4: start, 16: file.length, 32: userData.length, 772: width, 776: height, 808: start };
  for (const [at, value] of Object.entries({ ...words, 1920: 0xffffffff }))
    file.set(number(value, 4, isBigEndian), +at);
  file.write('V2.0', 8);
  file.set(number(1, 2, isBigEndian), 770);
  file.set([{ 1: 6, 3: 50, 4: 51 }[channels]!, 0, 0, bits], 800);
  file.set(number(packing, 2, isBigEndian), 804);
  for (const [at, bytes] of Object.entries(fields.bytes ?? {})) file.set(Buffer.from(bytes as string), +at);
  return file;
}
