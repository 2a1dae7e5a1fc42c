// Installs and builds whatever the command needs that is missing or stale. Tests read the libraries' sources.
import { prepare } from './ready.mjs';

prepare('@hushcut/cli', 'packages/cli/dist/bin.js');
