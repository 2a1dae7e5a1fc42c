/** A track whose packets are copied. They come in a stream of their own, after all the video and PCM streams. */
export interface CopiedTrack {
  /** `aac` is AAC-LC, with one or two channels. */
  readonly codec: 'mp3' | 'aac' | 'opus';
  /** The stream that holds the same sound as PCM. The packets take its place in the cutter's output. */
  readonly pcmStreamIndex: number;
  /** How far into a kept span a join may move, and still be in the pause. At least one packet. */
  readonly slackSeconds: number;
  /** Whether the output can tell a player to skip what comes before time zero. */
  readonly hidesPriming: boolean;
  /**
   * For Ogg: a packet's timestamp says where it ends, counted from the start of the priming. NUT carries neither
   * durations nor priming, so ffmpeg writes that timestamp as the granule position.
   */
  readonly stampsGranules?: boolean;
  /** Is told of each join, in the source's time: where the packets before it end, and where those after it start. */
  readonly onJoin?: (endSeconds: number, startSeconds: number) => void;
}

/** One packet of sound, without a container's wrapping. */
export interface AudioFrame {
  readonly data: Buffer;
  readonly samples: number;
}

/** A frame on the aligner's clock. */
export interface PlacedFrame extends AudioFrame {
  readonly startSample: number;
  /** The frame before it is not the one that the encoder put there. */
  readonly followsBreak: boolean;
}

/** Is shown every frame in order, and mends what the kept ones need of those that are dropped. */
export interface Joiner {
  drop(frame: PlacedFrame): void;
  /** Adds to `output` the frames that no later join can change. */
  keep(frame: PlacedFrame, output: AudioFrame[]): void;
  finish(): AudioFrame[];
}

/** What copying needs to know of one stream's codec. */
export interface AudioCodec {
  /** How much a decoder must be given before a sample, to get it right. */
  readonly preRollSamples: number;
  /** The least priming that the codec's own header can state. */
  readonly minPrimingSamples?: number;
  /** Undefined if the packet is not one whole frame in the stream's format. */
  read(packet: Buffer): AudioFrame | undefined;
  silence(): AudioFrame;
  /** The global header of an output whose first samples are to be skipped. */
  extradata(primingSamples: number): Buffer | undefined;
  /** Absent if a frame holds all of its own bytes. */
  readonly joiner?: Joiner;
}
