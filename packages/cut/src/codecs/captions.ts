/** What opens closed captions in a message of registered user data (ATSC A/53 part 4). */
const CAPTION_ID = Buffer.from('b500314741393403', 'hex');
const FIRST_TRIPLET = CAPTION_ID.length + 2;
const MAX_CC_COUNT = 31;
const PROCESS_CC_DATA = 0x40;
/** A triplet of digital captions that is marked as not valid. */
const PADDING = 0xfa0000;
/** Bounds a channel whose bytes never end a caption. */
const MAX_WAITING = 1024;

/** cc_valid and cc_type, then two bytes, as one number. */
type Triplet = number;

const ccType = (triplet: Triplet): number => (triplet >> 16) & 3;
const isPadding = (triplet: Triplet): boolean => !(triplet & 0x40000) || (ccType(triplet) < 2 && !(triplet & 0x7f7f));
/** CEA-608's "end of caption" and "carriage return", on any of its channels. */
const showsText = (triplet: Triplet = 0): boolean => (triplet & 0x767d) === 0x142d;

interface Channel {
  readonly waiting: Triplet[];
  /** How many of the last pieces make up what is on screen and what is being loaded. */
  readonly pieceCount: number;
  startsPiece(triplet: Triplet | undefined, before: Triplet): boolean;
}

const cea608 = (): Channel => ({
  waiting: [],
  pieceCount: 2,
  startsPiece: (triplet, before) => showsText(before) && !showsText(triplet),
});
const cea708 = (): Channel => ({ waiting: [], pieceCount: 32, startsPiece: (triplet = 0) => ccType(triplet) === 3 });

export const isCaptions = (payload: Buffer): boolean => CAPTION_ID.equals(payload.subarray(0, CAPTION_ID.length));

/** The first piece stays too, as it completes what the frames before the cut began. */
function dropUnseen({ waiting, pieceCount, startsPiece }: Channel): void {
  const starts = waiting.flatMap((before, at) => (startsPiece(waiting[at + 1], before) ? at + 1 : []));
  const [first = 0] = starts;
  waiting.splice(first, (starts.at(-pieceCount) ?? first) - first);
  waiting.splice(0, waiting.length - MAX_WAITING);
}

/**
 * A caption is sent two bytes a frame, often during the pause before it is spoken. So the bytes of frames that are cut
 * wait here, and go out with the next frames that are kept. A caption that came and went within the cut is dropped.
 */
export class CaptionBacklog {
  /** The two fields, then the packets of digital captions. */
  readonly #channels = [cea608(), cea608(), cea708()];

  get isEmpty(): boolean {
    return this.#channels.every(({ waiting }) => waiting.length === 0);
  }

  add(payload: Buffer, isCut: boolean): void {
    const end = Math.min(payload.length, FIRST_TRIPLET + 3 * ((payload[CAPTION_ID.length] ?? 0) & MAX_CC_COUNT));
    for (let at = FIRST_TRIPLET; at + 3 <= end; at += 3) {
      const triplet = payload.readUIntBE(at, 3);
      if (!isPadding(triplet)) this.#channels[Math.min(ccType(triplet), 2)]?.waiting.push(triplet);
    }
    if (isCut) this.#channels.forEach(dropUnseen);
  }

  /** As much as one frame can carry. */
  take(isPadded: boolean): Buffer {
    const triplets: Triplet[] = [];
    for (const { waiting } of this.#channels) {
      // Decoders run two captions together if both are shown in one frame.
      const count = waiting.findIndex(showsText) + 1 || waiting.length;
      triplets.push(...waiting.splice(0, Math.min(count, MAX_CC_COUNT - triplets.length)));
    }
    while (isPadded && triplets.length < MAX_CC_COUNT) triplets.push(PADDING);
    const bytes = triplets.flatMap((triplet) => [triplet >> 16, triplet >> 8, triplet]);
    return Buffer.of(...CAPTION_ID, PROCESS_CC_DATA | triplets.length, 0xff, ...bytes, 0xff);
  }
}
