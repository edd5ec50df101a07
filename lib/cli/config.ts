import type { Command } from 'commander';

import { type Config, type ConfigProblem, loadConfig, validateConfig } from '../transform';
import { printJson, printLine, printTable } from './print';
import { withProgress } from './progress';
import { parseContext } from './recipe-flags';
import { addExamples, repeatedFlag, type Session } from './session';

interface ConfigFlags {
  context?: string[];
  validate: boolean;
  json?: boolean;
}

function printSection(title: string, rows: string[][]): void {
  if (rows.length === 0) return;
  printLine(`\n${title}`);
  printTable(rows, '  ');
}

function printListing(config: Config): void {
  printLine(`${config.path ?? config.name} (profile version ${config.version})`);
  printSection(
    'Colour spaces',
    config.colorSpaces.map((name) => [name, config.colorSpace(name).aliases.join(', ')]),
  );
  printSection('Roles', Object.entries(config.roles));
  printSection(
    'Displays and their views',
    config.displays.flatMap((display) => config.views(display).map((view, i) => [i === 0 ? display : '', view])),
  );
  printSection(
    'Looks',
    config.looks.map((look) => [look]),
  );
  printSection(
    'Named transforms',
    config.namedTransforms.map((name) => [name]),
  );
}

function printProblems(problems: ConfigProblem[]): void {
  printSection(
    'Problems',
    problems.map(({ subject, message }) => [`${subject}: ${message}`]),
  );
  if (problems.length === 0) printLine('\nValid: every colour space, look and view builds.');
}

async function show(file: string | undefined, flags: ConfigFlags, session: Session): Promise<void> {
  const context = parseContext(flags.context);
  const config = await loadConfig(file, session);
  for (const warning of config.warnings) session.onWarning(warning);
  const problems = flags.validate
    ? await withProgress('Validating', (onProgress) => validateConfig(config, { ...session, context, onProgress }))
    : undefined;
  session.failed = Boolean(problems?.length);
  if (flags.json) {
    printJson({
      ...config,
      views: Object.fromEntries(config.displays.map((display) => [display, config.views(display)])),
      problems,
    });
    return;
  }
  printListing(config);
  if (problems) printProblems(problems);
}

export function addConfig(program: Command, session: Session): void {
  const command = program
    .command('config')
    .description('List what an OpenColorIO config contains, and check it for errors')
    .argument('[file]', 'the config file (default: $OCIO, or else the embedded config)')
    .option('--context <NAME=value>', 'set a context variable; may be repeated', repeatedFlag)
    .option('--no-validate', 'list the config without checking it')
    .option('--json', 'print the result as JSON')
    .action((file: string | undefined, flags: ConfigFlags) => show(file, flags, session));
  addExamples(command, ['tristim config', 'tristim config show/config.ocio --context SHOT=ab010']);
}
