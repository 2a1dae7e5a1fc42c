import { decide, type MeasureOptions, measure } from '@hushcut/core';
import { Levels, type MotionOptions, toSteps, type VoiceOptions } from '@hushcut/decide/internal';
import { Series } from '@hushcut/pcm/internal';
import type { TimeSpan } from '@hushcut/timeline';
import { timeOn } from '@hushcut/timeline/internal';
import { parse, stringify } from 'devalue';
import { isMix, type Measured, type Measuring } from '../api.js';
import { DiskCache, memoryCache } from './caches.js';
import { inputOf, type Source } from './source.js';
import type { Workspace } from './workspace.js';

const MAX_CACHE_BYTES = 250e6;
const BARE = { minSilenceSeconds: 0, marginBeforeSeconds: 0, marginAfterSeconds: 0 };

type Tracks = readonly number[] | 'all';
type Wanted = Omit<MeasureOptions, 'input'>;

interface Run {
  readonly source: Source;
  readonly levels: Series<Int16Array>;
  percent: number;
}

const keyOf = async (source: Source, wanted: Wanted): Promise<string> => JSON.stringify([await source.stamp(), wanted]);

/** What the page decides from, and draws. Each is measured once, and kept in memory and on disk. */
export class Analysis {
  readonly #inMemory = memoryCache<Measured>(16);
  readonly #onDisk: DiskCache;
  readonly #runs = new Set<Run>();

  constructor(
    readonly workspace: Workspace,
    cacheFolder: string,
  ) {
    this.#onDisk = new DiskCache(cacheFolder, MAX_CACHE_BYTES);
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

  /** Only measuring tells which videos of a mix are the parts of its picture. */
  async withParts(source: Source): Promise<Source> {
    const { files = [] } = isMix(source.recording) ? await this.sound(source, 'all') : {};
    const number = files.find(({ input }) => input === source.path)?.recording;
    if (number === undefined) return source;
    const parts = files.filter(({ recording }) => recording === number);
    return { ...source, pictures: parts.map(({ input, clock }) => ({ path: input, startSeconds: timeOn(clock, 0) })) };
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

  /** 32-bit floats: the level in dBFS of every 10 ms. An automatic threshold measures through a high-pass. */
  async levels(source: Source, tracks: Tracks, isAuto: boolean): Promise<Uint8Array<ArrayBuffer>> {
    const levels = new Levels((await this.sound(source, tracks)).sound, isAuto);
    return new Uint8Array(new Float32Array(levels.count).map((_, window) => levels.db(window)).buffer);
  }

  /** What the voice detector keeps, before any margin. */
  async voice(source: Source, tracks: Tracks): Promise<readonly TimeSpan[]> {
    return decide({ ...(await this.sound(source, tracks, {})), frames: undefined }, BARE).cutList.keep;
  }

  /** The frames that differ from the one before. */
  async motion(source: Source, motion: MotionOptions): Promise<readonly TimeSpan[]> {
    const measurements = await this.picture(source, motion);
    return measurements.motion ? decide({ ...measurements, sound: [] }, BARE).cutList.keep : [];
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
    return this.#inMemory.forceFetch(key, { context: load });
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
      const measurements = await this.workspace.queue((signal) => measure({ ...options, signal }));
      return { ...measurements, warnings: warnings.map((text) => this.workspace.reword(text)) };
    } finally {
      this.#runs.delete(run);
    }
  }
}
