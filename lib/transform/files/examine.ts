import { extname } from 'node:path';

import type { Handle } from '../../../typings/core';
import type { ExaminedFile, FileName } from '../../../typings/transform';
import { createError } from '../../core/errors';
import { statFile } from '../../core/files';
import { callNative, runJob } from '../../core/job';
import type { TaskOptions } from '../../core/task';
import { MAX_TEXT_BYTES } from '../../core/text';
import { formatFromExtension } from '../../io/formats';
import { onTextThread } from '../text-thread';
import type { WriteCopy } from './copies';
import type { FileFinder } from './find';
import { readHald } from './hald';
import { type LutSource, type MendedFile, mendFile } from './mend';
import { parseError } from './numbers';
import { redirectReferences } from './references';

/** A longer file is examined on another thread, because scanning its text would block the event loop. */
const MOST_BYTES_ON_THIS_THREAD = 128 * 1024;
const DEEPEST_REFERENCE = 32;
const MOST_REFERENCES = 4096;

/** A file that is ready for OpenColorIO. The counts include each file that it refers to, once for each reference. */
interface Prepared {
  readFrom: string;
  references: number;
  bytes: number;
}

/** Examines the LUT and CDL files of one request, and keeps what OpenColorIO is to be given for each. */
export class Examiner {
  readonly examined: ExaminedFile[] = [];
  /** Every file that was read from disk. */
  readonly files = new Set<string>();
  /** Maps each path that OpenColorIO is given to the name that the user knows. */
  readonly names = new Map<string, string>();
  readonly warnings: string[] = [];
  readonly #prepared = new Map<string, Prepared>();

  constructor(
    private readonly finder: FileFinder,
    private readonly writeCopy: WriteCopy,
    private readonly task: TaskOptions,
  ) {}

  /** Finds a file and decides what OpenColorIO gets: a table that we parsed, the file itself, or a repaired copy. */
  async addFile(name: FileName): Promise<void> {
    const { path, isFound } = await this.finder.find(
      name,
      `the file that ${name.isOwn ? 'a transform' : 'the config'} names`,
    );
    if (!isFound) this.examined.push({ ...name, readFrom: path });
    else await this.#add(name, { label: path });
  }

  /** Works like `addFile`, for bytes that replace the file of the transform whose `src` is `label`. */
  addContent(label: string, bytes: Uint8Array): Promise<void> {
    return this.#add({ src: label, isOwn: true }, { label, bytes });
  }

  release(): void {
    for (const { table } of this.examined) if (table) callNative('release', { table });
  }

  async #add(name: FileName, source: LutSource): Promise<void> {
    const table = await this.#readTable(source);
    if (table) this.examined.push({ ...name, table });
    else this.examined.push({ ...name, ...(await this.#prepare(source, name.isOwn, [])) });
    if (!source.bytes) this.files.add(source.label);
  }

  /** Reads the formats that we parse ourselves. */
  async #readTable({ label, bytes }: LutSource): Promise<Handle<'table'> | undefined> {
    if (formatFromExtension(label) !== undefined) return readHald({ label, bytes }, this.warnings, this.task);
    if (extname(label).toLowerCase() !== '.cube') return undefined;
    return runJob('readPlainCube', bytes ? { bytes } : { path: label }, this.task);
  }

  #mend(source: LutSource, size: number): Promise<MendedFile> {
    // An untrusted file could be swapped after we read it and before OpenColorIO does.
    const alwaysCopy = this.finder.isConfined;
    if (size <= MOST_BYTES_ON_THIS_THREAD) return mendFile(source, alwaysCopy, this.task);
    return onTextThread('mendFile', [source, alwaysCopy], this.task);
  }

  async #prepare(source: LutSource, isOwn: boolean, referrers: readonly string[]): Promise<Prepared> {
    const { label } = source;
    const key = `${isOwn} ${label}`;
    const known = this.#prepared.get(key);
    if (known) return known;

    const size = source.bytes?.length ?? (await statFile(label)).size;
    const { content, warnings, references } = await this.#mend(source, size);
    this.warnings.push(...warnings);
    const prepared = { readFrom: label, references: references.length, bytes: size };
    const chain = [...referrers, label];
    const paths: string[] = [];
    for (const { src, line } of references) {
      const { path, isFound } = await this.finder.find({ src, isOwn }, `${label}:${line}: the file that it refers to`);
      if (chain.includes(path) && isFound) throw parseError(label, line, 'its references lead in a circle');
      if (chain.length > DEEPEST_REFERENCE)
        throw createError('ERR_LIMIT', `${chain[0]!}: its references are nested more than ${DEEPEST_REFERENCE} deep`);
      const referred = isFound ? await this.#prepare({ label: path }, isOwn, chain) : undefined;
      if (isFound) this.files.add(path);
      paths.push(referred?.readFrom ?? path);
      prepared.references += referred?.references ?? 0;
      prepared.bytes += referred?.bytes ?? 0;
      if (prepared.references > MOST_REFERENCES || prepared.bytes > MAX_TEXT_BYTES) {
        const limit = `${MOST_REFERENCES} references or ${MAX_TEXT_BYTES} bytes`;
        throw createError('ERR_LIMIT', `${label}: with the files that it refers to, it is over the limit of ${limit}`);
      }
    }
    if (content) {
      const redirected = paths.length === 0 ? content : redirectReferences(content, references, paths);
      prepared.readFrom = await this.writeCopy(label, redirected);
    }
    this.names.set(prepared.readFrom, label);
    this.#prepared.set(key, prepared);
    return prepared;
  }
}
