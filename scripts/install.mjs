// npm's install step: keeps a prebuild that loads, and otherwise builds from source.
import { runPackage } from './run.mjs';

// For a git URL npm first installs in a clone of its own, only to pack it. An addon built there would be thrown away.
const isBeingPacked = process.env._PACOTE_NO_PREPARE_ !== undefined && process.env.INIT_CWD === process.cwd();
if (!isBeingPacked) runPackage('node-gyp-build', 'bin.js', []);
