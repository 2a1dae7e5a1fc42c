import { type Frames, framesOf } from '@hushcut/decide';
import { WRITING } from '@hushcut/decide/internal';
import { type CutList, toSeconds } from '@hushcut/timeline';
import type { Word } from '@hushcut/words';
import { useMemo } from 'preact/hooks';
import type { Recording } from '../../api.js';
import { type Chooser, settingsOf, useChoices } from './choices.js';
import { listMarks, type Mark, type Pause } from './edits.js';
import { planHurried } from './hurried.js';
import { type MeasuringState, useMeasurements } from './measurements.js';
import { type Offer, useOffers } from './offers.js';
import { listenedTracks, type Plan } from './plan.js';
import { type Playback, usePlayback } from './playback.js';
import { type Selection, useSelection } from './selection.js';
import { markStruck, onPageClock, straysOf, type TranscriptState, useMisfit, useTranscript } from './transcript.js';
import { type EditHistory, useEditHistory } from './undo.js';

const NO_PAUSES: readonly Pause[] = [];
const NO_WORDS: readonly Word[] = [];

const describeLead = (seconds: number): string =>
  `The ${seconds.toFixed(1)} s of sound before the picture are not shown. They are in the result, less their pauses, unless you cut from the very start.`;

/** All that the page knows of the open recording. */
export interface Project extends MeasuringState, Chooser {
  recording: Recording;
  durationSeconds: number;
  frames: Frames;
  /** Known once it is measured. */
  listened?: number[];
  history: EditHistory;
  transcript: TranscriptState;
  /** Those that are cut are marked. */
  words: readonly Word[];
  plan?: Plan;
  marks: readonly Mark[];
  warnings: string[];
  offers: Offer[];
  playback: Playback;
  selection: Selection;
}

/** Measurements + choices + edits → one plan, which the player, the timeline, the render and the exports all share. */
export function useProject(recording: Recording): Project {
  const chooser = useChoices(recording);
  const settings = settingsOf(chooser.choices);
  const history = useEditHistory(recording);
  const transcript = useTranscript(recording.id);
  const measuring = useMeasurements(recording, settings);
  const { measured } = measuring;
  const { edits } = history;
  const named = useMemo(() => onPageClock(transcript.named, measured), [transcript.named, measured?.zeroFlicks]);
  const leadSeconds = toSeconds(measured?.zeroFlicks ?? 0);
  const isReady = measured !== undefined && history.status.isLoaded && transcript.isLoaded;
  const durationSeconds = measured ? toSeconds(measured.durationFlicks) - leadSeconds : recording.durationSeconds;

  const marked = useMemo(() => named && markStruck(named.transcript, edits.struck), [named, edits.struck]);
  const deciding = JSON.stringify(Object.entries(settings).filter(([name]) => !(name in WRITING)));
  const plan = useMemo(
    () => (isReady ? planHurried(measured, settings, edits, marked) : undefined),
    [isReady, measured, deciding, edits, marked],
  );
  const pauses = plan?.pauses ?? NO_PAUSES;
  const marks = useMemo(() => (plan ? listMarks(pauses, edits) : []), [plan]);
  const words = (plan?.transcript ?? marked)?.words ?? NO_WORDS;
  const offers = useOffers({ recording, durationSeconds, history, transcript, words, isReady });
  const misfit = useMisfit(named, measured);
  return {
    ...measuring,
    ...chooser,
    recording,
    durationSeconds,
    frames: framesOf(measured, durationSeconds),
    listened: measured && listenedTracks(measured, settings.audioTracks),
    history,
    transcript,
    words,
    plan,
    marks,
    warnings: [
      ...(history.note ? [history.note] : []),
      ...(measured?.warnings ?? []),
      ...(leadSeconds > 0 ? [describeLead(leadSeconds)] : []),
      ...misfit,
      ...(isReady ? straysOf(marked, edits) : []),
    ],
    offers,
    playback: usePlayback(recording.fingerprint, pauses, durationSeconds),
    selection: useSelection(marks),
  };
}

/** Absent while the plan rests on other measurements than were chosen, or would leave nothing. */
export const finalCutList = ({ isCurrent, plan }: Project): CutList | undefined =>
  isCurrent && plan?.outputSeconds ? plan.cutList : undefined;
