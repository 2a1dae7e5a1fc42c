import { Readable } from 'node:stream';
import { CutError } from '@hushcut/cut';
import type { Message } from '@hushcut/ffmpeg';
import type { ProcessGroup } from '@hushcut/ffmpeg/internal';
import type { NutItem } from '@hushcut/nut';
import type { Recording } from '../../job/tracks.js';
import { alignerFor, type PacketSource, type ReadingPlan } from '../packet-source.js';
import { damagedPart } from './part-reader.js';
import { PartStitcher } from './part-stitcher.js';

/**
 * Reads the parts of a recording one after another, each with an ffmpeg of its own, and gives one stream of packets.
 * ffmpeg's concat demuxer would play each part's priming and padding, and cannot be told every name.
 * Damage in any part fails the pass: what came after it would be out of its place.
 */
export function concat(whole: Recording, plan: ReadingPlan, processes: ProcessGroup): PacketSource {
  const aligner = alignerFor(whole, plan, processes);
  const warnings: Message[] = [];
  let partName = '';
  const damage = (reason: string): Error =>
    damagedPart(`${partName}, or the end of the part before it, is damaged (${reason})`);

  async function* items(): AsyncGenerator<NutItem> {
    const { parts = [] } = whole;
    const stitcher = new PartStitcher(whole, plan, processes);
    for (const [index, part] of parts.entries()) {
      partName = part.source.name;
      const onMessage = (message: Message): void => void warnings.push(message);
      yield* stitcher.stitch({ ...part, hwaccel: whole.hwaccel, onMessage }, parts[index + 1]);
    }
  }

  return {
    get endFlicks() {
      return aligner.endFlicks;
    },
    // One item may be a raw frame of many megabytes.
    open: () => [Readable.from(items(), { highWaterMark: 1 }), aligner],
    follow: (flow) =>
      flow.catch((error: unknown) => {
        const isDamage = error instanceof CutError && /UNTRUSTED|MISMATCH/.test(error.code);
        throw isDamage && !plan.canRetry ? damage(error.message) : error;
      }),
    suspect: (reason) => processes.fail(plan.canRetry ? new CutError('UNTRUSTED_PACKETS', reason) : damage(reason)),
    async findDamage() {
      for (const message of warnings) whole.onMessage?.(message);
      return undefined;
    },
  };
}
