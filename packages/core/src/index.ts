// Not by way of pure.ts: the bundler would lose these names in the chunk that both then share.
export * from '@hushcut/decide';
export * from '@hushcut/ffmpeg';
export type { StreamFormat } from '@hushcut/ffmpeg/internal';
export { type ExportOptions, exportCuts } from './export-cuts.js';
export { type ReadCutListOptions, type RetimeOptions, readCutList, retimeSubtitleFile } from './files/documents.js';
export { type ReservedOutput, type ReserveOptions, reserveOutput } from './files/output-file.js';
export type { DetectorOptions } from './job/detection-settings.js';
export type { AudioChunk, Detector, Verdict } from './job/detector.js';
export type { TogetherFile, TogetherOptions } from './job/job.js';
export { checkRemoveOptions } from './job/option-types.js';
export type { DetectOptions, Progress, RemoveOptions, Sidecar, Transcribing } from './job/options.js';
export { DamagedInputError, type RemoveResult } from './job/result.js';
export { checkSafeEncoderArgs } from './job/safe-encoder-args.js';
export type { EventFile, JoinedInput, MixedInput } from './job/several.js';
export { DetectorStream } from './measure/detection-stage.js';
export { type OpenRecording, openRecording } from './open-recording.js';
export {
  detectSilence,
  type MeasureOptions,
  measure,
  removeSilence,
  removeSilenceTogether,
  type TogetherResult,
  type TranscribeOptions,
  transcribe,
} from './verbs.js';
