import { useMemo, useRef, useState } from 'preact/hooks';
import { request } from '../client.js';
import { sleep, useTask } from '../tasks.js';
import type { Project } from './project.js';

const PIECE_SECONDS = 3;
const AHEAD_SECONDS = 8;
/** The browser may have thrown older pieces away. */
const KEPT_COUNT = 40;
const POLL_MILLISECONDS = 50;

const next = (target: EventTarget, type: string): Promise<unknown> =>
  new Promise((resolve) => target.addEventListener(type, resolve, { once: true }));

/** An address that shows the whole picture, of which the server converts only the pieces around the playhead. */
export function usePieces({ recording, playback, durationSeconds }: Project, isWanted: boolean) {
  const source = useMemo(() => (isWanted ? new MediaSource() : undefined), [isWanted]);
  const src = useMemo(() => source && URL.createObjectURL(source), [source]);
  const [error, setError] = useState<string>();
  const upcoming = useRef(playback.upcoming);
  upcoming.current = playback.upcoming;

  async function feed(source: MediaSource, signal: AbortSignal): Promise<void> {
    const { num = 1, den = 1 } = recording.frameRate ?? {};
    const length = (Math.ceil((PIECE_SECONDS * num) / den) * den) / num;
    const had: number[] = [];
    await next(source, 'sourceopen');
    source.duration = durationSeconds;
    const buffer = source.addSourceBuffer('video/mp4; codecs="avc1.42C01F"');
    for (;;) {
      await sleep(POLL_MILLISECONDS, signal);
      const starts = upcoming.current(AHEAD_SECONDS).map((seconds) => length * Math.floor(seconds / length));
      const start = starts.find((each) => !had.slice(-KEPT_COUNT).includes(each));
      if (start === undefined) continue;
      had.push(start);
      const piece = await request(`recordings/${recording.id}/picture?start=${start}&end=${start + length}`, {
        signal,
      });
      buffer.timestampOffset = start;
      buffer.appendBuffer(await piece.arrayBuffer());
      await next(buffer, 'updateend');
    }
  }
  useTask((signal) => source && feed(source, signal).catch(({ message }: Error) => setError(message)), [source]);
  return { src, error };
}
