import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { request } from '../client.js';
import { useProject } from '../state/project.js';
import { sleep, useTask } from '../tasks.js';
import type { View } from './view.js';

const TILE_PIXELS = 80;
/** Each picture costs the server a decode, so none is asked for while the view still moves. */
const SETTLE_MILLISECONDS = 200;

/**
 * A browser opens only six connections to a server, for all its tabs. So thumbnails come one at a time, under a lock
 * that those tabs share, and the other connections stay free for saving and playing.
 */
function Thumbnail({ path, style }: { path: string; style: Record<string, string> }): JSX.Element | null {
  const [src, setSrc] = useState<string>();
  // A request that has begun runs to its end, as the server goes on with it anyway.
  async function load(signal: AbortSignal): Promise<void> {
    const picture = await (await request(path, { priority: 'low' })).blob();
    if (!signal.aborted) setSrc(URL.createObjectURL(picture));
  }
  useTask((signal) => navigator.locks.request('thumbnail', { signal }, () => load(signal)).catch(() => {}), [path]);
  useEffect(() => () => void (src && URL.revokeObjectURL(src)), [src]);
  return src ? <img alt="" class="absolute h-full object-cover pr-px" style={style} src={src} /> : null;
}

export function Thumbnails({ view }: { view: View }): JSX.Element {
  const { recording, durationSeconds } = useProject();
  const [settled, setSettled] = useState<View>();
  useTask((signal) => sleep(SETTLE_MILLISECONDS, signal).then(() => setSettled(view)), Object.values(view));
  if (!settled) return <div class="thumbnails pointer-events-none relative h-10" />;

  const totalPixels = durationSeconds * settled.pixelsPerSecond;
  const count = Math.ceil(totalPixels / TILE_PIXELS);
  const first = Math.floor((settled.leftPixels / totalPixels) * count);
  const length = Math.min(count - first, Math.ceil(settled.widthPixels / TILE_PIXELS) + 2);
  return (
    <div class="thumbnails pointer-events-none relative h-10">
      {Array.from({ length }, (_, offset) => {
        const at = (((first + offset + 0.5) / count) * durationSeconds).toFixed(2);
        const style = { left: `${(100 * (first + offset)) / count}%`, width: `${100 / count}%` };
        return <Thumbnail key={at} style={style} path={`recordings/${recording.id}/thumbnail?at=${at}`} />;
      })}
    </div>
  );
}
