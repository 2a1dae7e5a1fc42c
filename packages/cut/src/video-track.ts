import type { Rational } from '@hushcut/nut';

/** What NUT does not say about a video stream, and a probe does. */
export interface VideoTrack {
  /** ffmpeg's name for the codec of the packets: `h264`, `rawvideo`. */
  readonly codec: string;
  /** The rate of a constant-rate stream, or the usual rate of a variable one. */
  readonly frameRate: Rational;
  /** The time base of the source's container, whose rounding is undone. Default: that of the NUT stream. */
  readonly sourceTimeBase?: Rational;
  /** Frames before this time are hidden by an edit list: needed to decode, but never shown. Default 0. */
  readonly startSeconds?: number;
  /** When the first frame starts, for a track whose packets are not sent. Default: `startSeconds`. */
  readonly gridSeconds?: number;
}

/** The stream's track, where `tracks` describes the first streams of the header, in order. */
export function videoTrackAt(tracks: readonly VideoTrack[], streamIndex: number): VideoTrack {
  const track = tracks[streamIndex];
  if (!track) throw new RangeError(`Stream ${streamIndex} is video, but videoTracks has no entry for it.`);
  return track;
}
