import { framesOf } from '@hushcut/decide';
import { WRITING } from '@hushcut/decide/internal';
import { toSeconds } from '@hushcut/timeline';
import type { Word } from '@hushcut/words';
import { isEqual } from 'es-toolkit';
import { createContext } from 'preact';
import { useContext, useMemo } from 'preact/hooks';
import type { Recording } from '../../api.js';
import { listChapters } from './chapters.js';
import { useChoices } from './choices.js';
import { listMarks, type Pause } from './edits.js';
import { files } from './files.js';
import { useMeasurements } from './measurements.js';
import { listenedTracks, planHurried } from './plan.js';
import { usePlayback } from './playback.js';
import { useRenderJob } from './render-job.js';
import { useSelection } from './selection.js';
import { markStruck, onPageClock, useMisfit, useTranscript, withCorrections } from './transcript.js';
import { useEditHistory } from './undo.js';

const NO_PAUSES: readonly Pause[] = [];
const NO_WORDS: readonly Word[] = [];

const describeLead = (seconds: number): string =>
  `The ${seconds.toFixed(1)} s of sound before the picture are not shown. They are in the result, less their pauses, unless you cut from the very start.`;

/** Measurements + choices + edits → one plan, which the player, the timeline, the render and the exports all share. */
export function useProjectState(recording: Recording) {
  const chooser = useChoices(recording, files.bookends);
  const { settings } = chooser;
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
  const listened = measured && listenedTracks(measured, settings.audioTracks);
  const words = (plan?.transcript ?? marked)?.words ?? NO_WORDS;
  const chapters = listChapters(measured?.chapters, edits.chapters);
  return {
    ...measuring,
    ...chooser,
    recording,
    durationSeconds,
    frames: framesOf(measured, durationSeconds),
    /** Known once it is measured. */
    listened,
    history,
    transcript,
    /** Those that are cut are marked. */
    words,
    /** The transcript with its corrections, and no marks. */
    corrected: useMemo(() => named && withCorrections(named.transcript, edits.corrected), [named, edits.corrected]),
    chapters,
    /** Absent if they are the recording's own, which may hold more than a title. */
    givenChapters: isEqual(chapters, listChapters(measured?.chapters)) ? undefined : chapters,
    /** Absent until the measurements, the saved edits and the transcript have come. */
    plan,
    /** Absent while the plan rests on other measurements than were chosen, or would leave nothing. */
    cutList: measuring.isCurrent && plan?.outputSeconds ? plan.cutList : undefined,
    marks,
    warnings: [
      history.note,
      ...(measured?.warnings ?? []),
      leadSeconds > 0 ? describeLead(leadSeconds) : undefined,
      useMisfit(named, measured),
    ],
    playback: usePlayback(recording, durationSeconds, {
      ...settings,
      audioTracks: listened,
      extension: chooser.choices.extension,
      cutList: plan?.cutList,
    }),
    selection: useSelection(marks, words),
    job: useRenderJob(recording.id),
  };
}

/** All that the page knows of the open recording. */
export type Project = ReturnType<typeof useProjectState>;

export const ProjectContext = createContext({} as Project);
export const useProject = (): Project => useContext(ProjectContext);
