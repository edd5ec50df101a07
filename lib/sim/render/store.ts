import { readdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';

import { createError } from '../../core/errors';
import { moveFile } from '../../core/file-systems';
import { checkOutputPath, makeFolder, statIfPresent } from '../../core/files';
import { type TaskOptions, throwIfAborted } from '../../core/task';
import { Dataset } from '../dataset/dataset';
import type { FrameRecord } from '../dataset/fields';
import { readMetadata, writeMetadata } from '../dataset/metadata';
import { numberedName } from '../dataset/paths';
import { forEachRecord } from '../dataset/records';
import type { RenderConfig } from './config';
import { IdTable } from './id-table';
import type { Output } from './passes';

/** A resumed render must agree with the existing frames in these fields. */
const SETTLED_KEYS = ['w', 'h', 'c', 'keyframe_scale'] as const;

/** The folder of one output: the frames that it has, and their transforms.db. */
export class OutputStore {
  readonly path: string;
  readonly #database: string;
  /** The records, by Blender's frame number. */
  readonly #records = new Map<number, FrameRecord>();
  readonly #kept = new Set<number>();
  #idTable?: IdTable;
  /** True if any file or record is new. */
  changed = false;

  constructor(
    root: string,
    readonly output: Output,
  ) {
    this.path = join(root, output.folder);
    this.#database = join(this.path, 'transforms.db');
  }

  /** Finds what an earlier render left, and refuses to replace it or to mix with it unless told to. */
  async survey(
    frames: number[],
    camera: FrameRecord,
    idNames: string[] | undefined,
    config: RenderConfig,
    { signal }: TaskOptions,
  ): Promise<void> {
    this.#idTable = idNames && new IdTable(this.path, idNames);
    if (!(await statIfPresent(this.path))) return;
    const otherIds = await this.#idTable?.contradictsFile({ signal });
    if (otherIds) this.#refuseToMix('other names for its ids', config);
    for (const frame of frames) {
      throwIfAborted(signal);
      if (!config.allowSkips) await checkOutputPath(this.#fileOf(frame), { force: config.force });
      else if ((await statIfPresent(this.#fileOf(frame)))?.size) this.#kept.add(frame);
    }
    if (!(await statIfPresent(this.#database))) return;
    const { records, ids = [] } = await readMetadata(this.#database, { signal });
    const wanted: FrameRecord = { ...camera, c: this.output.channels };
    await forEachRecord(records, { signal }, async (record, index) => {
      const frame = ids[index]!;
      const key = SETTLED_KEYS.find((key) => record[key] !== undefined && record[key] !== wanted[key]);
      const otherFormat = record.file_path !== numberedName(frame, this.output.extension);
      if (key === undefined && !otherFormat && !otherIds) {
        if (await statIfPresent(this.#fileOf(frame))) this.#records.set(frame, record);
      } else {
        const how = key ? `${key} ${record[key]!}, not ${wanted[key]!}` : `files such as ${record.file_path ?? ''}`;
        this.#refuseToMix(how, config);
      }
    });
  }

  needsFile(frame: number): boolean {
    return !this.#kept.has(frame);
  }

  needsRecord(frame: number): boolean {
    return this.needsFile(frame) || !this.#records.has(frame);
  }

  /** Moves in a frame that Blender has finished, so that a file under its real name is always complete. */
  async accept(frame: number, camera: FrameRecord, scratch: string): Promise<void> {
    if (!this.needsRecord(frame)) return;
    if (this.needsFile(frame)) {
      const folder = join(scratch, this.output.folder);
      const [name] = await readdir(folder).catch(() => []);
      if (name === undefined)
        throw createError('ERR_RENDER', `Blender wrote no ${this.output.folder} file for frame ${frame}`);
      await makeFolder(dirname(this.#fileOf(frame)));
      await moveFile(join(folder, name), this.#fileOf(frame));
    }
    this.#records.set(frame, {
      ...camera,
      c: this.output.channels,
      file_path: numberedName(frame, this.output.extension),
    });
    this.changed = true;
  }

  /** It takes no signal, since it also records what an aborted render finished. */
  async save(): Promise<Dataset> {
    const ids = [...Uint32Array.from(this.#records.keys()).sort()];
    const records = ids.map((id) => this.#records.get(id)!);
    if (this.changed) await writeMetadata(this.#database, { records, ids, pathKeys: ['file_path'] }, { force: true });
    if (this.changed) await this.#idTable?.write();
    return new Dataset(this.path, records, 'file_path', this.#database);
  }

  #refuseToMix(difference: string, { force, allowSkips }: RenderConfig): void {
    if (force && !allowSkips) return;
    throw createError(
      'ERR_FILE_EXISTS',
      `${this.path} holds a render with ${difference}; choose another folder, or replace it with force (--force)`,
    );
  }

  #fileOf(frame: number): string {
    return join(this.path, numberedName(frame, this.output.extension));
  }
}
