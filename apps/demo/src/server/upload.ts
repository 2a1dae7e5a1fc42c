import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { HushcutError } from '@hushcut/core';
import { describe, requireSound, type Source } from './source.js';
import type { Workspace } from './workspace.js';

export function checkSize(sizeBytes: number, maxBytes: number): void {
  if (sizeBytes <= maxBytes) return;
  const limit = `${(maxBytes / 1e6).toLocaleString('en')} MB`;
  throw new HushcutError(
    'LIMIT_EXCEEDED',
    `This page takes files of up to ${limit}.\nOpen it in place, with hushcut ui FILE.`,
  );
}

/** Streams a file into the workspace, and keeps it only if it is a recording, with sound if it `needsSound`. */
export async function receive(
  workspace: Workspace,
  name: string,
  body: AsyncIterable<Buffer>,
  maxBytes: number,
  needsSound: boolean,
): Promise<Source> {
  const { id, path } = workspace.reserve(name);
  const hash = createHash('sha256');
  let sizeBytes = 0;
  async function* withinLimit(): AsyncGenerator<Buffer> {
    for await (const chunk of body) {
      checkSize(sizeBytes + chunk.length, maxBytes);
      workspace.claim(chunk.length);
      sizeBytes += chunk.length;
      hash.update(chunk);
      yield chunk;
    }
  }
  try {
    await workspace.track(pipeline(withinLimit, createWriteStream(path), { signal: workspace.signal }));
    const source = await workspace.queue((signal) => describe(id, name, path, signal));
    if (needsSound) requireSound(source);
    const digest = hash.digest('hex');
    return workspace.add({ ...source, stamp: async () => digest });
  } catch (error) {
    await rm(path, { force: true });
    workspace.claim(-sizeBytes);
    throw error;
  }
}
