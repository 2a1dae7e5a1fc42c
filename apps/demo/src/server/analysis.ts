import { statSync } from 'node:fs';
import { type MeasureOptions, measure } from '@hushcut/core';
import { DiskCache, measureForPreview, type PreviewBasis } from '@hushcut/core/internal';
import { type MotionOptions, toSteps, type VoiceOptions } from '@hushcut/decide/internal';
import { Series } from '@hushcut/pcm/internal';
import { timeOn } from '@hushcut/timeline/internal';
import { parse, stringify } from 'devalue';
import type { Context } from 'hono';
import * as z from 'zod';
import { isMix, type Measuring, type Recording, type Measured as Shown, trackNumber } from '../api.js';
import { memoryCache } from './caches.js';
import { inputOf, type PicturePart, pictureParts, type Source } from './source.js';
import type { Workspace } from './workspace.js';

/** Another build of hushcut may measure otherwise. */
const BUILD = [import.meta.url, statSync(new URL(import.meta.url)).mtimeMs];

type Tracks = readonly number[] | 'all';
type Measured = Shown & { readonly basis?: PreviewBasis };
type Wanted = Omit<MeasureOptions, 'input'>;

interface Run {
  readonly source: Source;
  readonly levels: Series<Int16Array>;
  percent: number;
}

export function tracksOf(c: Context): Tracks {
  const { track = '0' } = c.req.query();
  return track === 'all' ? track : z.object({ track: z.array(trackNumber) }).parse({ track: track.split(',') }).track;
}

const keyOf = async (source: Source, wanted: Wanted): Promise<string> =>
  JSON.stringify([BUILD, await source.stamp(), wanted]);

/** What the page decides from, and draws. Each is measured once, and kept in memory and on disk. */
export class Analysis {
  readonly #inMemory = memoryCache<Measured>(16);
  readonly #onDisk: DiskCache;
  readonly #runs = new Set<Run>();
  readonly #latest = new WeakMap<Recording, Measured>();

  constructor(
    readonly workspace: Workspace,
    cacheFolder?: string,
  ) {
    this.#onDisk = new DiskCache(cacheFolder);
  }

  /** Those with voice serve for the levels too. */
  async sound(source: Source, tracks: Tracks, voice?: VoiceOptions): Promise<Measured> {
    // With no track named, all are measured, and their speech too.
    const audioTracks = tracks === 'all' ? undefined : tracks;
    const withVoice = { audioTracks, voice: true, ...voice };
    if (voice) return this.#measured(source, withVoice);
    const key = await keyOf(source, withVoice);
    const isKnown = this.#inMemory.has(key) || (await this.#onDisk.read(key)) !== undefined;
    return this.#measured(source, isKnown ? withVoice : { audioTracks });
  }

  /** The last that was measured of all its sound, with whatever settings. */
  latest({ recording }: Source): Measured | undefined {
    return this.#latest.get(recording);
  }

  /** Only measuring tells just where each part begins, and which videos of a mix are the parts of its picture. */
  async pictureParts(source: Source): Promise<readonly PicturePart[]> {
    const measured = this.latest(source) ?? (isMix(source.recording) ? await this.sound(source, 'all') : undefined);
    const { files = [], parts: joined } = measured ?? {};
    const number = files.find(({ input }) => input === source.path)?.recording;
    const own = files.filter(({ recording }) => number !== undefined && recording === number);
    const parts = joined ?? own.map(({ input, clock }) => ({ input, startSeconds: timeOn(clock, 0) }));
    const estimated = pictureParts(source);
    return parts.length > 0 && estimated.length > 0 ? parts : estimated;
  }

  picture(source: Source, motion: MotionOptions): Promise<Measured> {
    return this.#measured(source, { motion: true, ...motion });
  }

  /** Of all that is being measured: the least progress, and the first one's levels after those that the page has. */
  progress(source: Source, knownCount: number): Measuring | undefined {
    const runs = [...this.#runs].filter((run) => run.source === source);
    const percent = Math.min(...runs.map((run) => run.percent));
    return runs[0] && { percent, levels: runs[0].levels.toArray().slice(knownCount) };
  }

  async #measured(source: Source, wanted: Wanted): Promise<Measured> {
    const key = await keyOf(source, wanted);
    const load = async (): Promise<Measured> => {
      const stored = await this.#onDisk.read(key);
      if (stored) return parse(stored);
      const measured = await this.#measure(source, wanted);
      await this.#onDisk.write(key, stringify(measured));
      return measured;
    };
    const measured = await this.#inMemory.forceFetch(key, { context: load });
    if (measured.basis) this.#latest.set(source.recording, measured);
    return measured;
  }

  async #measure(source: Source, wanted: Wanted): Promise<Measured> {
    const run: Run = { source, levels: new Series(Int16Array), percent: 0 };
    const warnings: string[] = [];
    const options: MeasureOptions = {
      ...wanted,
      input: inputOf(source),
      onProgress({ percent = 0 }) {
        run.percent = percent;
      },
      onLevels(dbs) {
        for (const db of dbs) run.levels.push(toSteps(db));
      },
      onMessage({ level, text }) {
        if (level === 'warning') warnings.push(text);
      },
    };
    this.#runs.add(run);
    try {
      const verb = wanted.audioTracks || wanted.motion ? measure : measureForPreview;
      const measurements = await this.workspace.queue((signal) => verb({ ...options, signal }));
      return { ...measurements, warnings: warnings.map((text) => this.workspace.reword(text)) };
    } finally {
      this.#runs.delete(run);
    }
  }
}
