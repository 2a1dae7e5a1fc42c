import { toS16le } from '@hushcut/cut/internal';
import { S16_PCM } from '@hushcut/ffmpeg/internal';
import type { AudioStream } from '@hushcut/nut';
import { type Detector, lazyVoiceDetector } from '../job/detector.js';
import { AudioChunker } from './audio-chunker.js';
import { TrackDetector } from './track-detector.js';

const LEAST_SPEECH_SECONDS = 1;

/** Listens to a track only until somebody has spoken on it. */
export class SpeechFinder {
  hasSpeech = false;
  readonly detector: TrackDetector;
  readonly #stream: AudioStream;

  constructor(stream: AudioStream, onError: (error: Error) => void) {
    const listen: Detector = async (audio, context) => {
      let spokenSeconds = 0;
      let lastSeconds = 0;
      for await (const { untilSeconds, keep } of await lazyVoiceDetector({ voiceOnly: true })(audio, context)) {
        if (keep) spokenSeconds += untilSeconds - lastSeconds;
        lastSeconds = untilSeconds;
        this.hasSpeech = spokenSeconds >= LEAST_SPEECH_SECONDS;
        if (this.hasSpeech) break;
      }
      return [];
    };
    this.#stream = stream;
    this.detector = new TrackDetector(listen, new AudioChunker({ ...stream, fourcc: S16_PCM }, 0, true), onError);
  }

  add(data: Buffer, onWanted: () => void): void {
    if (this.hasSpeech) onWanted();
    else this.detector.add(toS16le(this.#stream, data), onWanted);
  }
}
