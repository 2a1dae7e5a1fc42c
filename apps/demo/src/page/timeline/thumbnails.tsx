import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { apiUrl, request } from '../client.js';
import { useProject } from '../state/project.js';
import { sleep, useTask } from '../tasks.js';
import { tilesIn, type View } from './view.js';

const TILE_PIXELS = 80;
/** Each picture costs the server a decode, so none is asked for that only passes through the view. */
const SETTLE_MILLISECONDS = 200;

/**
 * A browser opens only six connections to a server, for all its tabs. So thumbnails come one at a time, under a lock
 * that those tabs share, and the other connections stay free for saving and playing.
 */
function Thumbnail({ path, left }: { path: string; left: string }): JSX.Element | null {
  const [src, setSrc] = useState<string>();
  // A request that has begun runs to its end, as the server goes on with it anyway.
  async function load(): Promise<void> {
    await (await request(path, { priority: 'low' })).blob();
    // The browser has it in its cache now.
    setSrc(apiUrl(path));
  }
  const queue = (signal: AbortSignal): unknown =>
    navigator.locks.request('thumbnail', { signal }, load).catch(() => {});
  useTask((signal) => sleep(SETTLE_MILLISECONDS, signal).then(() => queue(signal)), [path]);
  return src ? <img alt="" class="absolute h-10 w-[80px] object-cover pr-px" style={{ left }} src={src} /> : null;
}

export function Thumbnails({ view }: { view: View }): JSX.Element {
  const { recording, durationSeconds } = useProject();
  return (
    <div class="thumbnails pointer-events-none relative h-10">
      {tilesIn(view, TILE_PIXELS).map((tile) => {
        const at = Math.min(durationSeconds, ((tile + 0.5) * TILE_PIXELS) / view.pixelsPerSecond);
        const path = `recordings/${recording.id}/thumbnail?at=${at.toFixed(2)}`;
        return <Thumbnail key={`${tile} ${at}`} path={path} left={`${tile * TILE_PIXELS}px`} />;
      })}
    </div>
  );
}
