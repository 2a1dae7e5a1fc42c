export { type VoiceDetectorOptions, voiceDetector } from './detector/detector.js';
export { type VoiceFormat, VoiceMeter, type VoiceWindow } from './meter.js';
export { VoiceStream, type VoiceStreamOptions } from './stream.js';
