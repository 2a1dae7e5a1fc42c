// Everything that needs nothing of Node's, for browsers.
export { type DecideOptions, decide, type MeasuredRecording } from './decide/decide.js';
export type { Measurements, SoundMeasurements } from './decide/measurements.js';
export type { DetectResult } from './job/result.js';
