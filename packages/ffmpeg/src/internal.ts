// What the other hushcut packages of this very version build on. Unlike the main entry, it may change in any release.
export { withFile } from './file.js';
export { awaitFeed, type Extent } from './input/feed.js';
export { hasMethods, isMediaInput } from './input/media-input.js';
export { readSoundHeader } from './input/sound-header.js';
export {
  extentOf,
  isRewindable,
  joinSources,
  openParts,
  openSource,
  pathOfUrl,
  type RawAudio,
  type Source,
} from './input/source.js';
export { addToTracks, roomFor, type TrackElement } from './matroska/add-elements.js';
export { element } from './matroska/elements.js';
export { CUT_INPUT_ARGS, DROP_LEAD_IN } from './media/cut-stream.js';
export { isConstantRate, usualFrameRate } from './media/frame-rate.js';
export { nameStream, tagValue, timecodeOf } from './media/names.js';
export { logSoundFilters, type OtherFormat } from './media/other-format.js';
export { isInterlaced, isTransparent, mayHideFrames, needsSeams, packetDoubt } from './media/packet-trust.js';
export { FLOAT_PCM, isLossless, isLosslessEncoder, pcmDepth, S16_PCM } from './media/pcm.js';
export {
  isFullRange,
  isHdr,
  isRgb,
  keepSizeFilters,
  pictureTags,
  pixelDepth,
  rawOutputWarning,
  uprightFilters,
} from './media/picture.js';
export { isCover, videoStreams } from './media/streams.js';
export type { JobContext } from './message.js';
export { addToIndex } from './mp4/add-boxes.js';
export { numbers } from './mp4/boxes.js';
export { textItem } from './mp4/items.js';
export { hasIndexFirst } from './mp4/layout.js';
export type { PictureBox } from './mp4/picture.js';
export { sampleIndex } from './mp4/samples.js';
export { audioRateOptions } from './output/audio-rate.js';
export {
  type Container,
  containerFor,
  hasSampleEntries,
  isQuickTimeKind,
  outputContainer,
  outputPath,
  RAW_NUT,
  type StreamFormat,
} from './output/containers.js';
export { type EncoderArgs, mayChangeLevel, parseEncoderArgs, passedValue } from './output/encoder-args.js';
export { placeOf, placesOf, writesTag } from './output/keeps.js';
export { fitsTrack, labelArgs, lastingTags, trackTitle } from './output/labels.js';
export { lightParameter, pictureBoxes, SIDE_DATA } from './output/side-data.js';
export { availableEncoder } from './output/substitutes.js';
export type { Fields } from './probe/fields.js';
export { frameSideData } from './probe/first-frame.js';
export { indexVideo, type VideoIndex } from './probe/index-video.js';
export type { IndexedPacket } from './probe/packet-list.js';
export { readPackets } from './probe/packets.js';
export { probeSource, type SourceProbe } from './probe/probe.js';
export { type EdgePacket, readTrackEdges, type TrackEdges } from './probe/track-edges.js';
export { decodingArgs, LOG_ARGS, streamOptions } from './process/args.js';
export { type Child, inputFd, isBrokenPipe, startChild } from './process/child.js';
export { coresFor, sharingCores, threadLimit } from './process/cores.js';
export { type Dialect, loadDialect } from './process/dialect.js';
export { hasFailedToWrite, type ProcessOutcome, tidyLogLine } from './process/ffmpeg-error.js';
export { locate } from './process/locate.js';
export { allEnded, ProcessGroup } from './process/process-group.js';
export { withinTimeout } from './process/timeout.js';
export { addChunks } from './tags/chunks.js';
export { addToId3, id3Bytes, isTimed, pictureFrame, retimeFrame, textFrame } from './tags/id3.js';
export { type Chapter, isLasting, type StoredTag, type TagList } from './tags/stored.js';
export { joinComments, splitComments } from './tags/vorbis.js';
