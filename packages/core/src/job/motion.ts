import { type MotionArea, type MotionOptions, refuse, usesMotion } from '@hushcut/decide/internal';
import type { VideoStreamInfo } from '@hushcut/ffmpeg';

export interface MotionSettings {
  readonly leastPixels: number;
  readonly area: MotionArea;
}

/** What is watched, in the pixels that are shown, and how many of those lie along a side of a compared cell. */
export interface WatchedArea extends Record<keyof MotionArea, number> {
  readonly cellPixels: number;
}

const WHOLE: MotionArea = { x: 0, y: 0, width: '100%', height: '100%' };
/** Pictures are compared at no more than this many cells along their shorter side, which averages noise away. */
const MOST_CELLS = 540;

export function motionSettings(options: MotionOptions): MotionSettings | undefined {
  const { motionThreshold = 4, motionArea = WHOLE } = options;
  return usesMotion(options) ? { leastPixels: motionThreshold, area: motionArea } : undefined;
}

export function watchedArea({ area }: MotionSettings, stream: VideoStreamInfo, name: string): WatchedArea {
  const stored = [stream.width ?? 0, stream.height ?? 0];
  const [across = 0, down = 0] = (stream.rotationDegrees ?? 0) % 180 === 90 ? stored.reverse() : stored;
  const pixels = (length: MotionArea['x'], whole: number): number =>
    Math.round(typeof length === 'number' ? length : (Number.parseFloat(length) * whole) / 100);
  const [x, y] = [pixels(area.x, across), pixels(area.y, down)];
  const width = Math.min(pixels(area.width, across), across - x);
  const height = Math.min(pixels(area.height, down), down - y);
  if (width < 1 || height < 1) {
    refuse(`the motion area lies outside the picture of ${name}, which is ${across}x${down}.\nChoose one inside it.`);
  }
  return { x, y, width, height, cellPixels: Math.max(1, Math.min(across, down) / MOST_CELLS) };
}
