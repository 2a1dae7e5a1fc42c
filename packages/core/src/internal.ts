// What the other hushcut packages of this very version build on. Unlike the main entry, it may change in any release.

export { checkExport } from './export-cuts.js';
export { readDocument } from './files/documents.js';
export { listedRecording } from './files/listed-recording.js';
export { foldedPath, removePartialOutputs } from './files/output-file.js';
export { interruptibly } from './job/interruptibly.js';
