// Writes docs/api.md from the doc comments. With --check it only fails if that page is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import ts from 'typescript';

const root = join(__dirname, '..');
const PAGE = join(root, 'docs', 'api.md');
const ENTRIES = {
  'tristim/color': 'color/index',
  tristim: 'index',
  'tristim/sim': 'sim/index',
  'tristim/queue': 'queue/index',
  'tristim/webgl': 'webgl/index',
};

const declarationsOf = (entry: string): string => join(root, 'dist', `${entry}.d.ts`);
const program = ts.createProgram(Object.values(ENTRIES).map(declarationsOf), { types: [], noLib: true });
const checker = program.getTypeChecker();
const listed = new Set<ts.Symbol>();

/** The declarations as TypeScript, doc comments included. */
function textOf(symbol: ts.Symbol): string {
  const statements = (symbol.declarations ?? []).map((node) =>
    ts.isVariableDeclaration(node) ? node.parent.parent : node,
  );
  return statements
    .map((node) =>
      node
        .getFullText()
        .trim()
        .replace(/^export (declare )?/m, '')
        .replace(/^( {4})+/gm, (indent) => indent.slice(indent.length / 2)),
    )
    .join('\n');
}

function section([name, entry]: [string, string]): string {
  const exported = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(declarationsOf(entry))!)!,
  );
  const symbols = exported
    .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol))
    .filter((symbol) => !listed.has(symbol) && listed.add(symbol))
    .sort((a, b) => a.name.localeCompare(b.name, 'en'));
  const isValue = (symbol: ts.Symbol): boolean => Boolean(symbol.flags & ts.SymbolFlags.Value);
  const fenced = (text: string): string => `\`\`\`ts\n${text}\n\`\`\``;
  const functions = symbols.filter(isValue).map((symbol) => `### \`${symbol.name}\`\n\n${fenced(textOf(symbol))}`);
  const types = symbols.filter((symbol) => !isValue(symbol)).map(textOf);
  return [`## \`${name}\``, ...functions, `### Types of \`${name}\``, fenced(types.join('\n\n'))].join('\n\n');
}

const introduction =
  '# API reference\n\nWritten from the doc comments by `npm run reference`. All of `tristim/color` is also exported from `tristim`.';
const page = `${[introduction, ...Object.entries(ENTRIES).map(section)].join('\n\n')}\n`;
if (!process.argv.includes('--check')) writeFileSync(PAGE, page);
else if (readFileSync(PAGE, 'utf8') !== page) throw new Error('docs/api.md is out of date; run npm run reference');
