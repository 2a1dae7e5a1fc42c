export { type DecideOptions, decide, type MeasuredRecording } from './decide.js';
export { type Frames, framesOf } from './frames.js';
export { fromSteps, LEVELS_PER_SECOND, type Measurements, type SoundMeasurements } from './measurements.js';
export type { PlacedFile, PlacedPart, Placement } from './placement.js';
export type { DetectResult } from './result.js';
export { formatSettings, parseSettings } from './saved-settings.js';
export type { MotionArea, Settings } from './settings.js';
