import { decide, type Measurements, type MotionArea, measure, runFfmpeg } from '@hushcut/core';
import { Levels } from '@hushcut/core/internal';
import { openVideo, type Video } from '@hushcut/frames';
import type { TimeSpan } from '@hushcut/timeline';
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

const BARE = { minSilenceSeconds: 0, marginBeforeSeconds: 0, marginAfterSeconds: 0 };

type Track = number | 'all';

/** What the page decides from, and draws. Each is worked out once, and the latest are kept. */
export class Analysis {
  readonly #measured = new LRUCache<string, Promise<Measurements>>({ max: 16 });
  readonly #videos = new LRUCache<string, Promise<Video>>({ max: 4 });
  readonly #thumbnails = new LRUCache<string, Promise<Bytes>>({ max: 2000 });

  constructor(readonly workspace: Workspace) {}

  /** Those with voice serve for the levels too. */
  sound({ path }: Source, track: Track, voice: boolean): Promise<Measurements> {
    const audioTracks = track === 'all' ? track : [track];
    const run = (): Promise<Measurements> =>
      this.workspace.queue((signal) => measure({ input: path, audioTracks, voice, signal }));
    return this.#measured.get(`${path} ${track} true`) ?? remember(this.#measured, `${path} ${track} ${voice}`, run);
  }

  picture({ path }: Source, motionArea: MotionArea | undefined): Promise<Measurements> {
    const run = (): Promise<Measurements> =>
      this.workspace.queue((signal) => measure({ input: path, motion: true, motionArea, signal }));
    return remember(this.#measured, `${path} motion ${JSON.stringify(motionArea)}`, run);
  }

  /** 32-bit floats: the level in dBFS of every 10 ms. An automatic threshold measures through a high-pass. */
  async levels(source: Source, track: Track, isAuto: boolean): Promise<Bytes> {
    const levels = new Levels((await this.sound(source, track, false)).sound, isAuto);
    return new Uint8Array(new Float32Array(levels.count).map((_, window) => levels.db(window)).buffer);
  }

  /** What the voice detector keeps, before any margin. */
  async voice(source: Source, track: Track): Promise<readonly TimeSpan[]> {
    return decide({ ...(await this.sound(source, track, true)), frames: undefined }, BARE).cutList.keep;
  }

  /** The frames that differ from the one before. */
  async motion(source: Source, area: MotionArea | undefined): Promise<readonly TimeSpan[]> {
    const measurements = await this.picture(source, area);
    return measurements.motion ? decide({ ...measurements, sound: [] }, BARE).cutList.keep : [];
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
