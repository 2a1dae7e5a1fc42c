export { openVideo } from './open-video.js';
export type { Batch, Frame, PixelFormat, Resize, ResizeAlgorithm, Video, VideoOptions } from './types.js';
