import { DamagedInputError, detectSilence, runFfmpeg } from '@hushcut/core';
import { openVideo, type Video } from '@hushcut/frames';
import { LRUCache } from 'lru-cache';
import type { Upload } from './upload.js';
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

/** What the page draws: levels, frame times and thumbnails. Each is worked out once, and the latest are kept. */
export class Analysis {
  readonly #levels = new LRUCache<string, Promise<Bytes>>({ max: 16 });
  readonly #videos = new LRUCache<string, Promise<Video>>({ max: 4 });
  readonly #thumbnails = new LRUCache<string, Promise<Bytes>>({ max: 2000 });

  constructor(readonly workspace: Workspace) {}

  /** 32-bit floats: the level in dBFS of every 10 ms. An automatic threshold measures through a high-pass. */
  levels({ path }: Upload, track: number | 'all', isAuto: boolean): Promise<Bytes> {
    const measure = async (signal: AbortSignal): Promise<Bytes> => {
      const levels: number[] = [];
      await detectSilence({
        input: path,
        audioTracks: track === 'all' ? track : [track],
        thresholdDb: isAuto ? 'auto' : undefined,
        onLevels: (dbs) => {
          for (const db of dbs) levels.push(db);
        },
        signal,
      }).catch((error: unknown) => {
        if (!(error instanceof DamagedInputError)) throw error;
      });
      return new Uint8Array(Float32Array.from(levels).buffer);
    };
    return remember(this.#levels, `${path} ${track} ${isAuto}`, () => this.workspace.queue(measure));
  }

  /** 64-bit floats: the time of every frame, in seconds. */
  async frameTimes(upload: Upload): Promise<Bytes> {
    const times = upload.recording.width ? (await this.#open(upload)).timestamps() : [];
    return new Uint8Array(Float64Array.from(times).buffer);
  }

  /** A JPEG of the frame that is on screen at that time. */
  async thumbnail(upload: Upload, seconds: number): Promise<Bytes> {
    const video = await this.#open(upload);
    const index = video.indexAt(seconds);
    const draw = async (signal: AbortSignal): Promise<Bytes> => {
      const { data } = await video.get(index);
      const raw = ['-f', 'rawvideo', '-pix_fmt', 'rgb24', '-s', `${video.width}x${video.height}`, '-i', 'pipe:0'];
      const jpeg = ['-pix_fmt', 'yuvj420p', '-q:v', '5', '-f', 'mjpeg', 'pipe:1'];
      return new Uint8Array((await runFfmpeg([...raw, ...jpeg], { input: data, signal })).stdout);
    };
    return remember(this.#thumbnails, `${upload.path} ${index}`, () => this.workspace.queue(draw));
  }

  #open({ path }: Upload): Promise<Video> {
    const open = (signal: AbortSignal): Promise<Video> => openVideo(path, { resize: { longerSide: 192 }, signal });
    return remember(this.#videos, path, () => this.workspace.queue(open));
  }
}
