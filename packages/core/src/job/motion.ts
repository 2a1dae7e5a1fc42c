import { type MotionArea, refuse } from '@hushcut/decide/internal';
import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import type { Task } from './task.js';

/** What is watched of a picture, in the pixels that are shown. */
export interface WatchedArea extends Record<keyof MotionArea, number> {
  readonly stream: VideoStreamInfo;
  /** The cells that it is compared in, and how many of them must change. */
  readonly grid: { readonly width: number; readonly height: number };
  readonly leastCount: number;
}

const WHOLE: MotionArea = { x: 0, y: 0, width: '100%', height: '100%' };
/** Pictures are compared at no more than this many cells along their shorter side, which averages noise away. */
const MOST_CELLS = 540;

/** Undefined unless the task's cuts go by motion. */
export function watchedArea({ settings, tracks, edits, source }: Task): WatchedArea | undefined {
  const [stream] = tracks.video;
  if (!settings.motion || !stream || edits.cutList) return undefined;
  const { motionThreshold = 4, motionArea: area = WHOLE } = settings.motion;
  const stored = [stream.width ?? 0, stream.height ?? 0];
  const [across = 0, down = 0] = (stream.rotationDegrees ?? 0) % 180 === 90 ? stored.reverse() : stored;
  const pixels = (length: MotionArea['x'], whole: number): number =>
    Math.round(typeof length === 'number' ? length : (Number.parseFloat(length) * whole) / 100);
  const [x, y] = [pixels(area.x, across), pixels(area.y, down)];
  const width = Math.min(pixels(area.width, across), across - x);
  const height = Math.min(pixels(area.height, down), down - y);
  if (width < 1 || height < 1) {
    refuse(
      `the motion area lies outside the picture of ${source.name}, which is ${across}x${down}.\nChoose one inside it.`,
    );
  }
  const cellPixels = Math.max(1, Math.min(across, down) / MOST_CELLS);
  const cells = (side: number): number => Math.max(1, Math.round(side / cellPixels));
  const grid = { width: cells(width), height: cells(height) };
  return { stream, x, y, width, height, grid, leastCount: Math.ceil(motionThreshold / cellPixels ** 2) };
}
