import { type Level, LevelMeter, type LevelMeterOptions } from '@hushcut/silence';
import { FLICKS_PER_SECOND } from '@hushcut/timeline';

interface Track {
  readonly meter: LevelMeter;
  readonly flicksPerSample: number;
  readonly waiting: Level[];
}

/** The level of whichever track is loudest, window by window. Positions are in flicks, as the rates may differ. */
export class LoudestLevels {
  readonly #tracks: readonly Track[];
  #endFlicks = 0;

  constructor(formats: readonly LevelMeterOptions[], highPass = false) {
    this.#tracks = formats.map(({ sampleRate, channels }) => ({
      meter: new LevelMeter({ sampleRate, channels, highPass }),
      flicksPerSample: FLICKS_PER_SECOND / sampleRate,
      waiting: [],
    }));
  }

  measure(trackIndex: number, pcm: Uint8Array): Level[] {
    const track = this.#tracks[trackIndex] as Track;
    for (const level of track.meter.measure(pcm)) track.waiting.push(level);
    return this.#merge(Math.min(...this.#tracks.map(({ waiting }) => waiting.length)));
  }

  finish(): Level[] {
    for (const { meter, waiting } of this.#tracks) waiting.push(...meter.finish());
    return this.#merge(Math.max(0, ...this.#tracks.map(({ waiting }) => waiting.length)));
  }

  #merge(windowCount: number): Level[] {
    const levels: Level[] = [];
    for (let index = 0; index < windowCount; index++) {
      const startSample = this.#endFlicks;
      let db = Number.NEGATIVE_INFINITY;
      for (const { waiting, flicksPerSample } of this.#tracks) {
        const level = waiting[index];
        if (!level) continue;
        db = Math.max(db, level.db);
        this.#endFlicks = Math.max(this.#endFlicks, Math.round(level.endSample * flicksPerSample));
      }
      levels.push({ startSample, endSample: this.#endFlicks, db });
    }
    for (const { waiting } of this.#tracks) waiting.splice(0, windowCount);
    return levels;
  }
}
