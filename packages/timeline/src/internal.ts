// What the other hushcut packages of this very version build on. Unlike the main entry, it may change in any release.
export { chainClocks, invertClock, jumpsOf, steadyClock, timeOn } from './clock.js';
export { edlRefusal } from './exports/edl.js';
export { exportScenes } from './exports/export.js';
export type { PlacedMedia, Scene } from './exports/media.js';
export { extentOf } from './exports/sequence.js';
