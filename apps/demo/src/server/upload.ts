import { createReadStream, createWriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { type AudioStreamInfo, getDuration, HushcutError, probe } from '@hushcut/core';
import type { Recording } from '../api.js';
import { typeOfFormat } from './media-types.js';
import type { Workspace } from './workspace.js';

export interface Upload {
  readonly recording: Recording;
  readonly path: string;
  readonly contentType: string;
}

const PLAYLIST = /#EXTM3U|ffconcat version|<MPD/i;

export function checkSize(sizeBytes: number, maxBytes: number): void {
  if (sizeBytes <= maxBytes) return;
  const limit = `${(maxBytes / 1e6).toLocaleString('en')} MB`;
  throw new HushcutError(
    'LIMIT_EXCEEDED',
    `This page takes files of up to ${limit}.\nUse the hushcut command instead.`,
  );
}

function describeTrack({ tags, codec, channelLayout }: AudioStreamInfo, index: number): { label: string } {
  const details = [tags.title, tags.language === 'und' ? '' : tags.language, codec, channelLayout];
  return { label: `Track ${index + 1} (${details.filter(Boolean).join(', ')})` };
}

async function describe(id: string, name: string, path: string, signal: AbortSignal): Promise<Upload> {
  const refusal = `${name} is not a kind of recording that this page opens.\nUse an audio or video file, not a playlist.`;
  // Even ffprobe opens the files that a playlist names. The list of formats is what keeps their content in.
  if (PLAYLIST.test(await text(createReadStream(path, { end: 4095 })))) throw new HushcutError('NOT_MEDIA', refusal);
  const options = { signal, timeoutSeconds: 120 };
  const { format, streams } = await probe(path, options);
  const contentType = typeOfFormat(format.name);
  if (!contentType) throw new HushcutError('NOT_MEDIA', refusal);

  const audioTracks = streams.filter((stream) => stream.type === 'audio').map(describeTrack);
  if (audioTracks.length === 0) {
    throw new HushcutError('NO_AUDIO', `${name} has no sound, so there is no silence to find.\nUse another recording.`);
  }
  const recording: Recording = { id, name, durationSeconds: await getDuration(path, options), audioTracks };
  const video = streams.filter((stream) => stream.type === 'video').find((stream) => !stream.disposition.attachedPic);
  if (video) {
    const isSideways = (video.rotationDegrees ?? 0) % 180 === 90;
    recording.frameRate = video.frameRate ?? video.averageFrameRate;
    recording.width = isSideways ? video.height : video.width;
    recording.height = isSideways ? video.width : video.height;
  }
  return { recording, path, contentType };
}

/** Streams a file into the workspace, and keeps it only if it is a recording with sound. */
export async function receive(
  workspace: Workspace,
  name: string,
  body: AsyncIterable<Buffer>,
  maxBytes: number,
): Promise<Upload> {
  const { id, path } = workspace.reserve(name);
  async function* withinLimit(): AsyncGenerator<Buffer> {
    let sizeBytes = 0;
    for await (const chunk of body) {
      sizeBytes += chunk.length;
      checkSize(sizeBytes, maxBytes);
      yield chunk;
    }
  }
  try {
    await workspace.track(pipeline(withinLimit, createWriteStream(path), { signal: workspace.signal }));
    return await workspace.queue((signal) => describe(id, name, path, signal));
  } catch (error) {
    await rm(path, { force: true });
    throw error;
  }
}
