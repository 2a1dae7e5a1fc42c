import { open } from 'node:fs/promises';
import { type Container, isQuickTimeKind } from '../plan/containers.js';
import type { Recording } from '../plan/recording.js';
import { topBoxes } from './mp4-boxes.js';

/** Whether the output's index goes before its media, which costs one more pass over the output. */
export async function wantsIndexFirst({ source, probe }: Recording, container: Container): Promise<boolean> {
  if (container.format === 'ipod') return true;
  if (!isQuickTimeKind(container) || !probe.format.name.includes('mp4')) return false;
  // A pipe can be read no other way, and what comes from a server is likely to go back to one.
  if (!source.path) return true;
  const file = await open(source.path);
  try {
    return (await topBoxes(file)).find(({ type }) => type === 'moov' || type === 'mdat')?.type === 'moov';
  } finally {
    await file.close();
  }
}
