// What the other hushcut packages of this very version build on. Unlike the main entry, it may change in any release.

export { checkExport } from './export-cuts.js';
export { listedRecording } from './files/describe-media.js';
export { DiskCache } from './files/disk-cache.js';
export { readDocument } from './files/documents.js';
export { foldedPath, removePartialOutputs } from './files/output-file.js';
export { interruptibly } from './job/interruptibly.js';
export { openPreview, type PreviewOptions, previewSound } from './preview.js';
export type { PreviewBasis } from './runner.js';
export { measureForPreview } from './verbs.js';
