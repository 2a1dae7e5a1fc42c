// What the other hushcut packages of this very version build on. Unlike the main entry, it may change in any release.

export { StepTransform } from '@hushcut/pcm/internal';
export type { AudioFrame } from './audio/copy/codec.js';
export { OverlapJoiner, STRETCH_FRAMES } from './audio/copy/overlap-joiner.js';
export { pcmLayout, pcmPacker, toS16le } from './audio/pcm.js';
export { outputTimeBase } from './clock.js';
export { av1SequenceHeader } from './codecs/av1.js';
export { rpuHeaderIn } from './codecs/dolby-vision/rpu-carrier.js';
export { hevcCodingTools, hevcHeaderSuffices } from './codecs/hevc/header.js';
export type { HevcCodingTools } from './codecs/hevc/sequence-set.js';
export { codecObstacle, seamMisfit } from './codecs/registry.js';
export { MAX_HELD_BYTES } from './cutter.js';
export { Pacer, pacedRate } from './pacer.js';
export { MAX_SOUND_LEAD_SECONDS } from './splice/splicer.js';
export { dissolveFilters, MARK_COUNT } from './video/dissolve.js';
export { FramePicker } from './video/frame-picker.js';
export { FrameReader } from './video/frame-reader.js';
