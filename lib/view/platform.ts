// What differs between operating systems.
import { spawn } from 'node:child_process';

import { warn, type WarningOptions } from '../core/task';

function quoteForPosix(word: string): string {
  return /^[\w@%+:,./-][\w@%+=:,./#-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Double quotes mean the same to PowerShell and cmd. The rare word that they do not protect is quoted for PowerShell. */
function quoteForWindows(word: string): string {
  if (/^(?:--[a-z-]+|-o|-?\d+(?:\.\d+)?|[a-z][\w:.\\/-]*)$/i.test(word)) return word;
  if (!/[$`"“”„]|\\$/.test(word)) return `"${word}"`;
  return `'${word.replace(/['‘’‚‛]/g, '$&$&')}'`;
}

export function quoteCommand(words: readonly string[], platform: NodeJS.Platform = process.platform): string {
  return words.map(platform === 'win32' ? quoteForWindows : quoteForPosix).join(' ');
}

/** Returns a program and its arguments. `start` on Windows would need a shell. */
export function browserCommand(url: string, platform: NodeJS.Platform = process.platform): [string, ...string[]] {
  if (platform === 'win32') return ['rundll32', 'url.dll,FileProtocolHandler', url];
  return [platform === 'darwin' ? 'open' : 'xdg-open', url];
}

export function openBrowser(url: string, options: WarningOptions): void {
  const [program, ...args] = browserCommand(url);
  const fail = (): void => warn(options, `${program} could not open a browser; open the address yourself`);
  // A browser that this starts must outlive the Ctrl+C that stops the viewer.
  spawn(program, args, { stdio: 'ignore', detached: true })
    .on('error', fail)
    .on('exit', (status) => status && fail())
    .unref();
}
