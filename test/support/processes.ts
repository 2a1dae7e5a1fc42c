import { writeFileSync } from 'node:fs';
import { execa } from 'execa';
import { vi } from 'vitest';
import { ffmpegPath } from './ffmpeg.js';

/** The running ffmpeg and ffprobe processes that `parentPid` started, as `{ pid, command }`. */
export async function ffmpegChildren(parentPid = process.pid) {
  const { stdout } = await execa('ps', ['-A', '-ww', '-o', 'pid=,ppid=,args=']);
  return [...stdout.matchAll(/^\s*(\d+)\s+(\d+)\s+(.*\bff(?:mpeg|probe) .*)$/gm)]
    .filter(([, , parent]) => Number(parent) === parentPid)
    .map(([, pid, , command]) => ({ pid: Number(pid), command }));
}

/** Waits until `parentPid` has a child whose command line matches each pattern. Resolves to all its children. */
export function waitForChildren(parentPid, ...patterns) {
  const find = async () => {
    const children = await ffmpegChildren(parentPid);
    return patterns.every((pattern) => children.some(({ command }) => pattern.test(command))) && children;
  };
  return vi.waitUntil(find, { timeout: 60_000, interval: 50 });
}

export function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Writes a program for HUSHCUT_FFMPEG that runs the real one on arguments changed by `rewrite(args)`. */
export function alteredFfmpeg(path, rewrite) {
  const source = `#!${process.execPath}
const args = (${rewrite})(process.argv.slice(2));
const highest = Math.max(2, ...args.map((arg) => Number(/^pipe:(\\d+)$/.exec(arg)?.[1] ?? 0)));
const stdio = Array.from({ length: highest + 1 }, (_, fd) => fd);
const env = { ...process.env, GCONV_PATH: '/nonexistent' };
process.exitCode = require('node:child_process').spawnSync(${JSON.stringify(ffmpegPath)}, args, { stdio, env }).status;
`;
  writeFileSync(path, source, { mode: 0o755 });
  return path;
}
