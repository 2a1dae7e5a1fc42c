export { formatChapters, type ListedChapter, parseChapters } from './chapters.js';
export type { Clock, ClockStretch, Jump } from './clock.js';
export { type CutList, formatCutList, type KeptSpan, OPEN_END_SECONDS } from './cut-list.js';
export { checkCutList } from './cut-list-check.js';
export type { Decision } from './decision.js';
export { exportCutList } from './exports/export.js';
export { EXPORT_FORMATS, type ExportFormat, exportFormatFor, type TimelineOptions } from './exports/format.js';
export type { ExportAudio, ExportMedia, ExportVideo } from './exports/media.js';
export { FLICKS_PER_SECOND, toFlicks, toSeconds } from './flicks.js';
export { FrameSnapper } from './frame-snapper.js';
export { type Overrides, Overruler, type TimeSpan } from './overruler.js';
export { type Finding, PausePlanner, type PausePlannerOptions } from './pause-planner.js';
export { LevelPlot, type PlotOptions } from './plot.js';
export { ReadError, type ReadErrorCode } from './reading/error.js';
export { type ParseOptions, parseCutList } from './reading/parse.js';
export { parseTime } from './reading/time.js';
export type { ListedRecording } from './reading/timecodes.js';
export {
  type RetimedSubtitles,
  retimeSubtitleBytes,
  retimeSubtitles,
  type SubtitleFormat,
} from './subtitles/retime.js';
export { type Segment, TimeMap } from './time-map.js';
