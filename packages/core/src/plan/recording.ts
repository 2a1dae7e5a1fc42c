import type { Dialect, JobContext, Source, SourceProbe } from '@hushcut/ffmpeg/internal';
import type { Tracks } from './tracks.js';

/** An input that has been opened and probed: what every stage that runs ffmpeg is given. */
export interface Recording extends JobContext {
  readonly source: Source;
  readonly probe: SourceProbe;
  readonly tracks: Tracks;
  readonly dialect: Dialect;
  /** ffmpeg's `-hwaccel` method, for whatever video is decoded. */
  readonly hwaccel?: string;
}
