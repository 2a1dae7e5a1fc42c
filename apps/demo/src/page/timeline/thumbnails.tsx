import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Recording } from '../../api.js';
import { apiUrl } from '../client.js';
import type { View } from './view.js';

const TILE_PIXELS = 96;
/** Each picture costs the server a decode, so none is asked for while the view still moves. */
const SETTLE_MILLISECONDS = 200;

export function Thumbnails({ recording, view }: { recording: Recording; view: View }): JSX.Element {
  const [settled, setSettled] = useState<View>();
  useEffect(() => {
    const timer = setTimeout(() => setSettled(view), SETTLE_MILLISECONDS);
    return () => clearTimeout(timer);
  }, Object.values(view));
  if (!settled) return <div class="thumbnails" />;

  const totalPixels = recording.durationSeconds * settled.pixelsPerSecond;
  const count = Math.ceil(totalPixels / TILE_PIXELS);
  const first = Math.floor((settled.leftPixels / totalPixels) * count);
  const length = Math.min(count - first, Math.ceil(settled.widthPixels / TILE_PIXELS) + 2);
  return (
    <div class="thumbnails">
      {Array.from({ length }, (_, offset) => {
        const at = (((first + offset + 0.5) / count) * recording.durationSeconds).toFixed(2);
        const style = { left: `${(100 * (first + offset)) / count}%`, width: `${100 / count}%` };
        return <img key={at} alt="" style={style} src={apiUrl(`recordings/${recording.id}/thumbnail?at=${at}`)} />;
      })}
    </div>
  );
}
