import { checkFormat, fromFloats, type PcmFormat, PcmTransform, toAmplitude } from '@hushcut/pcm';
import { checkOption, clamp, type GainJudge, GainRider, quantile, range } from '@hushcut/pcm/internal';
import { BlockMeter, spanSamples } from './block-meter.js';
import { BLOCKS_PER_SPAN } from './gain.js';
import { toEnergy, toLufs } from './gate.js';

/** In blocks of 25 ms: a syllable and a moment reach this far to either side, and a passage is this long. */
const SYLLABLE = 3;
const MOMENT = 8;
const PASSAGE = 120;
/** In blocks: how long a moment's level takes to be known, and how far back the noise is sought. */
const LAG = MOMENT + BLOCKS_PER_SPAN;
const MEMORY = 400;
/** A passage counts if the network is sure of speech in this many blocks. What is near and may be speech goes with it. */
const LEAST_BLOCKS = 45;
const CHANCES = { sure: 0.85, maybe: 0.3 };
const NEAR_BLOCKS = [20, 32] as const;
/** The network misses faint speech, so it hears sound at half scale, down to this peak. */
const LEAST_PEAK = 0.03;
/** The loudest moment of a passage is usually this far over the speech's loudness. */
const CREST_LU = 3;
/** Speech varies by the first of itself, and is left alone. From the second on, all of a difference is made up. */
const NATURAL_LU = [2.5, 8] as const;
/** Speech that is further under than the first is likely someone else's, and from the second on gets nothing. */
const FOREIGN_LU = [20, 26] as const;
const MOST_CUT_DB = 12;
/** Over the noise: from the first to the second, sound gets more and more of its lift. */
const CLEAR_DB = [5, 13] as const;

/** How to even out speech. */
export interface EvenOptions extends PcmFormat {
  /** Tells speech from other sound: a new `VoiceMeter` of `@hushcut/voice`, for this format. */
  readonly voice: { measure(samples: Float32Array): readonly { readonly probability: number }[] };
  /** The loudness that speech is brought to. Default: its loudness so far, and then nothing is turned down. */
  readonly speechLufs?: number | undefined;
  /** Whether the sound at a time is another microphone's speaker, who is then not raised. */
  readonly isBleed?: ((seconds: number) => boolean) | undefined;
}

interface Block {
  /** Of speech by the microphone's own speaker. */
  readonly chance: number;
  readonly isBleed: boolean;
  /** Of the moment around it, unless it is bleed. */
  lufs: number;
  /** Of the loudest moment in the passage that it ends. Infinite if that has too little speech. */
  passageLufs: number;
}

const NO_BLOCK: Block = { chance: 0, isBleed: false, lufs: -Infinity, passageLufs: Infinity };
const around = (at: number, reach: number): number[] => range(at - reach, at + reach + 1);
const shareOf = (value: number, [from, to]: readonly [number, number]): number => clamp((value - from) / (to - from));

class SpeechLevel implements GainJudge {
  readonly frameLength: number;
  readonly #options: EvenOptions;
  readonly #meter: BlockMeter;
  readonly #blocks = new Map<number, Block>();
  readonly #spoken = { energy: 0, count: 0 };
  #heardCount = 0;
  #chance = 0;
  #peak = 0;

  constructor(options: EvenOptions) {
    const { voice, speechLufs = 0 } = options;
    checkOption('voice', voice, typeof voice?.measure === 'function', 'a VoiceMeter of @hushcut/voice');
    checkOption('speechLufs', speechLufs, Number.isFinite(speechLufs), 'a number of LUFS, such as -23');
    this.#options = options;
    this.#meter = new BlockMeter(checkFormat({ ...options, format: 'f32le' }), undefined);
    this.frameLength = (spanSamples(options.sampleRate) / BLOCKS_PER_SPAN) * options.channels;
  }

  hear(frame: Float32Array): number[] {
    const { voice, sampleRate, channels } = this.#options;
    const at = this.#heardCount++;
    this.#meter.add(fromFloats(frame, { format: 'f32le' }));
    this.#peak = frame.reduce(
      (peak, sample) => Math.max(peak, Math.abs(sample)),
      Math.max(LEAST_PEAK, 0.98 * this.#peak),
    );
    const raised = frame.map((sample) => sample / (2 * this.#peak));
    this.#chance = voice.measure(raised).at(-1)?.probability ?? this.#chance;
    const seconds = (at * frame.length) / channels / sampleRate;
    const isBleed = Boolean(this.#options.isBleed?.(seconds));
    this.#blocks.set(at, { ...NO_BLOCK, isBleed, chance: isBleed ? 0 : this.#chance });
    this.#blocks.delete(at - MEMORY);
    if (at >= LAG) this.#weigh(at - LAG);
    return at < LAG + PASSAGE ? [] : [toAmplitude(this.#gainDbAt(at - LAG - PASSAGE))];
  }

  #energy(at: number): number {
    return toEnergy((this.#meter.levels.get(at) ?? -15_000) / 100);
  }

  #block(at: number): Block {
    return this.#blocks.get(at) ?? NO_BLOCK;
  }

  #weigh(at: number): void {
    const block = this.#block(at);
    const moment = around(at, MOMENT);
    const energy = moment.reduce((sum, near) => sum + this.#energy(near), 0) / moment.length;
    if (!block.isBleed) block.lufs = toLufs(energy);
    const passage = range(at - PASSAGE, at + 1).map((each) => this.#block(each));
    if (passage.filter(({ chance }) => chance > CHANCES.sure).length < LEAST_BLOCKS) return;
    block.passageLufs = Math.max(...passage.map(({ lufs }) => lufs));
    // As in EBU R 128, what is 10 LU under the rest does not count.
    if (block.chance < CHANCES.sure || toEnergy(block.lufs + 10) * this.#spoken.count < this.#spoken.energy) return;
    this.#spoken.energy += energy;
    this.#spoken.count++;
  }

  #gainDbAt(at: number): number {
    const { speechLufs } = this.#options;
    // A morphological closing: it bridges soft words, and yet steps just where the speaker moves.
    const crestLufs = Math.min(...range(at, at + PASSAGE + 1).map((end) => this.#block(end).passageLufs));
    if (crestLufs === Infinity) return 0;
    const underLu = (speechLufs ?? toLufs(this.#spoken.energy / this.#spoken.count)) + CREST_LU - crestLufs;
    const gainDb = underLu * (shareOf(Math.abs(underLu), NATURAL_LU) - shareOf(underLu, FOREIGN_LU));
    const spoken = around(0, NEAR_BLOCKS[1]).filter((by) => this.#block(at + by).chance > CHANCES.maybe);
    const presence = 1 - shareOf(Math.min(...spoken.map(Math.abs)), NEAR_BLOCKS);
    if (gainDb <= 0) return speechLufs === undefined ? 0 : presence * Math.max(-MOST_CUT_DB, gainDb);

    const energies = (places: number[]): number[] => places.map((each) => this.#energy(each));
    const noise = quantile(energies(range(Math.max(0, at - MEMORY), at + PASSAGE)), 0.02) as number;
    const clearDb = toLufs(Math.max(...energies(around(at, SYLLABLE)))) - toLufs(noise);
    const bleedCount = around(at, SYLLABLE).filter((each) => this.#block(each).isBleed).length;
    return gainDb * Math.min(presence, 1 - shareOf(bleedCount, [0, 2 * SYLLABLE]), shareOf(clearDb, CLEAR_DB));
  }
}

/** Evens out speech over time, on interleaved floats. It looks 3.4 s ahead, and moves no sample in time. */
export class Evener extends GainRider {
  constructor(options: EvenOptions) {
    super(new SpeechLevel(options));
  }
}

/** The same as a Transform, on PCM bytes that are split anywhere. */
export class EvenStream extends PcmTransform {
  constructor(options: EvenOptions) {
    super(options, new Evener(options));
  }
}
