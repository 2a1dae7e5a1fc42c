import { counted } from '@hushcut/progress/internal';
import { sumBy } from 'es-toolkit';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { ENDS, type Measured, type Recording } from '../../api.js';
import { formatLength } from '../format.js';
import { NO_EDITS } from '../state/edits.js';
import { files } from '../state/files.js';
import { type Plan, planCuts } from '../state/plan.js';
import { type Project, useProject } from '../state/project.js';
import type { SaveStatus } from '../state/saving.js';

/** Why nothing is cut, or everything: found by planning again without each suspect. */
function advice({ settings, measured }: Project, { outputSeconds, thresholdDb }: Plan): string {
  const isVoice = thresholdDb === undefined;
  const unedited = (change?: object): Plan => planCuts({ ...(measured as Measured), ...change }, settings, NO_EDITS);
  if (outputSeconds === 0) {
    if (unedited().outputSeconds > 0) return 'Your edits cut everything. Undo some.';
    return `Everything would be cut. ${isVoice ? 'Switch off “Listen for speech”.' : 'Lower the threshold.'}`;
  }
  if (unedited().cutCount > 0) return 'Nothing to cut: your edits keep every pause.';
  if (unedited({ motion: undefined }).cutCount > 0)
    return 'Nothing to cut: motion keeps every pause. Watch less of the picture, or none.';
  if (settings.keepPauseShare === 1) return 'Nothing to cut. Keep a smaller share of each pause.';
  return `Nothing to cut. Try ${isVoice ? '' : '“Listen for speech”, a higher threshold or '}a shorter silence.`;
}

function verdict(project: Project, plan: Plan): string {
  const { inputSeconds, outputSeconds, cutCount, cutWordCount } = plan;
  if (outputSeconds === 0 || cutCount === 0) return advice(project, plan);
  const savedSeconds = inputSeconds - outputSeconds;
  const share = `${Math.round((100 * savedSeconds) / inputSeconds)}% of the recording`;
  return `${formatLength(savedSeconds)} shorter: ${share}${cutWordCount ? `, with ${counted(cutWordCount, 'word')}` : ''}.`;
}

function measuringText({ recording, choices }: Project): string {
  const aligning = recording.layout?.align ? 'Aligning the files, and measuring' : 'Measuring';
  return `${aligning} the sound${choices.motion ? ' and the picture' : ''}…`;
}

function saveText({ isLoaded, isRead, isSaved, isHeld, error }: SaveStatus): string {
  if (!isLoaded) return 'Loading your edits…';
  if (isSaved) return isRead ? 'All edits are saved.' : 'Your edits could not be loaded.';
  if (!error) return 'Saving…';
  return isHeld ? 'Not saved yet. This browser keeps your edits.' : 'Not saved. Keep this page open.';
}

function titleOf({ name, layout }: Recording): string {
  if (!layout) return name;
  return layout.isMix
    ? `${name}, a mix of ${layout.files.length} files`
    : `${name}, joined from ${layout.files.length} parts`;
}

/** Whether the recording's edits are saved, and what the cuts come to, or how far measuring is. */
export function Summary(): JSX.Element {
  const project = useProject();
  const { recording, history, plan, isCurrent, progress, error, durationSeconds } = project;
  const isMeasuring = !(isCurrent && plan) && !error;
  const addedSeconds = sumBy(ENDS, (end) => files.bookends[end]?.durationSeconds ?? 0);
  const resultSeconds = (plan?.outputSeconds ?? 0) / (project.settings.speed ?? 1) + addedSeconds;
  const outcome = useMemo(() => plan && verdict(project, plan), [plan]);
  return (
    <>
      <div class="grow basis-44">
        <p class="name truncate font-semibold">{titleOf(recording)}</p>
        <p class={`hint saving ${history.status.error ? 'font-semibold text-error' : ''}`} role="status">
          {saveText(history.status)}
        </p>
      </div>
      <div class="row grow-2 basis-84">
        <div role="status">
          <p class="summary text-lg/5 font-bold">
            {formatLength(plan?.inputSeconds ?? durationSeconds)}
            {plan && ` → ${formatLength(resultSeconds)}, ${counted(plan.cutCount, 'cut')}`}
          </p>
          <p class="hint">{isMeasuring ? measuringText(project) : (!error && outcome) || 'Not measured.'}</p>
        </div>
        {isMeasuring && <progress class="grow" aria-label="Measuring" max={100} value={progress?.percent ?? 0} />}
      </div>
    </>
  );
}
