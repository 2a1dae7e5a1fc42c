// Bundles the command, which is all that the root package ships. npm runs this on install, on pack and for a git URL.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { installDependencies, makeModels, runNode } from './toolchain.mjs';
import { ROOT } from './workspaces.mjs';

const tsup = join(ROOT, 'node_modules/tsup/dist/cli-default.js');

// For a global install from git, npm links to its temporary clone and then deletes that, leaving a broken command.
const { _PACOTE_NO_PREPARE_: isFromGit, npm_config_global: global, npm_config_install_links: copies } = process.env;
if (isFromGit && global === 'true' && copies !== 'true') {
  console.error('npm cannot install hushcut globally from git as it is. Add --install-links to the command.');
  process.exit(1);
}

if (!existsSync(tsup)) installDependencies();
makeModels();
// Not through turbo: a cache hit would leave the chunks of older builds in dist, to be packed.
runNode([tsup], { quiet: true, cwd: join(ROOT, 'packages/cli') });
