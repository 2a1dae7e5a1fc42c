// What the other hushcut packages of this very version build on. Unlike the main entry, it may change in any release.
export { findFaintSpeech } from './faint.js';
export { withFates } from './fates.js';
export { findMisfit } from './fit.js';
export { type PlacedCut, placeCuts } from './place.js';
export { findPeaks, type LevelAt } from './sound.js';
export { endsSentence, startsUnspaced } from './text.js';
