import { type SourceProbe, tidyLogLine } from '@hushcut/ffmpeg/internal';
import type { ReadingPlan } from './packet-source.js';

/** Said of a file's tables or of our own output, so it explains no gap. */
const ASIDE = /timescale not set|Missing key frame|Could not find codec param|non monotonically|Invalid SampleDelta/;
/** The general line that follows a decoder's own, once for each packet that it refuses. */
const DECODE_FAILED = /Error while decoding stream|Error submitting packet to decoder|Decoding error/;
/** The frame came out, with a part of it made up. */
const CONCEALED = /corrupt decoded frame/;
const CONCEALED_SLICE = /error while decoding MB|Error at MB/;
const CORRUPT_PACKET = /Packet corrupt|corrupt input packet/;
/** Here a short packet is no sign of an early end: sound of unstated length always ends in one. */
const LOOSE_FORMAT = /^(mpegts|mpeg|wav|w64|caf|au|s16le|aiff|mp3|aac|flac|amr|e?ac3|dts|loas)$/;
/** The input ended inside something that it had begun. */
const BROKE_OFF = /ended prematurely|ends prematurely|partial file|Input\/output error|I\/O error/;
/** ffmpeg reads no further than a link of an Ogg chain that has another format. */
const GAVE_UP = /(rate|Channel) change is not supported|Changing stream parameters|demuxing: Not yet implemented/;
const BACKWARD_STEP =
  /(?:vost#0:(\d+).*)?Non-monoton\w+ DTS(?: in output stream 0:(\d+))?; previous: (-?\d+), current: (-?\d+)/;
/** ffmpeg moves a repeated timestamp on by one tick, so a run of them falls behind by as many. */
const MAX_REPEAT_TICKS = 8;

/** What ffmpeg said against one kind of stream. */
interface Complaints {
  /** The first. */
  reason?: string;
  count: number;
  refusedPackets: number;
  concealedFrames: number;
}

type Subject = 'audio' | 'video' | 'container';

const none = (): Complaints => ({ count: 0, refusedPackets: 0, concealedFrames: 0 });

/**
 * Sorts what the reader complains of: ffmpeg skips what it cannot read, and exits with 0. A complaint is not yet
 * damage. It only tells a gap that ffmpeg made from one that was recorded.
 */
export class ReaderLog {
  readonly complaints: Readonly<Record<Subject, Complaints>> = { audio: none(), video: none(), container: none() };
  /** The line that says that the input broke off. */
  truncation: string | undefined;
  /** Why the video's packets should be decoded after all. */
  doubt: string | undefined;
  /** An MP3 is much longer than its frame count says. */
  hasOverrun = false;
  readonly #probe: SourceProbe;
  readonly #copiedTracks: number;
  readonly #decodesVideo: boolean;
  #lastLine = '';
  #concealedSlices = 0;
  #concealedFrames = 0;

  constructor(probe: SourceProbe, { video, videoForm }: ReadingPlan) {
    this.#probe = probe;
    this.#copiedTracks = videoForm === 'packets' ? video.length : 0;
    this.#decodesVideo = videoForm === 'decoded';
  }

  add(line: string): void {
    const repeats = /Last message repeated (\d+) times/.exec(line)?.[1];
    if (!repeats) this.#lastLine = line;
    this.#note(this.#lastLine, Number(repeats ?? 1));
  }

  /** A line for which `isDecodeError` holds, from a process that decodes the video later on. */
  addFromDecoder(line: string): void {
    this.#complain('video', line, 1);
  }

  /** That process gave this many frames fewer than it was sent. */
  addUndecoded(reason: string, frames: number): void {
    const { video } = this.complaints;
    video.reason ??= reason;
    video.refusedPackets = Math.max(video.refusedPackets, frames);
  }

  #note(line: string, times: number): void {
    const format = this.#probe.format.name;
    this.#noteBackwardStep(line);
    this.hasOverrun ||= line.includes('invalid concatenated file');
    if (CORRUPT_PACKET.test(line)) {
      if (!LOOSE_FORMAT.test(format)) this.truncation ??= tidyLogLine(line);
      if (format !== 'mpegts') return;
      // The packet count jumps: packets are lost, or two recordings were joined there. Only a decoder can tell.
      if (this.#copiedTracks > 0) this.doubt ??= 'the transport stream has a break in it';
      this.#complain('container', 'packets are missing', times);
    } else if (/\[(error|fatal)\]/.test(line) || CONCEALED.test(line)) {
      if (BROKE_OFF.test(line) || GAVE_UP.test(line)) this.truncation ??= tidyLogLine(line);
      if (ASIDE.test(line)) return;
      const subject = this.#subjectOf(line);
      // Unless the video is being decoded, this is only ffmpeg's first look at it, or at a cover.
      if (subject !== 'video' || this.#decodesVideo) this.#complain(subject, line, times);
    }
  }

  #noteBackwardStep(line: string): void {
    const step = BACKWARD_STEP.exec(line);
    if (!step || Number(step[1] ?? step[2] ?? this.#copiedTracks) >= this.#copiedTracks) return;
    if (Number(step[3]) - Number(step[4]) > MAX_REPEAT_TICKS) this.doubt ??= "the video's timestamps run backward";
  }

  #subjectOf(line: string): Subject {
    const { streams, format } = this.#probe;
    const index = /(?:ist#0:|stream #0:|in stream )(\d+)/.exec(line)?.[1];
    const speaker = /^\[(\w+) @/.exec(line)?.[1];
    if (speaker === 'NULL') return 'video';
    if (speaker === format.name) return 'container';
    // A decoder's name is its codec's with a little more or less: mp3float, libdav1d, amrnb.
    const stream = streams.find((stream) =>
      index
        ? stream.index === Number(index)
        : stream.codec && speaker?.replace('_', '').includes(stream.codec.replace('_', '')),
    );
    return stream?.type === 'video' || stream?.type === 'audio' ? stream.type : 'container';
  }

  #complain(subject: Subject, line: string, times: number): void {
    const complaints = this.complaints[subject];
    complaints.reason ??= tidyLogLine(line);
    complaints.count += times;
    if (DECODE_FAILED.test(line)) complaints.refusedPackets += times;
    if (subject !== 'video') return;
    // Some versions report a patched frame only in the decoder's words, and others in their own as well.
    if (CONCEALED.test(line)) this.#concealedFrames += times;
    if (CONCEALED_SLICE.test(line)) this.#concealedSlices += times;
    complaints.concealedFrames = Math.max(this.#concealedFrames, this.#concealedSlices);
  }
}

/** Whether this line from a writer or a seam means that the packets it was given did not decode. */
export function isDecodeError(line: string): boolean {
  return DECODE_FAILED.test(line) || /error while decoding MB|corrupt decoded frame|Invalid NAL unit/.test(line);
}
