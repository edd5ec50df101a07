// Runs one example, and compares what it prints with what the page says.
import { rmSync } from 'node:fs';
import { formatWithOptions, stripVTControlCharacters } from 'node:util';

import { runProgram } from '../../lib/cli/program';
import { IMPORT, importsOf } from './stage';

/** Spacing is ignored. After a digit, `…` stands for more digits, and anywhere else for any text. */
export function expectStated(printed: string, stated: string) {
  const tidy = (text: string) => text.trim().replace(/\s+/g, ' ');
  const pattern = tidy(stated)
    .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
    .replace(/(?<=\d)…/g, '\\d*')
    .replaceAll('…', '.*');
  expect(tidy(printed)).toMatch(new RegExp(`^${pattern}$`));
}

/**
 * Runs a script that sees only its own imports and `variables`. A comment after `console.log(…);` states what that
 * line prints the first time that it runs.
 */
export async function runScript(code: string, variables: object = {}) {
  const stated: string[] = [];
  const printed: string[] = [];
  const body = code
    .replace(IMPORT, '')
    .replace(/^export /gm, '')
    .replace(/console\.log\((.*)\); \/\/ (.*)$/gm, (_, args, result) => `record(${stated.push(result) - 1}, ${args});`);
  const record = (index: number, ...args: unknown[]) => {
    printed[index] ??= formatWithOptions({ breakLength: Infinity }, ...args);
  };
  const scope = { ...variables, ...importsOf(code), record, console: { log: () => undefined, error: () => undefined } };
  await new Function(...Object.keys(scope), `return (async () => {\n${body}\n})();`)(...Object.values(scope));
  for (const [index, result] of stated.entries()) expectStated(printed[index] ?? '(never printed)', result);
}

/** Returns what the command wrote to stdout. */
export async function runCommand(line: string) {
  const args = Array.from(
    line.replace(/\s[#>].*/, '').matchAll(/(["'])(.*?)\1|\S+/g),
    ([word, , quoted]) => quoted ?? word,
  ).slice(1);
  for (const [i, flag] of args.entries())
    if (flag === '-o' || flag === '--export') rmSync(args[i + 1], { recursive: true, force: true });
  const printed = { stdout: '', stderr: '' };
  const spies = (['stdout', 'stderr'] as const).map((name) =>
    jest.spyOn(process[name], 'write').mockImplementation((text) => Boolean((printed[name] += text))),
  );
  const status = await runProgram(args, new AbortController().signal).finally(() =>
    spies.forEach((spy) => spy.mockRestore()),
  );
  expect(status === 0 ? 'done' : `${line}\n${printed.stdout}${printed.stderr}`).toBe('done');
  return stripVTControlCharacters(printed.stdout);
}
