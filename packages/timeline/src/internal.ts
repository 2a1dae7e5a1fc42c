// What the other hushcut packages of this very version build on. Unlike the main entry, it may change in any release.
export { chainClocks, invertClock, isClock, jumpsOf, steadyClock, timeOn } from './clock.js';
export { isRecord } from './cut-list-check.js';
export { edlRefusal } from './exports/edl.js';
export { exportFiles, exportRefusal, isTimeline } from './exports/export.js';
export type { PlacedMedia } from './exports/media.js';
export { decodeReversibly, decodeText } from './reading/encoding.js';
export { checkSize, quoted } from './reading/error.js';
export { parseJson5 } from './reading/json5.js';
export { lastPassing } from './search.js';
export { byStart, including, without } from './spans.js';
export { atSpeed, SPEEDS, speedOf, toThousandth } from './speed.js';
export { type Cue, checkCueLength, readCues } from './subtitles/cue-blocks.js';
export { flicksOf, STAMP, stampLike } from './subtitles/cue-times.js';
