import { type Command, InvalidArgumentError } from 'commander';

import { groupByLighting, type GroupByLightingOptions } from '../tools';
import { printJson, printLine } from './print';
import { withProgress } from './progress';
import { addExamples, integerFlag, numberFlag, type Session } from './session';
import { countOf } from './words';

interface GroupFlags {
  groups?: GroupByLightingOptions['k'];
  sensitivity?: number;
  extensions?: string[];
  json?: boolean;
}

function parseGroups(text: string): GroupFlags['groups'] {
  if (text === 'radius' || text === 'bic') return text;
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number, radius or bic.');
  return integerFlag({ min: 1 })(text);
}

function parseExtensions(text: string): string[] {
  const extensions = text.match(/[^,\s]+/g);
  if (!extensions) throw new InvalidArgumentError('It must be a list such as tif,tiff.');
  return extensions;
}

async function group(
  paths: string[],
  { groups: k, sensitivity, extensions, json }: GroupFlags,
  session: Session,
): Promise<void> {
  const onSkip = (): void => void (session.failed = true);
  const groups = await withProgress('Grouping', (onProgress) =>
    groupByLighting(paths.length === 1 ? paths[0]! : paths, {
      ...session,
      k,
      sensitivity,
      extensions,
      onSkip,
      onProgress,
    }),
  );
  if (json) {
    printJson(groups);
    return;
  }
  groups.forEach((files, i) => {
    printLine(`${i > 0 ? '\n' : ''}Group ${i + 1} (${countOf(files.length, 'picture')})`);
    for (const file of files) printLine(`  ${file}`);
  });
}

export function addGroup(program: Command, session: Session): void {
  const command = program
    .command('group')
    .summary('Group photographs by their lighting')
    .description(
      'Group photographs by their lighting, judged from the backdrop in their corners. No file is moved or changed.',
    )
    .argument('<inputs...>', 'pictures or folders')
    .option(
      '-k, --groups <count>',
      'the number of groups, or a method that chooses it: radius or bic (default: radius)',
      parseGroups,
    )
    .option(
      '--sensitivity <0.1-5>',
      'higher values separate lighting that is more alike (default: 1)',
      numberFlag({ min: 0.1, max: 5 }),
    )
    .option('--extensions <list>', 'the file extensions to read from a folder (default: jpg,jpeg,png)', parseExtensions)
    .option('--json', 'print the groups as JSON')
    .action((paths: string[], flags: GroupFlags) => group(paths, flags, session));
  addExamples(command, ['tristim group shots/', 'tristim group shots/ -k 3 --extensions tif,tiff --json']);
}
