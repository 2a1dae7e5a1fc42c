import { LEVELS_PER_SECOND } from '@hushcut/decide';
import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Mark } from '../state/edits.js';
import type { Lane } from './lanes.js';
import { heightOf, peakDb } from './scale.js';
import type { View } from './view.js';

interface Props {
  view: View;
  /** Drawn over each other. */
  lanes: readonly Lane[];
  marks: readonly Mark[];
  /** Of the first lane, as a dashed line. */
  thresholdDb?: number;
}

function draw(canvas: HTMLCanvasElement, { view, lanes, marks, thresholdDb }: Props): void {
  const { leftPixels, widthPixels, pixelsPerSecond } = view;
  const height = canvas.clientHeight;
  canvas.width = widthPixels * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext('2d') as CanvasRenderingContext2D;
  const style = getComputedStyle(canvas);
  const fill = (colour: string, shapes: Path2D): void => {
    pen.fillStyle = style.getPropertyValue(colour);
    pen.fill(shapes);
  };
  const toX = (seconds: number): number => seconds * pixelsPerSecond - leftPixels;
  const toWindow = (x: number): number => Math.floor(((leftPixels + x) / pixelsPerSecond) * LEVELS_PER_SECOND);
  const middle = height / 2;
  pen.scale(devicePixelRatio, devicePixelRatio);

  for (const { levels, scale, isListened } of lanes) {
    pen.fillStyle = style.getPropertyValue(isListened ? '--wave' : '--line-strong');
    for (let x = 0; x < widthPixels && toWindow(x) < levels.length; x++) {
      const half = Math.max(0.5, (middle - 2) * heightOf(peakDb(levels, toWindow(x), toWindow(x + 1)), scale));
      pen.fillRect(x, middle - half, 1, 2 * half);
    }
  }

  const shades = { cut: new Path2D(), kept: new Path2D() };
  for (const { start, end, isKept } of marks) {
    if (toX(end) >= 0 && toX(start) <= widthPixels)
      shades[isKept ? 'kept' : 'cut'].rect(toX(start), 0, toX(end) - toX(start), height);
  }
  fill('--cut-shade', shades.cut);
  fill('--kept-shade', shades.kept);

  if (thresholdDb === undefined || !lanes[0]?.isListened) return;
  const dashes = new Path2D();
  const y = Math.round(middle - (middle - 2) * heightOf(thresholdDb, lanes[0].scale));
  for (let x = 0; x < widthPixels; x += 8) dashes.rect(x, y, 5, 1);
  fill('--text', dashes);
}

/** The level, and the shaded pauses. Only what is in view is drawn. */
export function Waveform(props: Props): JSX.Element {
  const { view, lanes, marks, thresholdDb } = props;
  const canvas = useRef<HTMLCanvasElement>(null);
  const [changeCount, setChangeCount] = useState(0);
  const inputs = [...Object.values(view), lanes.length, lanes[0], lanes.at(-1), marks, thresholdDb, changeCount];
  useLayoutEffect(() => draw(canvas.current as HTMLCanvasElement, props), inputs);
  useEffect(() => {
    const redraw = (): void => setChangeCount((count) => count + 1);
    const scheme = matchMedia('(prefers-color-scheme: dark)');
    const observer = new ResizeObserver(redraw);
    scheme.onchange = redraw;
    observer.observe(canvas.current as HTMLCanvasElement);
    return () => {
      scheme.onchange = null;
      observer.disconnect();
    };
  }, []);
  return <canvas ref={canvas} />;
}
