import {
  DamagedInputError,
  type DetectOptions,
  type Detector,
  type DetectResult,
  detectSilence,
  type MotionArea,
  runFfmpeg,
} from '@hushcut/core';
import { openVideo, type Video } from '@hushcut/frames';
import type { TimeSpan } from '@hushcut/timeline';
import { voiceDetector } from '@hushcut/voice';
import { LRUCache } from 'lru-cache';
import type { Source } from './source.js';
import type { Workspace } from './workspace.js';

type Bytes = Uint8Array<ArrayBuffer>;

function remember<T>(cache: LRUCache<string, Promise<T>>, key: string, make: () => Promise<T>): Promise<T> {
  const known = cache.get(key);
  if (known) return known;
  const made = make();
  cache.set(key, made);
  made.catch(() => cache.delete(key));
  return made;
}

/** What could be read of a damaged file is still worth showing. */
const detect = (options: DetectOptions): Promise<DetectResult> =>
  detectSilence(options).catch((error: unknown) => {
    if (error instanceof DamagedInputError) return error.result;
    throw error;
  });

const tracksOf = (track: number | 'all'): DetectOptions['audioTracks'] => (track === 'all' ? track : [track]);

/** What the page plans its cuts from, and draws: levels, speech, motion, frame times and thumbnails. Each is worked out once, and the latest are kept. */
export class Analysis {
  readonly #levels = new LRUCache<string, Promise<Bytes>>({ max: 16 });
  readonly #spans = new LRUCache<string, Promise<TimeSpan[]>>({ max: 16 });
  readonly #videos = new LRUCache<string, Promise<Video>>({ max: 4 });
  readonly #thumbnails = new LRUCache<string, Promise<Bytes>>({ max: 2000 });

  constructor(readonly workspace: Workspace) {}

  /** 32-bit floats: the level in dBFS of every 10 ms. An automatic threshold measures through a high-pass. */
  levels({ path }: Source, track: number | 'all', isAuto: boolean): Promise<Bytes> {
    const measure = async (signal: AbortSignal): Promise<Bytes> => {
      const levels: number[] = [];
      await detect({
        input: path,
        audioTracks: tracksOf(track),
        thresholdDb: isAuto ? 'auto' : undefined,
        onLevels: (dbs) => {
          for (const db of dbs) levels.push(db);
        },
        signal,
      });
      return new Uint8Array(Float32Array.from(levels).buffer);
    };
    return remember(this.#levels, `${path} ${track} ${isAuto}`, () => this.workspace.queue(measure));
  }

  /** What the voice detector keeps, before any margin. The spans of several tracks may overlap. */
  voice({ path }: Source, track: number | 'all'): Promise<TimeSpan[]> {
    const listen = async (signal: AbortSignal): Promise<TimeSpan[]> => {
      const spans: TimeSpan[] = [];
      const detector: Detector = async function* (audio) {
        let start = 0;
        let last: TimeSpan | undefined;
        for await (const verdict of voiceDetector()(audio)) {
          const end = verdict.untilSeconds;
          if (verdict.keep && last?.end === start) Object.assign(last, { end });
          else if (verdict.keep) {
            last = { start, end };
            spans.push(last);
          }
          start = end;
          yield verdict;
        }
      };
      await detect({ input: path, audioTracks: tracksOf(track), detector, signal });
      return spans;
    };
    return remember(this.#spans, `voice ${path} ${track}`, () => this.workspace.queue(listen));
  }

  /** The frames that differ from the one before. All is taken for a pause, since the page may move the pauses. */
  motion({ path }: Source, motionArea: MotionArea | undefined): Promise<TimeSpan[]> {
    const watch = async (signal: AbortSignal): Promise<TimeSpan[]> => {
      const detector: Detector = () => [{ untilSeconds: Infinity, keep: false }];
      const bare = { minSilenceSeconds: 0, marginBeforeSeconds: 0, marginAfterSeconds: 0 };
      return [...(await detect({ input: path, ...bare, detector, motion: true, motionArea, signal })).cutList.keep];
    };
    return remember(this.#spans, `motion ${path} ${JSON.stringify(motionArea)}`, () => this.workspace.queue(watch));
  }

  /** 64-bit floats: the time of every frame, in seconds. */
  async frameTimes(source: Source): Promise<Bytes> {
    const times = source.recording.width ? (await this.#open(source)).timestamps() : [];
    return new Uint8Array(Float64Array.from(times).buffer);
  }

  /** A JPEG of the frame that is on screen at that time. */
  async thumbnail(source: Source, seconds: number): Promise<Bytes> {
    const video = await this.#open(source);
    const index = video.indexAt(seconds);
    const draw = async (signal: AbortSignal): Promise<Bytes> => {
      const { data } = await video.get(index);
      const raw = ['-f', 'rawvideo', '-pix_fmt', 'rgb24', '-s', `${video.width}x${video.height}`, '-i', 'pipe:0'];
      const jpeg = ['-pix_fmt', 'yuvj420p', '-q:v', '5', '-f', 'mjpeg', 'pipe:1'];
      return new Uint8Array((await runFfmpeg([...raw, ...jpeg], { input: data, signal })).stdout);
    };
    return remember(this.#thumbnails, `${source.path} ${index}`, () => this.workspace.queue(draw));
  }

  #open({ path }: Source): Promise<Video> {
    const open = (signal: AbortSignal): Promise<Video> => openVideo(path, { resize: { longerSide: 192 }, signal });
    return remember(this.#videos, path, () => this.workspace.queue(open));
  }
}
