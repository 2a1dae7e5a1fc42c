import type { TimeMap } from '@hushcut/timeline';
import { lastingTags } from '../args/labels.js';
import type { Job } from '../job.js';
import type { Container } from '../output/containers.js';
import type { AudioStreamInfo, VideoStreamInfo } from '../probe/types.js';
import { inputFd } from '../process/child.js';
import { ffmetadata } from './ffmetadata.js';

/** What goes into the output beside the NUT stream. */
export interface Extras {
  readonly inputArgs: readonly string[];
  readonly outputArgs: readonly string[];
  /** The writer reads `inputs[i]` at `pipe:${inputFd(i)}`. */
  readonly inputs: readonly Uint8Array[];
}

export interface ExtrasPlan {
  /** Chapters or subtitles will be kept, so the cuts must be known before the output's header. */
  readonly needsTimeMap: boolean;
  /** One for each thing that cannot be kept. */
  readonly warnings: readonly string[];
  /** Call it once. It may run ffmpeg. */
  prepare(map: TimeMap | undefined): Promise<Extras>;
}

export interface WrittenTracks {
  readonly video: readonly VideoStreamInfo[];
  readonly audio: readonly AudioStreamInfo[];
}

export function planExtras(job: Job, container: Container, written: WrittenTracks): ExtrasPlan {
  const warnings = job.tracks.audio
    .filter((track) => !written.audio.includes(track))
    .map((track) => `audio stream ${track.index} is left out: ${container.format} holds one. Use .mka to keep it.`);
  return {
    needsTimeMap: false,
    warnings,
    prepare: async () => ({
      inputArgs: ['-f', 'ffmetadata', '-i', `pipe:${inputFd(0)}`],
      outputArgs: ['-map_metadata', '1'],
      inputs: [ffmetadata(lastingTags(job.survey.format.tags), [])],
    }),
  };
}
