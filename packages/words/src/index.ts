export { type CaptionFormat, writeCaptions } from './captions.js';
export { markDeleted } from './editing/mark-deleted.js';
export { type FillerOptions, markFillers } from './fillers.js';
export { readTranscript } from './reading/read.js';
export { markRetakes, type Retake } from './retakes.js';
export type { Transcript, Word } from './transcript.js';
export { writeTranscript } from './whisper.js';
