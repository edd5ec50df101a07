// A rolldown plugin that makes the public functions warn of misspelt options (lib/spelling). The names come from the
// declarations that tsc has just written to dist/, so a new function or option needs no entry anywhere.
import { join } from 'node:path';

import ts from 'typescript';

import { root } from './run.mjs';

/** @typedef {import('../lib/spelling/warn.js').Signature} Signature */

const PREFIX = '\0checked:';
const NAMES_MODULE = '\0option-names';

/** @type {(entry: string) => string} */
const sourceOf = (entry) => join(root, 'lib', `${entry}.ts`);
/** @type {(entry: string) => string} */
const declarationsOf = (entry) => join(root, 'dist', `${entry}.d.ts`);

/**
 * @param {ts.TypeChecker} checker
 * @param {ts.Type} type
 * @returns {string[]} The properties of any of a union's object types.
 */
function propertiesOf(checker, type) {
  const objects = (type.isUnion() ? type.types : [type]).filter((part) => !(part.flags & ts.TypeFlags.StringLike));
  return objects.flatMap((part) => checker.getPropertiesOfType(checker.getApparentType(part)).map(({ name }) => name));
}

/**
 * Options are the parameter that is named `options`, or whose type's name ends in `Options`.
 * @param {ts.Symbol} parameter
 * @returns {boolean}
 */
function holdsOptions({ name, valueDeclaration }) {
  const type = valueDeclaration && ts.isParameter(valueDeclaration) ? valueDeclaration.type?.getText() : undefined;
  return name === 'options' || /Options$/.test(type ?? '');
}

/**
 * @param {ts.TypeChecker} checker
 * @param {ts.Symbol} symbol - A function or a method.
 * @param {boolean} withMethods - Whether to look at its result's methods too.
 * @returns {Signature | undefined} Nothing if it has no options to check.
 */
function signatureOf(checker, symbol, withMethods = true) {
  /** @type {Signature} */
  const found = { name: symbol.name, position: -1, options: [], returnsPromise: false, methods: [] };
  for (const overload of checker.getTypeOfSymbol(symbol).getCallSignatures()) {
    const position = overload.parameters.findIndex(holdsOptions);
    const parameter = overload.parameters[position];
    if (parameter) {
      const names = propertiesOf(checker, checker.getNonNullableType(checker.getTypeOfSymbol(parameter)));
      Object.assign(found, { position, options: [...new Set([...found.options, ...names])] });
    }
    const returned = overload.getReturnType();
    found.returnsPromise = returned.symbol?.name === 'Promise';
    if (!withMethods) continue;
    const ourMembers = (checker.getAwaitedType(returned) ?? returned)
      .getProperties()
      .filter(({ valueDeclaration }) => !valueDeclaration?.getSourceFile().fileName.includes('/typescript/lib/'));
    found.methods = ourMembers.flatMap((member) => signatureOf(checker, member, false) ?? []);
  }
  return found.position >= 0 || found.methods.length > 0 ? found : undefined;
}

/**
 * @param {string[]} entries
 * @returns {Map<string, Signature[]>} The functions of each entry point that take options.
 */
function readSignatures(entries) {
  const program = ts.createProgram(entries.map(declarationsOf), { types: [], lib: ['lib.es5.d.ts'], strict: true });
  const checker = program.getTypeChecker();
  /** @type {(entry: string) => Signature[]} */
  const signaturesOf = (entry) => {
    const file = program.getSourceFile(declarationsOf(entry));
    const module = file && checker.getSymbolAtLocation(file);
    if (!module) throw new Error(`${declarationsOf(entry)} exports nothing`);
    return checker.getExportsOfModule(module).flatMap((exported) => {
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      const signature = symbol.flags & ts.SymbolFlags.Value ? signatureOf(checker, symbol) : undefined;
      return signature ? [{ ...signature, name: exported.name }] : [];
    });
  };
  return new Map(entries.map((entry) => [entry, signaturesOf(entry)]));
}

/**
 * @param {object} entries - Such as `'color/index'`.
 * @param {string[]} entries.warning - Their functions warn. One that two of them export is wrapped in the first.
 * @param {string[]} entries.refusing - Their functions check for themselves, so they only add to the known names.
 * @returns {import('rolldown').Plugin}
 */
export function warnOfUnknownOptions({ warning, refusing }) {
  const signatures = readSignatures([...warning, ...refusing]);
  const all = [...signatures.values()].flat().flatMap((signature) => [signature, ...signature.methods]);
  const known = [...new Set(all.flatMap(({ options }) => options))].sort();

  /** @type {(entry: string, signature: Signature) => string} */
  const exportOf = (entry, signature) => {
    const { name } = signature;
    const first = warning.find((other) => signatures.get(other)?.some((each) => each.name === name));
    if (first !== entry) return `export { ${name} } from ${JSON.stringify(PREFIX + first)};`;
    return `export const ${name} = withOptionWarnings(plain.${name}, ${JSON.stringify(signature)}, known);`;
  };

  /** @type {(entry: string) => string} */
  const wrappedEntry = (entry) =>
    [
      `import * as plain from ${JSON.stringify(sourceOf(entry))};`,
      `import { withOptionWarnings } from ${JSON.stringify(sourceOf('spelling/warn'))};`,
      `import { known } from ${JSON.stringify(NAMES_MODULE)};`,
      `export * from ${JSON.stringify(sourceOf(entry))};`,
      ...(signatures.get(entry) ?? []).map((signature) => exportOf(entry, signature)),
    ].join('\n');

  return {
    name: 'warn-of-unknown-options',
    resolveId(source, _importer, { isEntry }) {
      if (source === NAMES_MODULE || source.startsWith(PREFIX)) return source;
      const entry = isEntry ? warning.find((name) => join(root, source) === sourceOf(name)) : undefined;
      return entry === undefined ? undefined : PREFIX + entry;
    },
    load(id) {
      if (id === NAMES_MODULE) return `export const known = new Set(${JSON.stringify(known)});`;
      return id.startsWith(PREFIX) ? wrappedEntry(id.slice(PREFIX.length)) : undefined;
    },
  };
}
