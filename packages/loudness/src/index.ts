export { Evener, type EvenOptions, EvenStream } from './even.js';
export type { FoundLevelling, Levelling } from './gain.js';
export { type LevelOptions, levelLoudness } from './level.js';
export { Limiter, type LimiterOptions, LimiterStream } from './limiter.js';
export { type Loudness, type LoudnessFormat, LoudnessMeter, LoudnessStream, measureLoudness } from './meter.js';
