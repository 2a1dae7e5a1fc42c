#!/usr/bin/env node
import { VERSION_LINE } from './version.js';

const argv = process.argv.slice(2);
// Scripts ask this to see whether hushcut is there, and should not wait for the parser to load.
if (argv.length === 1 && (argv[0] === '-V' || argv[0] === '--version')) {
  console.log(VERSION_LINE);
} else {
  const { main } = await import('./main.js');
  process.exitCode = await main(argv);
}
