import { pcmLayout, pcmPacker, StepTransform } from '@hushcut/cut/internal';
import type { Message } from '@hushcut/ffmpeg';
import { isLossless, isLosslessEncoder, pcmDepth } from '@hushcut/ffmpeg/internal';
import { type FoundLevelling, type Levelling, Limiter } from '@hushcut/loudness';
import { findLevelling, type LoudnessBlocks } from '@hushcut/loudness/internal';
import type { AudioStream, NutItem, Packet } from '@hushcut/nut';
import { fromFloats, type PcmLayout, toAmplitude, toFloats } from '@hushcut/pcm';
import { TimeMap } from '@hushcut/timeline';
import { atSpeed } from '@hushcut/timeline/internal';
import { nameOf, type Task } from '../job/task.js';
import type { SoundTrack } from '../job/tracks.js';
import { audioEncoderOf } from './audio-encoder.js';
import { isSteadyFilter } from './remix.js';
import type { OutputPlan } from './writer.js';

/** True peaks stay under -1 dB. Meters differ a little, and a lossy encoder adds peaks of its own. */
const CEILING_DB = { lossless: -1.2, lossy: -2.5 };
/** At the rates used for speech, LAME and Opus give up to half an LU less than they get; at high ones, nothing less. */
const CODING_LOSS_LU = 0.25;
/** The gain falls short only at its limit, where the estimate is least sure. So any shortfall is told. */
const TOLERANCE_LU = 0.05;

export const ceilingDbFor = (encoder: string): number =>
  isLosslessEncoder(encoder) ? CEILING_DB.lossless : CEILING_DB.lossy;

/** What the mixer makes is limited even where it is not levelled, so that it never clips. */
export const limitFor = (encoder: string): Levelling => ({ gainDb: 0, ceilingDb: ceilingDbFor(encoder) });

type Aim = { loudnessLufs: number; encoder: string; isOneOfSeveral: boolean; speed?: number };

/** The gain that brings a track's kept sound to the loudness, once it is encoded. */
export function levellingFor(blocks: LoudnessBlocks, cuts: TimeMap, aim: Aim): FoundLevelling {
  const { loudnessLufs, encoder, isOneOfSeveral, speed = 1 } = aim;
  // Stretching takes a little of the loudness.
  const played = speed === 1 ? cuts : TimeMap.fromCutList(atSpeed(cuts.toCutList(), 1, speed));
  const aimLufs = loudnessLufs + (/mp3|opus/.test(encoder) ? CODING_LOSS_LU : 0);
  return findLevelling(blocks, played, { loudnessLufs: aimLufs, ceilingDb: ceilingDbFor(encoder), isOneOfSeveral });
}

export function describeLevelling(name: string, found: FoundLevelling, loudnessLufs: number): Message[] {
  const { sourceLufs, gainDb, shortLu } = found;
  const warning = (text: string): Message => ({ level: 'warning', text: `${name} ${text}` });
  if (Number.isNaN(sourceLufs)) return [warning('is too quiet or too short to measure, so its level is left alone.')];
  const info: Message = { level: 'info', text: `${name}: ${sourceLufs.toFixed(1)} LUFS, gain ${gainDb.toFixed(1)} dB` };
  if (!(shortLu > TOLERANCE_LU)) return [info];
  return [info, warning(`may stay ${shortLu.toFixed(1)} LU under ${loudnessLufs} LUFS.\nAsk for a lower loudness.`)];
}

type Target = Pick<OutputPlan, 'container' | 'encoderArgs'>;

/** Sound that is left exactly as it is, unless it passes full scale. */
const GUARD: Levelling = { gainDb: 0, ceilingDb: 0 };
/** A lossy decoder overshoots a loud master by less than this, which the limiter takes unheard. */
const OVERSHOOT_DB = 3;
/** A higher peak is a flaw in the file, and is limited. */
const MOST_TURN_DOWN_DB = 40;

/** AMR is decoded into floats too, but is defined as 16 bits that clip. */
const isFloat = (track: SoundTrack): boolean => pcmDepth(track).startsWith('f') && !track.codec?.startsWith('amr');

/** For floats that the encoder, or else a player, would clip. A user's filter may see to that itself. */
export function guardOf(track: SoundTrack, target: Target): Levelling | undefined {
  const encoder = audioEncoderOf(track, target);
  const clips = isLosslessEncoder(encoder) ? !encoder.startsWith('pcm_f') : isLossless(track);
  return isFloat(track) && clips && isSteadyFilter(target.encoderArgs) ? GUARD : undefined;
}

/** Levellings that bring the tracks under full scale, if a pass has found these peaks over it and can be redone. */
export function turnedDown(
  task: Task,
  plan: Target & { audio: readonly SoundTrack[]; levellings?: readonly (Levelling | undefined)[] },
  peaks: readonly number[],
  canRedo: boolean,
): (Levelling | undefined)[] | undefined {
  const lowered = plan.audio.map((track, at) => {
    const peakDb = 20 * Math.log10(peaks[at] ?? 0);
    // Voices that pass full scale only once they are added up are limited.
    const isMaster = (track.summed ?? [track]).some(({ codec = '' }) => /^pcm_f|wavpack/.test(codec));
    if (!(peakDb > (isMaster ? 0 : track.summed ? Infinity : OVERSHOOT_DB))) return undefined;
    const ceilingDb = ceilingDbFor(audioEncoderOf(track, plan));
    const gainDb = Math.max(ceilingDb - peakDb, -MOST_TURN_DOWN_DB);
    const remedy = canRedo
      ? `is turned down by ${(-gainDb).toFixed(1)} dB`
      : 'was limited, as a stream cannot start over';
    const text = `${nameOf(task)} peaks ${peakDb.toFixed(1)} dB over full scale, so it ${remedy}.`;
    task.onMessage?.({ level: 'warning', text });
    return { gainDb, ceilingDb };
  });
  return canRedo && lowered.some(Boolean) ? lowered.map((each, at) => each ?? plan.levellings?.[at]) : undefined;
}

class Track {
  /** The greatest sample so far, before the limiter. */
  peak = 0;
  readonly #layout: PcmLayout;
  /** Applied as the samples are read, which spares a pass over them. */
  readonly #gain: number;
  readonly #limiter: Limiter;
  readonly #isGuard: boolean;
  #scratch = new Float32Array(0);
  /** Present from the first packet that is limited. */
  #toPacket: ((data: Buffer) => Packet) | undefined;

  constructor(stream: AudioStream, levelling: Levelling) {
    this.#gain = toAmplitude(levelling.gainDb);
    this.#layout = pcmLayout(stream);
    this.#limiter = new Limiter({ ...this.#layout, ceilingDb: levelling.ceilingDb });
    this.#isGuard = levelling === GUARD;
  }

  add(packet: Packet): Packet[] {
    if (this.#isGuard && this.peak <= 1 && isUnderHalf(packet.data)) return [packet];
    const count = (packet.data.length / this.#layout.blockBytes) * this.#layout.channels;
    if (count > this.#scratch.length) this.#scratch = new Float32Array(count);
    const samples = toFloats(packet.data, this.#layout, this.#gain, this.#scratch.subarray(0, count));
    if (this.#gain === 1) this.peak = samplePeak(samples, this.peak);
    if (this.#isGuard && this.peak <= 1) return [packet];
    this.#toPacket ??= pcmPacker(packet.streamIndex, this.#layout, packet.pts / this.#layout.sampleRate);
    return this.#packets(this.#limiter.add(samples));
  }

  finish(): Packet[] {
    return this.#packets(this.#limiter.finish());
  }

  #packets(blocks: readonly Float32Array[]): Packet[] {
    return blocks.flatMap((block) => this.#toPacket?.(fromFloats(block, this.#layout)) ?? []);
  }
}

/** A quick look at the exponents of little-endian floats, which clears most packets. Doubles seldom pass it. */
function isUnderHalf(data: Buffer): boolean {
  for (let at = 3; at < data.length; at += 4) if (((data[at] as number) & 0x7f) >= 0x3f) return false;
  return true;
}

function samplePeak(samples: Float32Array, least: number): number {
  let peak = least;
  for (let at = 0; at < samples.length; at++) {
    const size = Math.abs(samples[at] as number);
    if (size > peak && size !== Infinity) peak = size;
  }
  return peak;
}

/** Gives PCM tracks of a cutter's output one steady gain, and limits their peaks. All else passes as it is. */
export class Leveller extends StepTransform<NutItem, NutItem> {
  readonly #levellings: readonly (Levelling | undefined)[];
  /** By the place of its stream among those of audio. */
  #tracks: (Track | undefined)[] = [];
  #firstIndex = 0;

  /** One entry for each audio stream. */
  constructor(levellings: readonly (Levelling | undefined)[]) {
    super();
    this.#levellings = levellings;
  }

  get isNeeded(): boolean {
    return this.#levellings.some(Boolean);
  }

  /** The greatest sample of each track that has no gain. */
  get peaks(): number[] {
    return this.#tracks.map((track) => track?.peak ?? 0);
  }

  protected step(item: NutItem): NutItem[] {
    if (item.kind === 'header') {
      this.#firstIndex = item.streams.findIndex(({ type }) => type === 'audio');
      this.#tracks = this.#levellings.map(
        (levelling, at) => levelling && new Track(item.streams[this.#firstIndex + at] as AudioStream, levelling),
      );
      return [item];
    }
    return this.#tracks[item.streamIndex - this.#firstIndex]?.add(item) ?? [item];
  }

  protected override finish(): Packet[] {
    return this.#tracks.flatMap((track) => track?.finish() ?? []);
  }
}
