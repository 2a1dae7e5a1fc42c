// What the other hushcut packages of this very version build on. Unlike the main entry, it may change in any release.

export { checkOption, checkRange } from './format.js';
export { type GainJudge, GainRider } from './gain-rider.js';
export { JoinFader } from './join-fader.js';
export { clamp, dot, quantile, range, slopeEnergy, spreadOf } from './numbers.js';
export { SampleQueue } from './sample-queue.js';
export { concat, Series } from './series.js';
export { StepTransform } from './step-transform.js';
