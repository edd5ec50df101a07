import { join } from 'node:path';

import { statIfPresent, writeOutputFile } from '../../core/files';
import type { TaskOptions } from '../../core/task';
import { readText } from '../../core/text';

/** The table is CSV because visionsim treats any JSON file in a dataset's folder as its metadata. */
const TABLE_NAME = 'ids.csv';
/** A row's name may be quoted, and may then hold commas, doubled quotes and line breaks. */
const ROW = /^(\d+),(?:"((?:[^"]|"")*)"|([^\r\n]*))/gm;

export function namesById(names: readonly string[]): Record<number, string> {
  return Object.fromEntries(names.map((name, index) => [index + 1, name]));
}

/** The file that says which object or material each id of a dataset stands for. */
export class IdTable {
  readonly #path: string;

  /** @param names - The names of IDs 1, 2 and so on. */
  constructor(
    folder: string,
    private readonly names: readonly string[],
  ) {
    this.#path = join(folder, TABLE_NAME);
  }

  /** Returns true if an earlier render gave an ID to something else. Adding one object renumbers all that follow it. */
  async contradictsFile(options: TaskOptions): Promise<boolean> {
    if (!(await statIfPresent(this.#path))) return false;
    const rows = [...(await readText(this.#path, options)).matchAll(ROW)];
    return rows.some(
      ([, id, quoted, plain]) => (quoted?.replaceAll('""', '"') ?? plain) !== this.names[Number(id) - 1],
    );
  }

  write(): Promise<void> {
    const rows = this.names.map((name, index) => `${index + 1},"${name.replaceAll('"', '""')}"\n`);
    return writeOutputFile(this.#path, Buffer.from(`id,name\n${rows.join('')}`), { force: true });
  }
}
