import type { Level, LevelMeterOptions, SilenceTracker } from '@hushcut/silence';
import { FLICKS_PER_SECOND } from '@hushcut/timeline';
import type { DetectionSettings } from '../plan/detection-settings.js';
import type { Detector, Verdict } from '../plan/detector.js';
import { LoudestLevels } from './loudest-levels.js';

/** Levels are measured on 16-bit samples, which spares 16-bit sound a conversion. */
export interface PcmChunk {
  /** The track's place among those listened to. */
  readonly place: number;
  readonly s16le: Uint8Array;
}

/** The default detector. One reads all the tracks, as they share a threshold. */
export class LoudnessDetector {
  readonly #settings: DetectionSettings;
  readonly #tracker: SilenceTracker;
  readonly #levels: LoudestLevels;
  #windowCount = 0;

  constructor(formats: readonly LevelMeterOptions[], settings: DetectionSettings, tracker: SilenceTracker) {
    this.#settings = settings;
    this.#tracker = tracker;
    this.#levels = new LoudestLevels(formats, settings.highPass);
  }

  async *detect(
    audio: AsyncIterable<readonly PcmChunk[]>,
    { signal }: Parameters<Detector>[1],
  ): AsyncGenerator<Verdict> {
    for await (const chunks of audio) {
      const levels: Level[] = [];
      for (const { place, s16le } of chunks) for (const level of this.#levels.measure(place, s16le)) levels.push(level);
      for (const verdict of this.#judge(levels)) yield verdict;
    }
    if (!signal.aborted) yield* this.#judge(this.#levels.finish());
  }

  #judge(levels: readonly Level[]): Verdict[] {
    this.#settings.onLevels?.(
      levels.map(({ db }) => db),
      this.#windowCount,
    );
    this.#windowCount += levels.length;
    const verdicts: Verdict[] = [];
    for (const level of levels) {
      const keep = !this.#tracker.judge(level);
      if (verdicts.at(-1)?.keep === keep) verdicts.pop();
      verdicts.push({ untilSeconds: level.endSample / FLICKS_PER_SECOND, keep });
    }
    return verdicts;
  }
}
