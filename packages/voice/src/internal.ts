// What the other hushcut packages of this very version build on. Unlike the main entry, it may change in any release.
export { VoiceJudge } from './detector/detector.js';
export { Listener } from './detector/listener.js';
export type { Moment } from './detector/moment.js';
export { Resampler } from './resampler.js';
