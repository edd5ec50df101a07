#!/usr/bin/env node
import { getSystemErrorMap } from 'node:util';

import { printError } from './print';
import { runProgram } from './program';

for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    // It is not an error if the reader, such as `head`, closes the pipe early.
    if (error.code === 'EPIPE') return;
    if (stream === process.stdout && process.exitCode !== 1) {
      const reason = getSystemErrorMap().get(error.errno ?? 0)?.[1] ?? error.message;
      printError({ code: 'ERR_FILE_ACCESS', message: `stdout: ${reason}` });
    }
    process.exitCode = 1;
  });
}

const interruption = new AbortController();
// The first signal lets the work remove its temporary files; a second one ends the process at once.
for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.once(name, () => interruption.abort(name));

void runProgram(process.argv.slice(2), interruption.signal).then((status) => {
  if (status !== 0) process.exitCode = status;
});
