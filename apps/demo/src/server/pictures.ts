import { runFfmpeg } from '@hushcut/core';
import { openVideo, type Video } from '@hushcut/frames';
import pLimit from 'p-limit';
import { memoryCache } from './caches.js';
import { refuse } from './http.js';
import { type PicturePart, pictureParts, type Source } from './source.js';
import type { Workspace } from './workspace.js';

type Bytes = Uint8Array<ArrayBuffer>;

/** Thumbnails and frame times. They wait in a line of their own, so that nothing else waits for them. */
export class Pictures {
  readonly #videos = memoryCache<Video>(4);
  readonly #thumbnails = memoryCache<Bytes>(2000);
  readonly #line = pLimit(1);

  constructor(readonly workspace: Workspace) {}

  /** 64-bit floats: the time of every frame, in seconds. */
  async frameTimes(source: Source): Promise<Bytes> {
    const [first, second] = pictureParts(source);
    if (second) refuse(400, 'The frames of joined parts are in their measurements.');
    const times = first ? (await this.#open(first.input)).timestamps() : [];
    return new Uint8Array(Float64Array.from(times).buffer);
  }

  /** A JPEG of the frame that is on screen at that time. */
  async thumbnail({ path }: Source, parts: readonly PicturePart[], seconds: number): Promise<Bytes> {
    const { input = path, startSeconds = 0 } = parts.findLast((part) => part.startSeconds <= seconds) ?? {};
    const video = await this.#open(input);
    const index = video.indexAt(seconds - startSeconds);
    const draw = async (signal: AbortSignal): Promise<Bytes> => {
      const { data } = await video.get(index);
      const raw = ['-f', 'rawvideo', '-pix_fmt', 'rgb24', '-s', `${video.width}x${video.height}`, '-i', 'pipe:0'];
      const jpeg = ['-pix_fmt', 'yuvj420p', '-q:v', '5', '-f', 'mjpeg', 'pipe:1'];
      return new Uint8Array((await runFfmpeg([...raw, ...jpeg], { input: data, signal })).stdout);
    };
    return this.#thumbnails.forceFetch(`${input} ${index}`, { context: () => this.workspace.queue(draw, this.#line) });
  }

  #open(path: string): Promise<Video> {
    const open = (signal: AbortSignal): Promise<Video> => openVideo(path, { resize: { longerSide: 192 }, signal });
    return this.#videos.forceFetch(path, { context: () => this.workspace.queue(open, this.#line) });
  }
}
