import type { Survey } from '../probe/probe.js';
import { tidyLogLine } from '../process/ffmpeg-error.js';

/** Said of whole files too. */
const HARMLESS = /timescale not set|Missing key frame|Could not find codec param|non monotonically|Invalid SampleDelta/;
/** What a video decoder says until it reaches the first keyframe, or about side data that it can do without. */
const BEFORE_KEYFRAME =
  /non-existing [PS]PS|[PS]PS id out of range|[PS]PS unavailable|no frame!|decode_slice_header|mmco|reference|co located|Could not find ref|frame RPS|Skipping invalid undecodable|Invalid frame dimensions|first frame|keyframe|SEI|APP fields/i;
/** The general line that follows a decoder's own. */
const DECODE_FAILED = /Error while decoding stream|Error submitting packet to decoder|Decoding error/;
const CORRUPT_PACKET = /Packet corrupt|corrupt input packet/;

/** Reads the reader's log for signs that the input is damaged: ffmpeg skips what it cannot read, and exits with 0. */
export class ReaderLog {
  /** The first line that means that something was lost. */
  damage: string | undefined;
  /** Why the video's packets should be decoded after all. */
  doubt: string | undefined;
  /** A transport stream's packet count jumps: packets are lost, or two recordings were joined there. */
  hasBreak = false;
  readonly #format: string;
  readonly #pictureCodecs: ReadonlySet<string | undefined>;
  readonly #copiedTracks: number;
  readonly #decodesVideo: boolean;
  #lastWasExcused = false;

  constructor(survey: Survey, videoTracks: number, decodesVideo: boolean) {
    this.#format = survey.format.name;
    const pictures = survey.streams.filter(({ type }) => type === 'video');
    this.#pictureCodecs = new Set(['NULL', ...pictures.map(({ codec }) => codec)]);
    this.#copiedTracks = decodesVideo ? 0 : videoTracks;
    this.#decodesVideo = decodesVideo;
  }

  add(line: string): void {
    const backward = /(?:vost#0:(\d+).*)?Non-monoton\w+ DTS(?: in output stream 0:(\d+))?/.exec(line);
    if (backward && Number(backward[1] ?? backward[2]) < this.#copiedTracks) {
      this.doubt ??= "the video's timestamps run backward";
    }
    if (this.#isDamage(line)) this.damage ??= tidyLogLine(line);
  }

  #isDamage(line: string): boolean {
    if (CORRUPT_PACKET.test(line)) {
      this.hasBreak = this.#format === 'mpegts';
      // Whether any of the picture is lost, only a decoder can tell.
      if (this.hasBreak && this.#copiedTracks > 0) this.doubt ??= 'the transport stream has a break in it';
      // PCM of unstated length always ends in a short packet.
      return !/^(mpegts|mpeg|wav|s16le|aiff|mp3|aac|flac)$/.test(this.#format);
    }
    if (/corrupt decoded frame/.test(line)) return true;
    if (!/\[(error|fatal)\]/.test(line)) return false;
    if (DECODE_FAILED.test(line) && this.#lastWasExcused) return false;
    this.#lastWasExcused = this.#isExcused(line);
    return !this.#lastWasExcused;
  }

  #isExcused(line: string): boolean {
    if (HARMLESS.test(line)) return true;
    const speaker = /^\[(\w+) @/.exec(line)?.[1];
    // Unless the video is being decoded, this is only ffmpeg's first look at it, or at a cover.
    if (speaker && this.#pictureCodecs.has(speaker)) return !this.#decodesVideo || BEFORE_KEYFRAME.test(line);
    // Tags and padding among MP3 frames. Frames that are really missing show in the length.
    return this.#format === 'mp3' && /Header missing|invalid new backstep/.test(line);
  }
}

/** Whether this line from a writer or a seam means that the packets it was given did not decode. */
export function isDecodeError(line: string): boolean {
  return DECODE_FAILED.test(line) || /error while decoding MB|corrupt decoded frame|Invalid NAL unit/.test(line);
}
