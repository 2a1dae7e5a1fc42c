import { annexB, type NalFraming } from './nal-framing.js';

/** What the global header of an H.264 or HEVC stream says. */
export interface NalConfig {
  readonly framing: NalFraming;
  readonly parameterSets: readonly Buffer[];
  /** A header of the same form that holds these sets instead. */
  withSets(sets: readonly Buffer[]): Buffer;
}

/** A header is either a record for length-prefixed packets, which starts with its version, or plain Annex B. */
export function readNalConfig(extradata: Buffer | undefined, readRecord: (record: Buffer) => NalConfig): NalConfig {
  if (extradata?.[0] === 1) return readRecord(extradata);
  return { framing: annexB, parameterSets: extradata ? [...annexB.split(extradata)] : [], withSets: annexB.join };
}
