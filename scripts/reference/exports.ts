// Reads the package's exports and their doc comments from the built declarations, as plain data.
import { join, relative } from 'node:path';

import ts from 'typescript';

export interface Comment {
  text: string;
  tags: { name: string; parameter?: string; text: string }[];
}

export interface Field {
  name: string;
  optional: boolean;
  /** The members of a union, or else one type. */
  types: string[];
  comment: Comment;
}

export interface Export {
  name: string;
  /** The module to import it from. */
  entry: string;
  /** The folder of lib that declares it. */
  folder: string;
  isValue: boolean;
  /** An overloaded function has several. An interface has no `code`, since its fields describe it. */
  declarations: { code?: string; comment: Comment }[];
  fields: Field[];
  /** The exported types whose fields it has too. */
  bases: string[];
}

const LINE_WIDTH = 100;
const printer = ts.createPrinter({ removeComments: true });

function print(node: ts.Node): string {
  return printer
    .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
    .replace(/\s+/g, ' ')
    .replaceAll('; }', ' }');
}

function commentOf(node: ts.Node): Comment {
  const doc = ts.getJSDocCommentsAndTags(node).find(ts.isJSDoc);
  const tags = (doc?.tags ?? []).map((tag) => ({
    name: tag.tagName.text,
    parameter: ts.isJSDocParameterTag(tag) ? tag.name.getText() : undefined,
    // TypeScript parses the first word after @see as a name, so the text is taken from the source.
    text: tag
      .getText()
      .replace(/^ *\* ?/gm, '')
      .replace(/^@param \S+( -)?|^@\w+/, '')
      .trim(),
  }));
  return { text: ts.getTextOfJSDocComment(doc?.comment) ?? '', tags };
}

/** Splits a union into its members. A type such as `(typeof METHODS)[number]` is replaced by the values that it allows. */
function unionMembers(checker: ts.TypeChecker, node: ts.TypeNode): string[] {
  if (ts.isUnionTypeNode(node)) return node.types.flatMap((member) => unionMembers(checker, member));
  if (!/\btypeof\b|\w\['|`/.test(print(node))) return [print(node)];
  const type = checker.getTypeFromTypeNode(node);
  const members = (type.isUnion() ? type.types : [type]).map((member) =>
    checker.typeToString(member, undefined, ts.TypeFormatFlags.NoTruncation).replaceAll('"', "'"),
  );
  // The checker's order depends on which types it has met before.
  return members.filter((member) => member !== 'undefined').sort();
}

function signatureOf(node: ts.FunctionDeclaration): string {
  const parameters = node.parameters.map(print);
  const generics = node.typeParameters ? `<${node.typeParameters.map(print).join(', ')}>` : '';
  const start = `function ${node.name!.text}${generics}(`;
  const end = `): ${print(node.type!)};`;
  const line = start + parameters.join(', ') + end;
  return line.length <= LINE_WIDTH ? line : `${start}\n  ${parameters.join(',\n  ')}\n${end}`;
}

function codeOf(checker: ts.TypeChecker, node: ts.Declaration): string | undefined {
  if (ts.isFunctionDeclaration(node)) return signatureOf(node);
  if (!ts.isTypeAliasDeclaration(node)) return undefined;
  const members = unionMembers(checker, node.type);
  const line = `type ${node.name.text} = ${members.join(' | ')};`;
  if (line.length <= LINE_WIDTH || members.length === 1) return line;
  return `type ${node.name.text} =\n  | ${members.join('\n  | ')};`;
}

function fieldOf(checker: ts.TypeChecker, property: ts.Symbol): Field {
  const node = property.declarations![0] as ts.PropertySignature | ts.MethodSignature | ts.MethodDeclaration;
  const isMethod = ts.isMethodSignature(node) || ts.isMethodDeclaration(node);
  return {
    name: node.name.getText(),
    optional: Boolean(property.flags & ts.SymbolFlags.Optional),
    types: isMethod
      ? [`(${node.parameters.map(print).join(', ')}) => ${print(node.type!)}`]
      : unionMembers(checker, node.type!),
    comment: commentOf(node),
  };
}

/** Lists a type's fields. Where it inherits every field of an exported interface, it names that interface instead. */
function membersOf(
  checker: ts.TypeChecker,
  symbol: ts.Symbol,
  exported: Map<ts.Symbol, string>,
): Pick<Export, 'fields' | 'bases'> {
  const node = symbol.declarations![0]!;
  const isAlias = ts.isTypeAliasDeclaration(node);
  if (ts.isFunctionDeclaration(node) || (isAlias && !ts.isIntersectionTypeNode(node.type)))
    return { fields: [], bases: [] };
  const isConstant = symbol.flags & ts.SymbolFlags.Variable;
  const type = isConstant ? checker.getTypeOfSymbol(symbol) : checker.getDeclaredTypeOfSymbol(symbol);
  const properties = type.getProperties().filter(({ name }) => !name.startsWith('#'));
  const names = new Set(properties.map(({ name }) => name));
  const fields: Field[] = [];
  const bases = new Set<string>();
  for (const property of properties) {
    const { parent } = property.declarations![0]!;
    // An intersection's code already shows the fields that are written in it.
    if (isAlias && !ts.isInterfaceDeclaration(parent)) continue;
    const owner = ts.isInterfaceDeclaration(parent) ? checker.getSymbolAtLocation(parent.name)! : symbol;
    const isBase =
      owner !== symbol &&
      exported.has(owner) &&
      checker
        .getDeclaredTypeOfSymbol(owner)
        .getProperties()
        .every(({ name }) => names.has(name));
    if (isBase) bases.add(owner.name);
    else fields.push(fieldOf(checker, property));
  }
  return { fields, bases: [...bases] };
}

/** `entries` maps each module's name to its declaration file in `dist`, without the extension. */
export function readExports(dist: string, entries: Record<string, string>): Export[] {
  const pathOf = (file: string): string => join(dist, `${file}.d.ts`);
  const program = ts.createProgram(Object.values(entries).map(pathOf), {
    types: [],
    lib: ['lib.es2023.d.ts'],
    strict: true,
  });
  const checker = program.getTypeChecker();

  const exported = new Map<ts.Symbol, string>();
  for (const [entry, file] of Object.entries(entries)) {
    for (const name of checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(pathOf(file))!)!)) {
      const symbol = name.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(name) : name;
      if (!exported.has(symbol)) exported.set(symbol, entry);
    }
  }

  return Array.from(exported, ([symbol, entry]) => ({
    name: symbol.name,
    entry,
    folder: relative(dist, symbol.declarations![0]!.getSourceFile().fileName).split(/[\\/]/)[0]!,
    isValue: Boolean(symbol.flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Variable)),
    declarations: symbol.declarations!.map((node) => ({ code: codeOf(checker, node), comment: commentOf(node) })),
    ...membersOf(checker, symbol, exported),
  })).sort((a, b) => a.name.localeCompare(b.name, 'en'));
}
