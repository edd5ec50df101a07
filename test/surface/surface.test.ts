// Everything in these snapshots is a promise. Add to them freely (jest -u); a line that changes or goes is a breaking change.
import { join } from 'node:path';

import type { Command } from 'commander';
import ts from 'typescript';

import { createProgram } from '../../lib/cli/program';
import { root } from '../support/files';

const ENTRIES = {
  tristim: 'index',
  'tristim/color': 'color/index',
  'tristim/sim': 'sim/index',
  'tristim/queue': 'queue/index',
  'tristim/webgl': 'webgl/index',
};
const declarationOf = (entry: string) => join(root, 'dist', `${entry}.d.ts`);
const program = ts.createProgram(Object.values(ENTRIES).map(declarationOf), {
  strict: true,
  lib: ['lib.es2023.d.ts', 'lib.dom.d.ts'],
  types: ['node'],
  skipLibCheck: true,
});
const checker = program.getTypeChecker();

function textOf(type: ts.Type) {
  const flags = ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.InTypeAlias;
  return checker.typeToString(type, undefined, flags).replace(/import\("[^"]*"\)\./g, '');
}

function linesOf(exported: ts.Symbol) {
  const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
  if (symbol.flags & ts.SymbolFlags.Value) return [`${exported.name}: ${textOf(checker.getTypeOfSymbol(symbol))}`];
  const type = checker.getDeclaredTypeOfSymbol(symbol);
  if (!(symbol.flags & ts.SymbolFlags.Interface)) return [`type ${exported.name} = ${textOf(type)}`];
  return type
    .getProperties()
    .map(
      (field) =>
        `${exported.name}.${field.name}: ${checker.typeToString(checker.getTypeOfSymbol(field), undefined, ts.TypeFormatFlags.NoTruncation)}`,
    );
}

test.each(Object.entries(ENTRIES))('the types of %s', (_, entry) => {
  const exports = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(declarationOf(entry))!)!,
  );
  expect(exports.flatMap(linesOf).sort().join('\n')).toMatchSnapshot();
});

test('the commands and their flags', () => {
  const linesOf = (command: Command, path: string): string[] => [
    `${path} ${command.usage()}`,
    ...command.options.map(({ flags, argChoices, defaultValue }) =>
      [path, flags, argChoices?.join('|'), defaultValue === undefined ? '' : `= ${defaultValue}`]
        .filter(Boolean)
        .join(' '),
    ),
    ...command.commands.flatMap((child) => linesOf(child, `${path} ${child.name()}`)),
  ];
  const session = { signal: new AbortController().signal, onWarning: () => undefined, failed: false };
  expect(linesOf(createProgram(session), 'tristim').sort().join('\n')).toMatchSnapshot();
});

test('the declarations are sound in a strict project, and need none of the optional packages', () => {
  const strict = ts.createProgram(Object.values(ENTRIES).map(declarationOf), {
    ...program.getCompilerOptions(),
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
    skipLibCheck: false,
  });
  const files = strict.getSourceFiles();
  const faults = files
    .filter(({ fileName }) => fileName.startsWith(join(root, 'dist')))
    .flatMap((file) => strict.getSemanticDiagnostics(file));
  expect(
    faults.map(({ file, messageText }) => `${file.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`),
  ).toEqual([]);
  expect(files.map(({ fileName }) => fileName).filter((name) => /bullmq|ioredis|onnxruntime/.test(name))).toEqual([]);
});
