export { type CutList, formatCutList, type KeptSpan } from './cut-list.js';
export type { Decision } from './decision.js';
export { FLICKS_PER_SECOND, toFlicks, toSeconds } from './flicks.js';
export { PausePlanner, type PausePlannerOptions } from './pause-planner.js';
export { retimeSubtitles, type SubtitleFormat } from './subtitles/retime.js';
export { type Segment, TimeMap } from './time-map.js';
