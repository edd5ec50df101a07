// The layer flags that `grade` and `info` share.
import type { Command } from 'commander';

function namesFlag(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((name) => name.trim())];
}

export function addLayerKindFlags(command: Command): Command {
  return command
    .option('--data-layers <names>', 'EXR layers to treat as data, separated by commas; * is a wildcard', namesFlag)
    .option('--color-layers <names>', 'EXR layers to treat as colour, even if their names suggest data', namesFlag);
}
