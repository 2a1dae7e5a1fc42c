import { type Decision, Overruler, TimeMap, type TimeSpan, toFlicks } from '@hushcut/timeline';
import type { PlacedCut } from '@hushcut/words/internal';
import type { EditOptions } from './edits.js';
import type { PauseSettings } from './planner.js';

/** So little sound between a pause and a cut is the edge of what was cut. */
const REMNANT_SECONDS = 0.15;
/** A detector keeps about this much beside the sound. */
const DETECTOR_SECONDS = 0.1;

interface EditorSettings extends Pick<PauseSettings, 'marginBeforeSeconds' | 'marginAfterSeconds'> {
  readonly hasDetector?: boolean;
  /** Where the struck words are cut. */
  readonly struck?: readonly PlacedCut[];
  /** Instants at which the words that stay are loudest. Their middles count as well. */
  readonly peakSeconds?: readonly number[];
}

interface Mark {
  readonly flicks: number;
  readonly kind: 'cut starts' | 'cut ends' | 'word';
  /** A scrap beside a cut is measured from here. */
  readonly haloFlicks: number;
}

function edgesOf({ start, end, halo = { start, end } }: TimeSpan & { readonly halo?: TimeSpan }): Mark[] {
  return [
    { kind: 'cut starts', flicks: toFlicks(start), haloFlicks: toFlicks(halo.start) },
    { kind: 'cut ends', flicks: toFlicks(end), haloFlicks: toFlicks(halo.end) },
  ];
}

const wordMark = (seconds: number): Mark => ({ kind: 'word', flicks: toFlicks(seconds), haloFlicks: 0 });

/**
 * Applies the edits to a run of decisions. Between a pause and a cut, the margin of what was cut would be left as a
 * shot of a few frames. Such a scrap joins the pause, unless a word is said in it.
 */
export class Editor {
  readonly #edits: EditOptions;
  readonly #settings: EditorSettings;
  readonly #overruler: Overruler;
  readonly #exactFlicks: ReadonlySet<number>;
  /** In order. */
  readonly #marks: readonly Mark[];
  #passedCount = 0;

  constructor(edits: EditOptions, settings: EditorSettings) {
    const { struck = [], peakSeconds = [] } = settings;
    const staying = edits.transcript?.words.filter(({ isCut }) => !isCut) ?? [];
    const spokenSeconds = [...staying.map((word) => (word.startSeconds + word.endSeconds) / 2), ...peakSeconds];
    const cut = [...(edits.cut ?? []), ...struck];
    this.#edits = edits;
    this.#settings = settings;
    this.#overruler = new Overruler({ ...edits, cut });
    const exact = [...struck, ...(edits.cutList?.keep ?? [])];
    this.#exactFlicks = new Set(exact.flatMap(({ start, end }) => [toFlicks(start), toFlicks(end)]));
    this.#marks = [...cut.flatMap(edgesOf), ...spokenSeconds.map(wordMark)].sort((a, b) => a.flicks - b.flicks || 0);
  }

  /** Call with each decision in turn. `extraMarginSeconds` is what was added to its margins. */
  apply(decision: Decision, extraMarginSeconds = 0): Decision[] {
    const untilFlicks = this.#withoutScrap(decision, extraMarginSeconds);
    return this.#overruler
      .apply({ untilFlicks, speed: decision.speed })
      .map((edited) => (this.#exactFlicks.has(edited.untilFlicks) ? { ...edited, isExact: true } : edited));
  }

  /** All the decisions of the edits' cut list. */
  listed(): Decision[] {
    const { cutList } = this.#edits;
    const decisions = cutList ? TimeMap.fromCutList(cutList).toDecisions() : [];
    return decisions.flatMap((decision) => this.apply(decision));
  }

  /** A pause goes on to a cut just ahead. Sound stops at a cut just behind, unless a later decision takes it further. */
  #withoutScrap({ untilFlicks, speed }: Decision, extraMarginSeconds: number): number {
    const { marginBeforeSeconds, marginAfterSeconds, hasDetector } = this.#settings;
    while ((this.#marks[this.#passedCount]?.flicks ?? Number.NaN) <= untilFlicks) this.#passedCount++;
    const slackSeconds =
      REMNANT_SECONDS + extraMarginSeconds + (hasDetector && !this.#edits.cutList ? DETECTOR_SECONDS : 0);
    if (speed === 1) {
      const behind = this.#marks[this.#passedCount - 1];
      const reachFlicks = toFlicks(marginAfterSeconds + slackSeconds);
      return behind?.kind === 'cut ends' && untilFlicks - behind.haloFlicks < reachFlicks ? behind.flicks : untilFlicks;
    }
    const ahead = this.#marks[this.#passedCount];
    const reachFlicks = toFlicks(marginBeforeSeconds + slackSeconds);
    return ahead?.kind === 'cut starts' && ahead.haloFlicks - untilFlicks < reachFlicks ? ahead.flicks : untilFlicks;
  }
}
