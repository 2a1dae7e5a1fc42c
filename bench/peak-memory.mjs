// Loaded with `node --import`: at exit, writes the process's own peak resident memory in bytes to descriptor 3.
import { readFileSync, writeSync } from 'node:fs';

function peakKibibytes() {
  // On Linux, maxRSS starts at the size of the parent that forked the process.
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS;
  return Number(readFileSync('/proc/self/status', 'utf8').match(/^VmHWM:\s*(\d+)/m)[1]);
}

process.on('exit', () => writeSync(3, String(peakKibibytes() * 1024)));
