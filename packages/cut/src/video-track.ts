import type { Rational } from '@hushcut/nut';

/** What a track's seam encoder can do beyond one run for each seam, under a header of its own. */
export interface SeamStyle {
  /**
   * Seams are rewritten to run under the source's sequence header; `seamMisfit` tells whether they can. An H.264 seam
   * must then be an IDR picture and a chain of P pictures with one reference.
   */
  readonly sharesHeader?: boolean;
  /**
   * With `sharesHeader`, no HEVC packet keeps a parameter set, as the tag `hvc1` requires. Frames that need a set which
   * the header lacks are encoded.
   */
  readonly setsInHeaderOnly?: boolean;
  /**
   * With `sharesHeader` and `sharesEncoder`, H.264 and HEVC are copied again inside a GOP. Those frames then predict from
   * the seam's. HEVC is then decoded for seams at its coded size, with nothing cropped.
   */
  readonly usesStandIns?: boolean;
  /**
   * One run of the encoder takes many seams. It must hold no frame back, and make a keyframe of each frame whose
   * timestamp is an even number of frames. Its decoder may hold back the frames that it reorders, and one for each
   * thread but the first.
   */
  readonly sharesEncoder?: boolean;
  /** How much of the source may be copied while a seam's last frames wait in a shared decoder. Default 20. */
  readonly maxWaitSeconds?: number;
  /**
   * For HEVC with Dolby Vision over a picture that can be shown alone. `keep` gives each frame of the output the RPU of
   * the frame that it shows, and `drop` gives none. Otherwise frames that have one are encoded.
   */
  readonly dolbyVision?: 'keep' | 'drop';
  /** SEI messages for every keyframe of H.264 or HEVC that has none of their type, such as HDR's light levels. */
  readonly messages?: readonly { readonly type: number; readonly payload: Buffer }[];
}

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
  /** Its first frame is shown from time zero, however late it comes. */
  readonly holdsFirstFrame?: boolean;
  /** Every frame that has closed captions gets the same number of bytes, for an encoder that needs that. */
  readonly padsCaptions?: boolean;
  /** Frames are marked for dissolves of this length, which their decoder needs `dissolveFilters` for. */
  readonly dissolveSeconds?: number;
  /** For the copy route. The cutter and the splicer must be told alike. */
  readonly seams?: SeamStyle;
}

/** The stream's track, where `tracks` describes the first streams of the header, in order. */
export function videoTrackAt(tracks: readonly VideoTrack[], streamIndex: number): VideoTrack {
  const track = tracks[streamIndex];
  if (!track) throw new RangeError(`Stream ${streamIndex} is video, but videoTracks has no entry for it.`);
  return track;
}
