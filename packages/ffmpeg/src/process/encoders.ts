import { text } from 'node:stream/consumers';
import type { JobContext } from '../message.js';
import { startChild } from './child.js';
import { locate } from './locate.js';

const encodersByPath = new Map<string, ReadonlySet<string>>();

/** Asks the ffmpeg in use for the names of its encoders, the first time. */
export async function loadEncoders({ signal, onMessage }: JobContext): Promise<ReadonlySet<string>> {
  const { path } = locate('ffmpeg');
  const known = encodersByPath.get(path);
  if (known) return known;

  const child = startChild('ffmpeg', ['-hide_banner', '-encoders'], { signal, onMessage, stdout: 'pipe' });
  const [list, outcome] = await Promise.all([text(child.stdout).catch(() => ''), child.ended]);
  signal?.throwIfAborted();
  if (outcome.exitCode !== 0) throw child.error(outcome);
  const encoders = new Set(list.match(/(?<=^ [VAS][\w.]{5} )\w\S*/gm));
  encodersByPath.set(path, encoders);
  return encoders;
}
