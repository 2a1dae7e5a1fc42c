// What the other hushcut packages of this very version build on. Unlike the main entry, it may change in any release.
export { findFaintSpeech } from './faint.js';
export { withFates } from './fates.js';
export { isHesitation, keyOf } from './fillers.js';
export { findMisfit } from './fit.js';
export { type PlacedCut, placeCuts } from './place.js';
export { toWords } from './reading/pieces.js';
export { languageCode } from './reading/read.js';
export { findPeaks, type LevelAt, runsOf, type Steps } from './sound.js';
export { withSpeakers } from './speakers.js';
export { endsSentence, startsUnspaced } from './text.js';
export { MODEL_NAMES } from './whisper.js';
