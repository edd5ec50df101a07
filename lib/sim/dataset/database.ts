// Reads and writes transforms.db. SQLite's calls block, so only the metadata thread loads this file.
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { existsSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { Database, type SQLiteValue } from 'node-sqlite3-wasm';

import { codeOf, createError, messageOf } from '../../core/errors';
import { fileError } from '../../core/files';
import { CAMERA_COLUMNS, REQUIRED_CAMERA_KEYS } from './fields';
import { JOURNAL_SUFFIXES } from './journals';
import { indicesOf, type Metadata } from './records';

type Row = Record<string, SQLiteValue>;

const CAMERA_NAMES = Object.keys(CAMERA_COLUMNS);
const ID = '"id" INTEGER NOT NULL PRIMARY KEY';
const CAMERA_DEFINITIONS = Object.entries(CAMERA_COLUMNS).map(
  ([name, type]) => `"${name}" ${type}${REQUIRED_CAMERA_KEYS.includes(name) ? ' NOT NULL' : ''}`,
);
const SCHEMA = `
  CREATE TABLE "_camera" (${ID}, ${CAMERA_DEFINITIONS.join(', ')});
  CREATE TABLE "_data" (${ID}, "path" TEXT NOT NULL, "bitpack_dim" INTEGER);
  CREATE TABLE "_frame" (${ID}, "data_id" INTEGER NOT NULL, "camera_id" INTEGER NOT NULL,
    "transform_matrix" JSON NOT NULL, "offset" INTEGER,
    FOREIGN KEY ("data_id") REFERENCES "_data" ("id") ON DELETE CASCADE,
    FOREIGN KEY ("camera_id") REFERENCES "_camera" ("id") ON DELETE CASCADE);
  CREATE INDEX "_frame_data_id" ON "_frame" ("data_id");
  CREATE INDEX "_frame_camera_id" ON "_frame" ("camera_id");`;

/** Even reading checkpoints a write-ahead log and leaves side files, so SQLite only ever sees a private copy. */
async function withPrivateFile<Result>(path: string, work: (copy: string) => Promise<Result>): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), 'tristim-')).catch((error: unknown) => {
    throw fileError(tmpdir(), error);
  });
  try {
    return await work(join(folder, 'private.db'));
  } catch (error) {
    throw codeOf(error) ? fileError(path, error) : createError('ERR_DATASET', `${path}: ${messageOf(error)}`);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function withDatabase<Result>(path: string, work: (database: Database) => Result): Result {
  const database = new Database(path);
  try {
    // This build has no shared memory, so SQLite uses a write-ahead log only under an exclusive lock.
    database.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = OFF');
    return work(database);
  } finally {
    database.close();
  }
}

function readTable(database: Database, name: string): Map<SQLiteValue | undefined, Row> {
  // Early files have no underscore before their tables' names.
  const table = [`_${name}`, name].find((candidate) =>
    database.get("SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ?", [candidate]),
  );
  if (table === undefined) throw new Error(`it has no table _${name}, so it is not a dataset's database`);
  const rows = database.all(`SELECT * FROM "${table}" ORDER BY id`) as Row[];
  return new Map(rows.map(({ id, ...row }) => [id, row]));
}

function parsePose(id: number, text: SQLiteValue | undefined): unknown {
  try {
    return JSON.parse(text instanceof Uint8Array ? Buffer.from(text).toString() : String(text));
  } catch {
    throw new Error(`frame ${id}: transform_matrix is not valid JSON`);
  }
}

function joinTables(database: Database): { ids: number[]; frames: object[] } {
  const [cameras, files, rows] = [
    readTable(database, 'camera'),
    readTable(database, 'data'),
    readTable(database, 'frame'),
  ];
  const ids = [...rows.keys()].map(Number);
  const frames = [...rows.values()].map(({ camera_id, data_id, transform_matrix, ...own }, index) => {
    const [camera, data] = [cameras.get(camera_id), files.get(data_id)];
    if (!camera || !data) throw new Error(`frame ${ids[index]!} refers to a missing ${camera ? 'data' : 'camera'} row`);
    const { path, ...storage } = data;
    const fields = { ...camera, file_path: path, ...storage, ...own };
    const present = Object.entries(fields).filter(([, value]) => value !== null);
    return { ...Object.fromEntries(present), transform_matrix: parsePose(ids[index]!, transform_matrix) };
  });
  return { ids, frames };
}

export function readDatabase(path: string): Promise<{ ids: number[]; frames: object[] }> {
  return withPrivateFile(path, async (copy) => {
    const real = realpathSync(path);
    // This avoids copyFile, which would keep a read-only mode.
    for (const suffix of ['', ...JOURNAL_SUFFIXES]) {
      if (existsSync(real + suffix)) await writeFile(copy + suffix, await readFile(real + suffix));
    }
    return withDatabase(copy, joinTables);
  });
}

function insertFrames(database: Database, { records, ids }: Metadata): void {
  const known = new Map<string, number | bigint>();
  const rowOf = (table: string, values: unknown[]): number | bigint => {
    const key = table + JSON.stringify(values);
    if (!known.has(key)) {
      const sql = `INSERT INTO ${table} VALUES (NULL${', ?'.repeat(values.length)})`;
      known.set(key, database.run(sql, values.map((value) => value ?? null) as SQLiteValue[]).lastInsertRowid);
    }
    return known.get(key)!;
  };
  for (const index of indicesOf(records)) {
    const frame = records.at(index)!;
    database.run('INSERT INTO _frame VALUES (?, ?, ?, ?, ?)', [
      ids?.[index] ?? index,
      rowOf('_data', [frame.file_path, frame.bitpack_dim]),
      rowOf(
        '_camera',
        CAMERA_NAMES.map((name) => frame[name]),
      ),
      JSON.stringify(frame.transform_matrix),
      frame.offset ?? null,
    ]);
  }
}

export function writeDatabase(path: string, metadata: Metadata): Promise<void> {
  return withPrivateFile(path, async (copy) => {
    withDatabase(copy, (database) => {
      database.exec(`BEGIN; ${SCHEMA}`);
      insertFrames(database, metadata);
      database.exec('COMMIT; PRAGMA journal_mode = WAL');
    });
    await writeFile(path, await readFile(copy));
  });
}
