// Runs the examples of the README, the manual, the API reference and every --help, as they are printed.
import type { Command } from 'commander';

import { createProgram } from '../../lib/cli/program';
import { type Block, blocksOf, pages, readPage } from './pages';
import { expectStated, runCommand, runScript } from './run';
import { assumedVariables, enterFreshFolder, hasSharp, importsOf, NEEDS_MORE } from './stage';

const isScript = ({ language }: Block) => language === 'js' || language === 'ts';

async function runCommands({ code, output }: Block) {
  let printed = '';
  for (const line of code.replace(/ \\\n */g, ' ').split('\n')) {
    if (/^(npx )?tristim /.test(line) && !NEEDS_MORE.test(line)) printed += await runCommand(line.replace('npx ', ''));
  }
  if (output !== undefined) expectStated(printed, output);
}

describe.each(pages.filter((page) => !['docs/api.md', 'docs/tutorial.md'].includes(page)))('%s', (page) => {
  const blocks = blocksOf(page);

  for (const [index, { code }] of blocks.filter(isScript).entries()) {
    if (code.includes("from 'sharp'") && !hasSharp) {
      test.skip(`script ${index + 1} needs sharp, which "npm run setup -- --with bench" installs`, () => undefined);
    } else if (NEEDS_MORE.test(code)) {
      test(`script ${index + 1} imports names that exist`, () => void importsOf(code));
    } else {
      test(`script ${index + 1} runs by itself, and prints what it says`, async () => {
        enterFreshFolder(code);
        await runScript(code);
      });
    }
  }

  const commands = blocks.filter(({ language, code }) => language === 'sh' && /^tristim /m.test(code));
  if (commands.length > 0) {
    test('its commands run, one after another', async () => {
      enterFreshFolder();
      for (const block of commands) await runCommands(block);
    });
  }
});

test('docs/tutorial.md runs from top to bottom, on the sample photographs alone', async () => {
  enterFreshFolder('', 'samples');
  for (const block of blocksOf('docs/tutorial.md')) {
    if (isScript(block)) await runScript(block.code);
    else if (block.language === 'sh') await runCommands(block);
  }
});

test.each(
  blocksOf('docs/api.md')
    .filter(({ language, code }) => language === 'js' && !NEEDS_MORE.test(code))
    .map(({ code }) => code),
)('the API reference: %s', async (code) => {
  enterFreshFolder(code);
  await runScript(code, assumedVariables());
});

test('each name that the tables of other tools offer is in the API reference', () => {
  const reference = readPage('docs/api.md');
  const rows = readPage('docs/migrating.md')
    .split('\n')
    .filter((line) => line.startsWith('|'));
  const names = rows.flatMap(
    (row) =>
      row
        .split('|')
        .at(-3)!
        .match(/(?<=`)[a-z]+[A-Z]\w*(?=[`(])/g) ?? [],
  );
  expect(names.length).toBeGreaterThan(100);
  expect(names.filter((name) => name !== 'structuredClone' && !new RegExp(`\\b${name}\\b`).test(reference))).toEqual(
    [],
  );
});

test('a stated result that is wrong, or is never printed, fails', async () => {
  await runScript('console.log([1 / 3], "a"); // [ 0.33… ] a');
  await expect(runScript('console.log([1 / 3]); // [ 0.34… ]')).rejects.toThrow();
  await expect(runScript('console.log(12); // 1')).rejects.toThrow();
  await expect(runScript('for (const x of []) {\n  console.log(x); // 1\n}')).rejects.toThrow();
});

function helpExamples(command: Command): string[] {
  let help = '';
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  return [...(help.match(/(?<=^ {2})tristim .*/gm) ?? []), ...command.commands.flatMap(helpExamples)];
}

const program = createProgram({ signal: new AbortController().signal, onWarning: () => undefined, failed: false });

test.each([...new Set(helpExamples(program))].filter((line) => !NEEDS_MORE.test(line)))('--help: %s', async (line) => {
  enterFreshFolder();
  await runCommand(line);
});
