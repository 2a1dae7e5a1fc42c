import { pipeline } from 'node:stream/promises';
import { type Child, isBrokenPipe } from '../process/child.js';

/** An input's first bytes, and how many it has in all. */
export interface Extent {
  readonly head: Buffer;
  readonly sizeBytes: number;
}

/** An input that reaches ffmpeg on its stdin. Both calls resolve when the child has exited. */
export interface Feed {
  /** Feeds ffprobe as much as it wants. */
  preview(child: Child): Promise<void>;
  /** Feeds it all. */
  replay(child: Child): Promise<void>;
  /** Whether the sound goes on past the size that its header states. A stream knows only once it has been read. */
  readonly hasOverrun: boolean;
  /** How much sound there really is. Present only if ffprobe is shown a header that states no size. */
  readonly soundBytes?: number | 'unknown';
  /** Whether it ends in zeros that are not fed. They count as silence. */
  readonly omitsZeros?: boolean;
  /** The places of an MP4's tracks that hold chapters. ffprobe takes them for subtitles, as it cannot seek. */
  readonly chapterTracks?: readonly number[];
  readonly extent?: Extent;
}

/** A feed that any number of children can read, each from its start. */
export function repeatedFeed(chunks: () => Iterable<Buffer> | AsyncIterable<Buffer>): Feed {
  async function replay({ stdin, ended }: Child): Promise<void> {
    await pipeline(chunks(), stdin).catch((error: unknown) => {
      // A child that has seen enough closes its end. How it exits says whether that is a failure.
      if (!isBrokenPipe(error)) throw error;
    });
    await ended;
  }
  return { preview: replay, replay, hasOverrun: false };
}

/** Awaits the feeding of a child. If that fails, the child is stopped first. */
export async function awaitFeed(feeding: Promise<void> | undefined, child: Child): Promise<void> {
  await feeding?.catch(async (error: unknown) => {
    child.stop();
    await child.ended;
    throw error;
  });
}
