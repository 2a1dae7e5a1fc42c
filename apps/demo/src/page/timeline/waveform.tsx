import { LEVELS_PER_SECOND } from '@hushcut/decide';
import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import type { Mark } from '../state/edits.js';
import { useProject } from '../state/project.js';
import { useTask } from '../tasks.js';
import type { Lane } from './lanes.js';
import { heightOf, peakDb } from './scale.js';
import type { View } from './view.js';

interface Props {
  view: View;
  /** Drawn over each other. */
  lanes: readonly Lane[];
  /** Of the first lane, as a dashed line. */
  thresholdDb?: number;
}

function draw(canvas: HTMLCanvasElement, { view, lanes, thresholdDb }: Props, marks: readonly Mark[]): void {
  const { leftPixels, widthPixels, pixelsPerSecond } = view;
  const height = canvas.clientHeight;
  canvas.width = widthPixels * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext('2d') as CanvasRenderingContext2D;
  // Only as a property's value does a colour come to be light or dark.
  const dip = (color: string, opacity: number): void => {
    canvas.style.color = `var(--color-${color})`;
    pen.globalAlpha = opacity;
    pen.fillStyle = getComputedStyle(canvas).color;
  };
  const toX = (seconds: number): number => seconds * pixelsPerSecond - leftPixels;
  const toWindow = (x: number): number => Math.floor(((leftPixels + x) / pixelsPerSecond) * LEVELS_PER_SECOND);
  const middle = height / 2;
  pen.scale(devicePixelRatio, devicePixelRatio);

  for (const { levels, scale, isListened } of lanes) {
    dip(isListened ? 'primary' : 'base-content', isListened ? 0.7 : 0.3);
    for (let x = 0; x < widthPixels && toWindow(x) < levels.length; x++) {
      const half = Math.max(0.5, (middle - 2) * heightOf(peakDb(levels, toWindow(x), toWindow(x + 1)), scale));
      pen.fillRect(x, middle - half, 1, 2 * half);
    }
  }

  for (const isKept of [false, true]) {
    dip(isKept ? 'primary' : 'error', 0.2);
    for (const { start, end } of marks.filter((mark) => mark.isKept === isKept)) {
      if (toX(end) >= 0 && toX(start) <= widthPixels) pen.fillRect(toX(start), 0, toX(end) - toX(start), height);
    }
  }

  if (thresholdDb === undefined || !lanes[0]?.isListened) return;
  dip('base-content', 1);
  const y = Math.round(middle - (middle - 2) * heightOf(thresholdDb, lanes[0].scale));
  for (let x = 0; x < widthPixels; x += 8) pen.fillRect(x, y, 5, 1);
}

/** The level, and the shaded pauses. Only what is in view is drawn. */
export function Waveform(props: Props): JSX.Element {
  const { view, lanes, thresholdDb } = props;
  const { marks } = useProject();
  const canvas = useRef<HTMLCanvasElement>(null);
  const inputs = [...Object.values(view), lanes.length, lanes[0], lanes.at(-1), marks, thresholdDb];
  useTask((signal) => {
    const redraw = (): void => draw(canvas.current as HTMLCanvasElement, props, marks);
    redraw();
    addEventListener('resize', redraw, { signal });
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', redraw, { signal });
  }, inputs);
  return <canvas class="absolute size-full" ref={canvas} />;
}
