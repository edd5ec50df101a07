// All of a shader's tables share one texture, which the code reads entry by entry. A match can have dozens of curves,
// and a GPU may have only 16 texture units. A GPU's own filtering is also coarse, and optional for floats.
import { createPacer, type TaskOptions } from '../core/task';
import type { ShaderLanguage, ShaderTexture } from './types';

/** Every WebGL 2 device has textures of this width and height. The largest LUT fills half of one. */
const SIDE_BITS = 11;
const SIDE = 2 ** SIDE_BITS;
const ENTRIES_A_RUN = 1 << 16;

interface Table {
  values: Float32Array;
  /** Numbers in an entry. A single one stands for R, G and B. */
  channels: 1 | 3 | 4;
}

interface Sheet {
  name: string;
  tables: Table[];
  entries: number;
}

/** Copies tables one after another into RGBA texels. */
export async function toTexels(tables: Table[], texels: number, { signal }: TaskOptions): Promise<Float32Array> {
  const pace = createPacer(signal);
  const data = new Float32Array(4 * texels);
  let at = 0;
  for (const { values, channels } of tables) {
    const step = channels === 1 ? 0 : 1;
    for (let start = 0; start < values.length; start += channels * ENTRIES_A_RUN) {
      const end = Math.min(start + channels * ENTRIES_A_RUN, values.length);
      for (let i = start; i < end; i += channels, at += 4) {
        for (let c = 0; c < Math.max(channels, 3); c++) data[at + c] = values[i + c * step]!;
      }
      await pace();
    }
  }
  return data;
}

export class Tables {
  readonly #sheets: Sheet[] = [];

  constructor(
    private readonly prefix: string,
    private readonly language: ShaderLanguage,
  ) {}

  /** Stores a table, and returns the template of a function `$entry` that reads it. */
  add(table: Table): string {
    const entries = table.values.length / table.channels;
    let sheet = this.#sheets.find((each) => each.entries + entries <= SIDE * SIDE);
    if (!sheet) {
      sheet = { name: `${this.prefix}_tables${this.#sheets.length}`, tables: [], entries: 0 };
      this.#sheets.push(sheet);
    }
    const first = sheet.entries;
    sheet.tables.push(table);
    sheet.entries += entries;
    const position = `texel & ${SIDE - 1}, texel >> ${SIDE_BITS}`;
    const read = this.language === 'hlsl' ? `@.Load(int3(${position}, 0))` : `texelFetch(@, ivec2(${position}), 0)`;
    return `
vec4 $entry(int index) {
  int texel = ${first} + clamp(index, 0, ${entries - 1});
  return ${read.replace('@', sheet.name)};
}
`;
  }

  get declarations(): string[] {
    const type = this.language === 'hlsl' ? 'Texture2D' : 'uniform sampler2D';
    return this.#sheets.map(({ name }) => `${type} ${name};`);
  }

  async textures(task: TaskOptions): Promise<ShaderTexture[]> {
    const textures = [];
    for (const { name, tables, entries } of this.#sheets) {
      const [width, height] = [Math.min(entries, SIDE), Math.ceil(entries / SIDE)];
      textures.push({ name, width, height, data: await toTexels(tables, width * height, task) });
    }
    return textures;
  }
}
