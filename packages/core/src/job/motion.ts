import { refuse } from '@hushcut/decide/internal';
import type { VideoStreamInfo } from '@hushcut/ffmpeg';

/** Pixels, or a share of the picture such as `'75%'`. */
type Length = number | `${number}%`;

/** A part of the picture as it is shown, from its top left corner. */
export interface MotionArea {
  readonly x: Length;
  readonly y: Length;
  readonly width: Length;
  readonly height: Length;
}

export interface MotionOptions {
  /** Keep a pause wherever the picture changes. The input must be one that can be read twice. */
  readonly motion?: boolean;
  /** How many pixels must change. Default 4. It implies `motion`. */
  readonly motionThreshold?: number;
  /** The only part of the picture that is watched. It implies `motion`. */
  readonly motionArea?: MotionArea;
}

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

const isLength = (value: unknown): boolean =>
  typeof value === 'string' ? /^\d+(\.\d+)?%$/.test(value) : Number.isFinite(value) && (value as number) >= 0;

export function motionSettings({ motion, motionThreshold, motionArea }: MotionOptions): MotionSettings | undefined {
  const [leastPixels, area] = [motionThreshold ?? 4, motionArea ?? WHOLE];
  if (!(leastPixels >= 1)) refuse(`the motion threshold is a number of pixels, 1 or more, not ${leastPixels}.`);
  const { x, y, width, height } = area;
  if (![x, y, width, height].every(isLength) || ![width, height].every((side) => Number.parseFloat(`${side}`) > 0)) {
    refuse('the motion area needs an x, a y, and a width and height above 0: pixels, or percentages such as 75%.');
  }
  return (motion ?? (motionThreshold || motionArea)) ? { leastPixels, area } : undefined;
}

export function watchedArea({ area }: MotionSettings, stream: VideoStreamInfo, name: string): WatchedArea {
  const stored = [stream.width ?? 0, stream.height ?? 0];
  const [across = 0, down = 0] = (stream.rotationDegrees ?? 0) % 180 === 90 ? stored.reverse() : stored;
  const pixels = (length: Length, whole: number): number =>
    Math.round(typeof length === 'number' ? length : (Number.parseFloat(length) * whole) / 100);
  const [x, y] = [pixels(area.x, across), pixels(area.y, down)];
  const width = Math.min(pixels(area.width, across), across - x);
  const height = Math.min(pixels(area.height, down), down - y);
  if (width < 1 || height < 1) {
    refuse(`the motion area lies outside the picture of ${name}, which is ${across}x${down}.\nChoose one inside it.`);
  }
  return { x, y, width, height, cellPixels: Math.max(1, Math.min(across, down) / MOST_CELLS) };
}
