import { fileURLToPath } from 'node:url';
import { execa } from 'execa';

const BIN = fileURLToPath(new URL('../../packages/cli/dist/bin.js', import.meta.url));

/**
 * Starts the built command, which `npm test` builds first. Never rejects: read `exitCode`. `terminal` names the
 * streams that are to claim to be a terminal (Node cannot open a real one); other options are execa's.
 */
export function hushcut(args, { terminal = [], ...options } = {}) {
  const pretend = terminal.map((name) => `process.${name}.isTTY=true`).join(';');
  const preload = pretend ? ['--import', `data:text/javascript,${pretend}`] : [];
  return execa(process.execPath, [...preload, BIN, ...args.map(String)], {
    reject: false,
    ...options,
    env: { TERM: 'xterm', ...options.env },
  });
}
