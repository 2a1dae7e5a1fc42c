import type { Packet, VideoStream } from '@hushcut/nut';
import { mismatch } from '../../error.js';
import { unlessBad } from '../bits.js';
import { type NalConfig, readNalConfig } from '../nal-config.js';
import { readHvcC } from './config.js';
import * as nal from './nal.js';
import { type HevcCodingTools, readSequenceSet, type SequenceSet } from './sequence-set.js';

/** `isComplete`: the header that it writes promises that no parameter set comes in a packet. */
export function readHeader({ extradata }: VideoStream, isComplete = false): NalConfig {
  return readNalConfig(extradata, (record) => readHvcC(record, isComplete));
}

export function soleSequenceSet(units: readonly Buffer[]): SequenceSet {
  const [unit, ...others] = nal.ofType(units, nal.SPS);
  if (unit && others.every((other) => other.equals(unit))) return readSequenceSet(unit);
  throw mismatch('the header does not hold exactly one SPS');
}

/** ffmpeg leaves a zero of the next start code on a set, where it makes a header from Annex B. */
const withoutPadding = (unit: Buffer): Buffer => unit.subarray(0, unit.findLastIndex(Boolean) + 1);

export function declaresAll({ parameterSets }: NalConfig, units: readonly Buffer[]): boolean {
  const isDeclared = (unit: Buffer): boolean => parameterSets.some((known) => withoutPadding(known).equals(unit));
  return units.filter(nal.isParameterSet).map(withoutPadding).every(isDeclared);
}

/** What an encoder must be told for its slices to decode under this stream's SPS. Undefined if that cannot be read. */
export function hevcCodingTools(stream: VideoStream): HevcCodingTools | undefined {
  return unlessBad(() => soleSequenceSet(readHeader(stream).parameterSets).tools);
}

/** Whether the stream's header holds a VPS and a PPS, and every parameter set that comes in this packet. */
export function hevcHeaderSuffices(stream: VideoStream, { data }: Packet): boolean {
  const suffices = (config: NalConfig): boolean =>
    [nal.VPS, nal.PPS].every((type) => nal.ofType(config.parameterSets, type).length > 0) &&
    declaresAll(config, [...config.framing.split(data)]);
  return unlessBad(() => suffices(readHeader(stream))) ?? false;
}
