export { AutoThreshold, type AutoThresholdOptions } from './auto-threshold.js';
export { SilenceDetector } from './detector.js';
export { type Level, LevelMeter, type LevelMeterOptions } from './meter.js';
export { type SilenceEvent, SilenceTracker } from './tracker.js';
