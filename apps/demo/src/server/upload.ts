import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { rm, stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { HushcutError } from '@hushcut/core';
import { describe, type Source } from './source.js';
import type { Workspace } from './workspace.js';

export function checkSize(sizeBytes: number, maxBytes: number): void {
  if (sizeBytes <= maxBytes) return;
  const limit = `${(maxBytes / 1e6).toLocaleString('en')} MB`;
  throw new HushcutError(
    'LIMIT_EXCEEDED',
    `This page takes files of up to ${limit}.\nOpen it in place, with hushcut ui FILE.`,
  );
}

/** Streams a file into the workspace, and keeps it only if it is a recording with sound. */
export async function receive(
  workspace: Workspace,
  name: string,
  body: AsyncIterable<Buffer>,
  maxBytes: number,
): Promise<Source> {
  const { id, path } = workspace.reserve(name);
  let sizeBytes = 0;
  async function* withinLimit(): AsyncGenerator<Buffer> {
    for await (const chunk of body) {
      checkSize(sizeBytes + chunk.length, maxBytes);
      workspace.claim(chunk.length);
      sizeBytes += chunk.length;
      yield chunk;
    }
  }
  try {
    await workspace.track(pipeline(withinLimit, createWriteStream(path), { signal: workspace.signal }));
    return await workspace.queue((signal) => describe(id, name, path, signal));
  } catch (error) {
    await rm(path, { force: true });
    workspace.claim(-sizeBytes);
    throw error;
  }
}

/** Opens a file that the user named when starting the server, where it is. */
export async function openInPlace(workspace: Workspace, file: string): Promise<Source> {
  const path = resolve(file);
  const stats = await stat(path).catch(() => undefined);
  if (!stats) throw new HushcutError('INPUT_NOT_FOUND', `${file} does not exist.\nCheck the name and the folder.`);
  if (!stats.isFile()) throw new HushcutError('INPUT_UNREADABLE', `${file} is not a file.\nName one recording.`);
  const source = await workspace.queue((signal) => describe(randomUUID(), basename(path), path, signal));
  return { ...source, recording: { ...source.recording, path } };
}
