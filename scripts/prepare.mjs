// Bundles the command, which is all that the root package ships. npm runs this on install, on pack and for a git URL.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { installDependencies, runNode } from './toolchain.mjs';
import { ROOT } from './workspaces.mjs';

const tsup = join(ROOT, 'node_modules/tsup/dist/cli-default.js');

if (!existsSync(tsup)) installDependencies();
// Not through turbo: a cache hit would leave the chunks of older builds in dist, to be packed.
runNode([tsup], { quiet: true, cwd: join(ROOT, 'packages/cli') });
