import { FLICKS_PER_SECOND } from '@hushcut/timeline';
import { VerdictQueue } from './planner.js';

const STEPS_PER_SECOND = 100;
const STEP_FLICKS = FLICKS_PER_SECOND / STEPS_PER_SECOND;
/** Someone has paused for this long after speaking for that long, if their track is then quiet. */
const PAUSE_STEPS = 100;
const SPOKEN_STEPS = 50;
/** A track is background if it sounds in this share of the others' latest pauses, and of their speech. It takes no turns. */
const BACKGROUND_SHARE = 0.3;
const SHARE_STEPS = { enough: 20, latest: 500 };
/** The start of a recording waits this long for the first pause. */
export const OPENING_SECONDS = 12;

/** What was found on one track. */
interface TrackVerdicts {
  /** Where it has something to keep, were it the only track. */
  readonly sound: VerdictQueue;
  readonly speech: VerdictQueue;
}

interface Heard {
  readonly isSound: boolean;
  readonly isSpeech: boolean;
}

/** How often a track has sounded lately, at moments of one kind. */
class Share {
  #count = 0;
  #mean = 0;

  get isKnown(): boolean {
    return this.#count >= SHARE_STEPS.enough;
  }

  get isHigh(): boolean {
    return this.isKnown && this.#mean > BACKGROUND_SHARE;
  }

  add(isSound: boolean): void {
    this.#mean += (Number(isSound) - this.#mean) / Math.min(++this.#count, SHARE_STEPS.latest);
  }
}

class Track {
  readonly inPauses = new Share();
  readonly underSpeech = new Share();
  #spokenSteps = 0;
  #stepsSinceSpeech = Infinity;

  /** Takes its next step, and tells whether its speaker has just paused. */
  pauses({ isSound, isSpeech }: Heard): boolean {
    this.#spokenSteps = isSpeech ? this.#spokenSteps + 1 : 0;
    this.#stepsSinceSpeech = this.#spokenSteps >= SPOKEN_STEPS ? 0 : this.#stepsSinceSpeech + 1;
    return !isSound && this.#stepsSinceSpeech <= PAUSE_STEPS;
  }
}

/**
 * What to keep of several tracks. One that sounds on through another's speech and its pauses is background: music, a
 * game or noise. Of such a track only the speech counts, and of any other all its sound.
 */
export class Foreground {
  readonly verdicts = new VerdictQueue();
  readonly #sources: readonly TrackVerdicts[];
  readonly #tracks: readonly Track[];
  readonly #waiting: (readonly Heard[])[] = [];
  #step = 0;

  constructor(sources: readonly TrackVerdicts[]) {
    this.#sources = sources;
    this.#tracks = sources.map(() => new Track());
  }

  /** Goes as far as all the tracks have answered, up to `readFlicks`. */
  advance(readFlicks: number): void {
    while ((this.#step + 1) * STEP_FLICKS <= readFlicks) {
      const heard = this.#heardAt((this.#step + 0.5) * STEP_FLICKS);
      if (!heard) return;
      this.#learn(heard);
      this.#waiting.push(heard);
      this.#step++;
      if (this.#knowsPauses || this.#step >= OPENING_SECONDS * STEPS_PER_SECOND) this.#release();
    }
  }

  /** Call it once all the tracks have answered up to `endFlicks`. */
  finish(endFlicks: number): VerdictQueue {
    this.advance(endFlicks + STEP_FLICKS - 1);
    this.#release();
    return this.verdicts;
  }

  get #knowsPauses(): boolean {
    return this.#tracks.some(({ inPauses }) => inPauses.isKnown);
  }

  #heardAt(flicks: number): Heard[] | undefined {
    const heard: Heard[] = [];
    for (const source of this.#sources) {
      const sound = source.sound.at(flicks);
      const speech = source.speech.at(flicks);
      if (!sound || !speech) return undefined;
      heard.push({ isSound: sound.keep, isSpeech: speech.keep });
    }
    return heard;
  }

  #learn(heard: readonly Heard[]): void {
    const pausing = this.#tracks.filter((track, at) => track.pauses(heard[at] as Heard));
    const isSpoken = heard.some(({ isSpeech }) => isSpeech);
    for (const [at, track] of this.#tracks.entries()) {
      const { isSound } = heard[at] as Heard;
      if (heard.some(({ isSpeech }, other) => isSpeech && other !== at)) track.underSpeech.add(isSound);
      else if (!isSpoken && pausing.length > 0) track.inPauses.add(isSound);
    }
  }

  #release(): void {
    const isBackground = this.#tracks.map(({ inPauses, underSpeech }) => inPauses.isHigh && underSpeech.isHigh);
    let step = this.#step - this.#waiting.length;
    for (const heard of this.#waiting.splice(0)) {
      const keep = heard.some(({ isSound, isSpeech }, at) => isSound && (isSpeech || !isBackground[at]));
      this.verdicts.add(++step * STEP_FLICKS, keep);
    }
  }
}
