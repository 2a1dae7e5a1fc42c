export { type VoiceDetectorOptions, voiceDetector } from './detector/detector.js';
export type { VoiceFormat, VoiceWindow } from './ear.js';
export { VoiceMeter } from './meter.js';
export { VoiceStream, type VoiceStreamOptions } from './stream.js';
