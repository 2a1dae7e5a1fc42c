import { runFfmpeg } from '@hushcut/core';
import { openVideo, type Video } from '@hushcut/frames';
import pLimit from 'p-limit';
import { memoryCache } from './caches.js';
import { refuse } from './http.js';
import type { Source } from './source.js';
import type { Workspace } from './workspace.js';

type Bytes = Uint8Array<ArrayBuffer>;

/** Thumbnails and frame times. They wait in a line of their own, so that nothing else waits for them. */
export class Pictures {
  readonly #videos = memoryCache<Video>(4);
  readonly #thumbnails = memoryCache<Bytes>(2000);
  readonly #line = pLimit(1);

  constructor(readonly workspace: Workspace) {}

  /** 64-bit floats: the time of every frame, in seconds. */
  async frameTimes({ pictures: [first, second] }: Source): Promise<Bytes> {
    if (second) refuse(400, 'The frames of joined parts are in their measurements.');
    const times = first ? (await this.#open(first.path)).timestamps() : [];
    return new Uint8Array(Float64Array.from(times).buffer);
  }

  /** A JPEG of the frame that is on screen at that time. */
  async thumbnail(source: Source, seconds: number): Promise<Bytes> {
    const { path, startSeconds = 0 } = source.pictures.findLast((part) => part.startSeconds <= seconds) ?? {};
    const shown = path ?? source.path;
    const video = await this.#open(shown);
    const index = video.indexAt(seconds - startSeconds);
    const draw = async (signal: AbortSignal): Promise<Bytes> => {
      const { data } = await video.get(index);
      const raw = ['-f', 'rawvideo', '-pix_fmt', 'rgb24', '-s', `${video.width}x${video.height}`, '-i', 'pipe:0'];
      const jpeg = ['-pix_fmt', 'yuvj420p', '-q:v', '5', '-f', 'mjpeg', 'pipe:1'];
      return new Uint8Array((await runFfmpeg([...raw, ...jpeg], { input: data, signal })).stdout);
    };
    return this.#thumbnails.forceFetch(`${shown} ${index}`, { context: () => this.workspace.queue(draw, this.#line) });
  }

  #open(path: string): Promise<Video> {
    const open = (signal: AbortSignal): Promise<Video> => openVideo(path, { resize: { longerSide: 192 }, signal });
    return this.#videos.forceFetch(path, { context: () => this.workspace.queue(open, this.#line) });
  }
}
