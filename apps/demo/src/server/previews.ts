import { statSync } from 'node:fs';
import { rm, stat } from 'node:fs/promises';
import { PassThrough } from 'node:stream';
import { type FfmpegOptions, removeSilence, runFfmpeg } from '@hushcut/core';
import { allEnded } from '@hushcut/ffmpeg/internal';
import { OPEN_END_SECONDS } from '@hushcut/timeline';
import { isMix, type PreviewState } from '../api.js';
import type { Tracks } from './analysis.js';
import type { Source } from './source.js';
import type { Workspace } from './workspace.js';

/** A little over what the options below can give. */
const MOST_BYTES_PER_SECOND = { sound: 16_000, video: 200_000 };
const SPARE_BYTES = 500_000;

const COPIED_PICTURE = ['-map', '0:V:0', '-c:v', 'copy'];
const SMALL_PICTURE = [
  ...['-map', '0:V:0', '-vf', "scale='2*round(min(ih,720)*dar/2)':'2*round(min(ih,720)/2)',setsar=1"],
  ...['-pix_fmt', 'yuv420p', '-c:v', 'libx264', '-preset', 'ultrafast'],
  // Short groups, since the page seeks at every cut.
  ...['-g', '30', '-crf', '28', '-maxrate', '1500k', '-bufsize', '3000k'],
];

export interface Preview {
  readonly path: string;
  readonly contentType: string;
  state: PreviewState;
}

function soundArgs({ recording }: Source, wanted: Tracks): string[] {
  const tracks = isMix(recording) ? [0] : wanted === 'all' ? [...recording.audioTracks.keys()] : wanted;
  // Holes and a late start become silence, as they do when the file is cut.
  const chains = tracks.map((each) => `[0:a:${each}]aresample=48000:async=1:min_hard_comp=0.02:first_pts=0[t${each}]`);
  // amix divides by the number of tracks, which suits only those that all carry the same.
  const sum = `amix=${tracks.length},volume=${Math.sqrt(tracks.length)}`;
  const mix = `${tracks.map((each) => `[t${each}]`).join('')}${sum}[sound]`;
  return [
    ...['-filter_complex', [...chains, mix].join(';'), '-map', '[sound]', '-map_chapters', '-1'],
    ...['-ac', '2', '-c:a', 'aac', '-aac_coder', 'fast', '-b:a', '96k', '-max_muxing_queue_size', '65536'],
  ];
}

/** Several files reach ffmpeg as the one recording that a render with no cuts would be. */
async function convert({ path, recording }: Source, args: readonly string[], options: FfmpegOptions): Promise<void> {
  const input = recording.several;
  if (!input) return void (await runFfmpeg(['-i', `file:${path}`, ...args], options));
  const output = new PassThrough();
  const cutList = { version: 1, keep: [{ start: 0, end: OPEN_END_SECONDS }] } as const;
  const whole = { input, cutList, audioTracks: 'all', format: 'mkv', encoderArgs: ['-c:a', 'pcm_s16le'] } as const;
  await allEnded([
    removeSilence({ ...whole, output, signal: options.signal }).catch((error: unknown) => {
      output.end();
      throw error;
    }),
    runFfmpeg(['-i', 'pipe:0', ...args], { ...options, input: output }).finally(() => output.destroy()),
  ]);
}

/** MP4s that browsers play and seek in exactly: one for each recording and choice of tracks, made when first wanted. */
export class Previews {
  readonly #all = new Map<string, Preview>();

  constructor(readonly workspace: Workspace) {}

  /** `prefersCopy` takes the picture as it is, if browsers may play that and the disk has room. */
  of(source: Source, tracks: Tracks, prefersCopy: boolean): Preview {
    const copies = prefersCopy && source.canCopyPicture;
    const key = `${source.recording.id} ${copies} ${tracks}`;
    const known = this.#all.get(key);
    // A failure is told once, and the next request tries again.
    if (known?.state.type === 'failed') this.#all.delete(key);
    if (known) return known;
    const { path } = this.workspace.reserve('the preview', '.mp4');
    const preview: Preview = { path, contentType: 'video/mp4', state: { type: 'making', percent: 0 } };
    this.#all.set(key, preview);
    this.workspace.track(this.#make(source, tracks, copies, preview)).catch(({ message }: Error) => {
      preview.state = { type: 'failed', error: this.workspace.reword(message) };
    });
    return preview;
  }

  /** Each is as large as the recording. */
  async #dropCopies({ recording }: Source): Promise<void> {
    for (const [key, { path, state }] of this.#all) {
      if (!key.startsWith(`${recording.id} true `) || state.type !== 'ready') continue;
      this.#all.delete(key);
      this.workspace.claim(-(await stat(path)).size);
      await rm(path).catch(() => {});
    }
  }

  async #make(source: Source, tracks: Tracks, prefersCopy: boolean, preview: Preview): Promise<void> {
    const { workspace } = this;
    const { durationSeconds, width } = source.recording;
    if (prefersCopy) await this.#dropCopies(source);
    const soundBytes = Math.ceil(durationSeconds * MOST_BYTES_PER_SECOND.sound) + SPARE_BYTES;
    const copyBytes = source.pictures.reduce((bytes, { path }) => bytes + statSync(path).size, soundBytes);
    const copies = prefersCopy && workspace.hasRoomFor(copyBytes);
    const smallBytes = soundBytes + (width ? Math.ceil(durationSeconds * MOST_BYTES_PER_SECOND.video) : 0);
    const mostBytes = copies ? copyBytes : smallBytes;
    const picture = copies ? COPIED_PICTURE : width ? SMALL_PICTURE : [];
    workspace.claim(mostBytes);
    try {
      // The length of several files is an estimate, and a preview that stopped early would hide their end.
      const limit = source.recording.several ? [] : ['-fs', `${mostBytes}`];
      await convert(source, [...picture, ...soundArgs(source, tracks), ...limit, `file:${preview.path}`], {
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
