import { pcmLayout, toS16le } from '@hushcut/cut/internal';
import type { VoiceOptions } from '@hushcut/decide/internal';
import { S16_PCM } from '@hushcut/ffmpeg/internal';
import type { AudioStream, NutHeader, Packet } from '@hushcut/nut';
import { type Level, LevelMeter } from '@hushcut/silence';
import { FLICKS_PER_SECOND } from '@hushcut/timeline';
import type { DetectionSettings } from '../job/detection-settings.js';
import type { NumberedTrack } from '../job/tracks.js';
import { chunksOf } from './audio-chunker.js';
import type { Workers } from './stretch/stretches.js';
import { TrackDetector } from './track-detector.js';

interface ListenerOptions extends Pick<DetectionSettings, 'detector' | 'speechDetector' | 'onLevels'> {
  readonly workers?: Workers;
  /** Whether levels leave out hum. */
  readonly highPass: boolean;
  /** Gets each level of the track at this place among those listened to. */
  readonly onTrackLevel?: (place: number, db: number, endFlicks: number) => void;
  /** Gets the level of whichever track is loudest, window by window. Positions are in flicks, as rates may differ. */
  readonly onLoudest?: (level: Level) => void;
  readonly onError: (error: Error) => void;
}

interface Track extends NumberedTrack {
  readonly stream: AudioStream;
  readonly meter: LevelMeter;
  readonly detector: TrackDetector | undefined;
  readonly speech: TrackDetector | undefined;
  /** Its levels that the other tracks have not reached. */
  readonly waiting: Level[];
  sampleCount: number;
}

const toFlicks = (sample: number, { stream }: Track): number =>
  Math.round(sample * (FLICKS_PER_SECOND / stream.sampleRate));

/** It hears 16 bits, as the meter does, so that its cuts are the same whether or not sound is copied. */
function startVoice(voice: VoiceOptions, stream: AudioStream, { workers, onError }: ListenerOptions): TrackDetector {
  return new TrackDetector(async (pcm) => {
    const { detectVoice } = await import('./stretch/voice.js');
    return detectVoice(pcm, pcmLayout({ ...stream, fourcc: S16_PCM }), voice, workers);
  }, onError);
}

/** Gives aligned PCM to a level meter for each track, and to the detector if there is one. */
export class Listener {
  readonly tracks: readonly Track[];
  readonly #options: ListenerOptions;
  #windowCount = 0;
  #mergedFlicks = 0;

  constructor({ streams }: NutHeader, listened: readonly NumberedTrack[], options: ListenerOptions) {
    const { highPass, detector, onError } = options;
    const speechDetector = listened.length > 1 ? options.speechDetector : undefined;
    this.#options = options;
    this.tracks = listened.map(({ track, streamIndex }) => {
      const stream = streams[streamIndex] as AudioStream;
      return {
        track,
        streamIndex,
        stream,
        meter: new LevelMeter({ sampleRate: stream.sampleRate, channels: stream.channels, highPass }),
        detector:
          typeof detector === 'function'
            ? new TrackDetector((pcm, context) => detector(chunksOf(pcm, pcmLayout(stream), track), context), onError)
            : detector && startVoice(detector, stream, options),
        speech: speechDetector && startVoice(speechDetector, stream, options),
        waiting: [],
        sampleCount: 0,
      };
    });
  }

  get readFlicks(): number {
    return this.tracks.reduce((flicks, track) => Math.max(flicks, toFlicks(track.sampleCount, track)), 0);
  }

  /** Takes any packet, and calls `onWanted` once it can take the next. */
  add({ streamIndex, pts, data }: Packet, onWanted: () => void): void {
    const track = this.tracks.find((each) => each.streamIndex === streamIndex);
    if (!track) {
      onWanted();
      return;
    }
    const shorts = toS16le(track.stream, data);
    track.sampleCount = pts + data.length / pcmLayout(track.stream).blockBytes;
    this.#take(track, track.meter.measure(shorts));
    this.#merge(Math.min(...this.tracks.map(({ waiting }) => waiting.length)));
    const detect = (): void => {
      if (track.detector) track.detector.add(typeof this.#options.detector === 'function' ? data : shorts, onWanted);
      else onWanted();
    };
    if (track.speech) track.speech.add(shorts, detect);
    else detect();
  }

  /** Gives a verdict to the sound that a detector which has returned left without one. */
  complete(isAllRead: boolean): void {
    for (const detector of this.#detectors) detector.complete(this.readFlicks, isAllRead);
  }

  async finish(): Promise<void> {
    for (const track of this.tracks) this.#take(track, track.meter.finish());
    this.#merge(Math.max(0, ...this.tracks.map(({ waiting }) => waiting.length)));
    await Promise.all(this.#detectors.map((detector) => detector.finish()));
  }

  stop(): void {
    for (const detector of this.#detectors) detector.stop();
  }

  get #detectors(): TrackDetector[] {
    return this.tracks.flatMap(({ detector, speech }) => [detector ?? [], speech ?? []].flat());
  }

  #take(track: Track, levels: readonly Level[]): void {
    const place = this.tracks.indexOf(track);
    for (const level of levels) {
      this.#options.onTrackLevel?.(place, level.db, toFlicks(level.endSample, track));
      track.waiting.push(level);
    }
  }

  #merge(windowCount: number): void {
    const dbs: number[] = [];
    for (let index = 0; index < windowCount; index++) {
      const startSample = this.#mergedFlicks;
      let db = -Infinity;
      for (const track of this.tracks) {
        const level = track.waiting[index];
        if (!level) continue;
        db = Math.max(db, level.db);
        this.#mergedFlicks = Math.max(this.#mergedFlicks, toFlicks(level.endSample, track));
      }
      dbs.push(db);
      this.#options.onLoudest?.({ startSample, endSample: this.#mergedFlicks, db });
    }
    for (const { waiting } of this.tracks) waiting.splice(0, windowCount);
    this.#options.onLevels?.(dbs, this.#windowCount);
    this.#windowCount += windowCount;
  }
}
