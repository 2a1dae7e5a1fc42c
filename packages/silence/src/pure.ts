// Everything that needs nothing of Node's, for browsers.
export { AutoThreshold, type AutoThresholdOptions } from './auto-threshold.js';
export { FollowingThreshold } from './following-threshold.js';
export { type Level, LevelMeter, type LevelMeterOptions } from './meter.js';
export { type Syllable, SyllableFinder } from './syllables.js';
export { type SilenceEvent, SilenceTracker } from './tracker.js';
