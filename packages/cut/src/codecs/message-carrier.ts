import type { Packet, VideoStream } from '@hushcut/nut';
import type { VideoTrack } from '../video-track.js';
import { CaptionBacklog, isCaptions } from './captions.js';
import { readAvcC } from './h264/config.js';
import { TIMING_SYNTAX as H264 } from './h264/fitted-seams.js';
import { TIMING_SYNTAX as HEVC } from './hevc/fitted-seams.js';
import { readHeader } from './hevc/header.js';
import { type NalFraming, readNalConfig } from './nal-framing.js';
import { type SeiMessage, takeMessages, writeSei } from './sei.js';
import type { TimingSyntax } from './timing-messages.js';

const REGISTERED_USER_DATA = 4;
/** User data, such as captions and HDR10+, and the time code. */
const OF_ONE_FRAME = [REGISTERED_USER_DATA, 5, 136];
/** Stereo packing, orientation, HDR's display, light levels, transfer, room and colour volume, and 360° projections. */
const LASTING = [45, 47, 137, 144, 147, 148, 149, 150, 151];
const CARRIED = [...OF_ONE_FRAME, ...LASTING];

/** One that is about what a frame shows, rather than how it is coded. */
export interface FrameMessage extends SeiMessage {
  /** It came with an earlier frame, so only a keyframe needs it. */
  readonly isRepeat?: boolean;
}

const holdsCaptions = ({ type, payload }: SeiMessage): boolean => type === REGISTERED_USER_DATA && isCaptions(payload);

/** Gives each frame of the output, copied or encoded, the SEI messages that describe what it shows. */
export class MessageCarrier {
  readonly #syntax: TimingSyntax;
  readonly #framing: NalFraming;
  readonly #lasting = new Map<number, FrameMessage>();
  readonly #captions = new CaptionBacklog();
  readonly #padsCaptions: boolean;

  private constructor(syntax: TimingSyntax, framing: NalFraming, { seams, padsCaptions = false }: VideoTrack) {
    this.#syntax = syntax;
    this.#framing = framing;
    this.#padsCaptions = padsCaptions;
    this.#remember(seams?.messages ?? []);
  }

  /** Undefined for a codec that has no such messages. */
  static open(track: VideoTrack, stream: VideoStream): MessageCarrier | undefined {
    if (track.codec === 'hevc') return new MessageCarrier(HEVC, readHeader(stream).framing, track);
    if (track.codec !== 'h264') return undefined;
    return new MessageCarrier(H264, readNalConfig(stream.extradata, readAvcC).framing, track);
  }

  /** Call for every frame, in display order. Returns the messages for its place in the output. */
  follow({ data }: Packet, isKept: boolean): FrameMessage[] {
    const own = this.#split(data).taken;
    this.#remember(own);
    const repeats = [...this.#lasting.values()].filter(({ type }) => !own.some((message) => message.type === type));
    const needsPadding = this.#padsCaptions && own.some(holdsCaptions);
    if (isKept && this.#captions.isEmpty && !needsPadding) return [...own, ...repeats];
    for (const { payload } of own.filter(holdsCaptions)) this.#captions.add(payload, !isKept);
    if (!isKept) return [];
    const captions = { type: REGISTERED_USER_DATA, payload: this.#captions.take(this.#padsCaptions) };
    return [captions, ...own.filter((message) => !holdsCaptions(message)), ...repeats];
  }

  /** The packet's data with these in place of its own. It is not copied if it has just them. */
  put({ data, keyframe }: Packet, messages: readonly FrameMessage[] = []): Buffer {
    const wanted = messages.filter(({ isRepeat }) => keyframe || !isRepeat);
    if (wanted.length === 0) return data;
    const { taken: own, left: units } = this.#split(data);
    const at = units.findIndex(this.#syntax.nal.isSlice);
    const slice = units[at];
    if (!slice || wanted.every(({ payload }, index) => own[index]?.payload.equals(payload))) return data;
    const header = this.#syntax.seiHeader(slice);
    return this.#framing.join(units.toSpliced(at, 0, ...wanted.flatMap((message) => writeSei(header, [message]))));
  }

  #remember(messages: readonly SeiMessage[]): void {
    for (const { type, payload } of messages) {
      if (LASTING.includes(type)) this.#lasting.set(type, { type, payload: Buffer.from(payload), isRepeat: true });
    }
  }

  #split(data: Buffer): { taken: SeiMessage[]; left: Buffer[] } {
    const { isSei, nal } = this.#syntax;
    return takeMessages(this.#framing.split(data), isSei, nal.HEADER_BYTES, CARRIED);
  }
}
