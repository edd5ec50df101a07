import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';

import ts from 'typescript';

import { root } from '../support/files';

type Graph = Map<string, string[]>;

/** Types count too: two files that need each other's types are one job cut in the wrong place. */
function importsOf(file: string) {
  return ts
    .preProcessFile(readFileSync(join(root, file), 'utf8'))
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => join(root, dirname(file), fileName.replace(/\.js$/, '')))
    .flatMap((path) => [`${path}.ts`, join(path, 'index.ts')].filter(existsSync))
    .map((path) => relative(root, path));
}

function circlesIn(graph: Graph) {
  const circles: string[] = [];
  const finished = new Set<string>();
  const visit = (file: string, trail: string[]) => {
    if (finished.has(file)) return;
    if (trail.includes(file)) {
      circles.push([...trail.slice(trail.indexOf(file)), file].join(' → '));
      return;
    }
    for (const next of graph.get(file) ?? []) visit(next, [...trail, file]);
    finished.add(file);
  };
  for (const file of graph.keys()) visit(file, []);
  return circles;
}

test('the search finds a circle, and takes two ways to one file for none', () => {
  const graph = { a: ['b', 'c'], b: ['d'], c: ['d', 'e'], e: ['a'] };
  expect(circlesIn(new Map(Object.entries(graph)))).toEqual(['a → c → e → a']);
});

test('no file of lib imports itself by way of others', () => {
  const files = readdirSync(join(root, 'lib'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join('lib', name));
  const graph = new Map(files.map((file) => [file, importsOf(file)]));
  expect(graph.get(join('lib', 'index.ts'))).toContain(join('lib', 'core', 'index.ts'));
  expect(circlesIn(graph)).toEqual([]);
});
