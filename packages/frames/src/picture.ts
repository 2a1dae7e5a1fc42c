import type { PixelFormat, Resize } from './types.js';

const CHANNELS = { rgb24: 3, rgba: 4, gray: 1 };

/** In pixels. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

export function resized(size: Size, { shorterSide, longerSide, width, height }: Resize = {}): Size {
  const scaled = (to: number, from: number): Size => ({
    width: Math.max(1, Math.round((size.width * to) / from)),
    height: Math.max(1, Math.round((size.height * to) / from)),
  });
  if (shorterSide) return scaled(shorterSide, Math.min(size.width, size.height));
  if (longerSide) return scaled(longerSide, Math.max(size.width, size.height));
  if (width) return height ? { width, height } : scaled(width, size.width);
  return height ? scaled(height, size.height) : size;
}

export function frameShape({ width, height }: Size, format: PixelFormat): number[] {
  if (format !== 'yuv420p') return [height, width, CHANNELS[format]];
  return [width * height + 2 * Math.ceil(width / 2) * Math.ceil(height / 2)];
}

export function frameBytes(size: Size, format: PixelFormat): number {
  return frameShape(size, format).reduce((product, count) => product * count);
}

/** Opaque, and for YUV in limited range. */
export function blackFrame(size: Size, format: PixelFormat): Buffer {
  const bytes = frameBytes(size, format);
  if (format === 'yuv420p') return Buffer.alloc(bytes, 128).fill(16, 0, size.width * size.height);
  return Buffer.alloc(bytes, format === 'rgba' ? Buffer.of(0, 0, 0, 255) : 0);
}
