// What the other hushcut packages of this very version build on. Unlike the main entry, it may change in any release.
export { balanceGainsDb, speakersOf, summedBlocks } from './balance.js';
export { BlockMeter, concatBlocks, spanSamples } from './block-meter.js';
export { findLevelling, type LoudnessBlocks } from './gain.js';
