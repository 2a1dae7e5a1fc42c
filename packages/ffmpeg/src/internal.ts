// What the other hushcut packages of this very version build on. Unlike the main entry, it may change in any release.
export type { Extent } from './input/feed.js';
export { hasMethods, isMediaInput } from './input/media-input.js';
export { readSoundHeader } from './input/sound-header.js';
export { extentOf, joinSources, openParts, openSource, pathOfUrl, type RawAudio, type Source } from './input/source.js';
export type { JobContext } from './message.js';
export type { Fields } from './probe/fields.js';
export { type IndexedPacket, listVideoPackets } from './probe/packet-list.js';
export { readPackets } from './probe/packets.js';
export { parseMediaInfo } from './probe/parse.js';
export { probeSource, type SourceProbe } from './probe/probe.js';
export { readReport } from './probe/report.js';
export { type EdgePacket, readTrackEdges, type TrackEdges } from './probe/track-edges.js';
export { hwaccelArgs, LOG_ARGS, streamOptions } from './process/args.js';
export { type Child, type ChildOptions, inputFd, isBrokenPipe, startChild } from './process/child.js';
export { type Dialect, loadDialect } from './process/dialect.js';
export { hasFailedToWrite, type ProcessOutcome, tidyLogLine } from './process/ffmpeg-error.js';
export { locate } from './process/locate.js';
export { withinTimeout } from './process/timeout.js';
