#!/usr/bin/env node
import manifest from '../package.json' with { type: 'json' };

const VERSION_LINE = `hushcut ${manifest.version}`;
const argv = process.argv.slice(2);
// Scripts ask this to see whether hushcut is there, and should not wait for the parser to load.
if (argv.length === 1 && (argv[0] === '-V' || argv[0] === '--version')) {
  console.log(VERSION_LINE);
} else {
  const { main } = await import('./main.js');
  process.exitCode = await main(argv, VERSION_LINE);
}
