import { rm, stat } from 'node:fs/promises';
import { runFfmpeg } from '@hushcut/core';
import type { PreviewState } from '../api.js';
import type { Source } from './source.js';
import type { Workspace } from './workspace.js';

/** A little over what the options below can give. */
const MOST_BYTES_PER_SECOND = { sound: 16_000, video: 100_000 };
const SPARE_BYTES = 500_000;

const PICTURE_ARGS = [
  ...[
    '-map',
    '0:V:0',
    '-vf',
    "scale='2*round(min(ih,360)*dar/2)':'2*round(min(ih,360)/2)',setsar=1",
    '-pix_fmt',
    'yuv420p',
  ],
  // Short groups, since the page seeks at every cut.
  ...['-c:v', 'libx264', '-preset', 'ultrafast', '-g', '15', '-crf', '28', '-maxrate', '600k', '-bufsize', '1200k'],
];

export interface Preview {
  readonly path: string;
  readonly contentType: string;
  state: PreviewState;
}

function previewArgs({ path, recording }: Source, track: number | 'all'): string[] {
  const tracks = track === 'all' ? [...recording.audioTracks.keys()] : [track];
  // Holes and a late start become silence, as they do when the file is cut.
  const chains = tracks.map((each) => `[0:a:${each}]aresample=48000:async=1:min_hard_comp=0.02:first_pts=0[t${each}]`);
  const mix = `${tracks.map((each) => `[t${each}]`).join('')}amix=${tracks.length}[sound]`;
  return [
    ...['-i', `file:${path}`, '-filter_complex', [...chains, mix].join(';'), ...(recording.width ? PICTURE_ARGS : [])],
    ...['-map', '[sound]', '-ac', '2', '-c:a', 'aac', '-aac_coder', 'fast', '-b:a', '96k', '-map_chapters', '-1'],
    ...['-max_muxing_queue_size', '65536'],
  ];
}

/** Small MP4s that every browser plays and seeks in exactly: one for each recording and track, made when first wanted. */
export class Previews {
  readonly #all = new Map<string, Preview>();

  constructor(readonly workspace: Workspace) {}

  of(source: Source, track: number | 'all'): Preview {
    const key = `${source.recording.id} ${track}`;
    const known = this.#all.get(key);
    // A failure is told once, and the next request tries again.
    if (known?.state.type === 'failed') this.#all.delete(key);
    if (known) return known;
    const { path } = this.workspace.reserve('the preview', '.mp4');
    const preview: Preview = { path, contentType: 'video/mp4', state: { type: 'making', percent: 0 } };
    this.#all.set(key, preview);
    this.workspace.track(this.#make(source, track, preview)).catch(({ message }: Error) => {
      preview.state = { type: 'failed', error: this.workspace.reword(message) };
    });
    return preview;
  }

  async #make(source: Source, track: number | 'all', preview: Preview): Promise<void> {
    const { workspace } = this;
    const { durationSeconds, width } = source.recording;
    const mostBytes = Math.ceil(durationSeconds * MOST_BYTES_PER_SECOND[width ? 'video' : 'sound']) + SPARE_BYTES;
    workspace.claim(mostBytes);
    try {
      await runFfmpeg([...previewArgs(source, track), '-fs', `${mostBytes}`, `file:${preview.path}`], {
        signal: workspace.signal,
        durationSeconds,
        onProgress({ percent = 0 }) {
          preview.state = { type: 'making', percent };
        },
      });
      workspace.claim((await stat(preview.path)).size - mostBytes);
      preview.state = { type: 'ready' };
    } catch (error) {
      await rm(preview.path, { force: true });
      workspace.claim(-mostBytes);
      throw error;
    }
  }
}
