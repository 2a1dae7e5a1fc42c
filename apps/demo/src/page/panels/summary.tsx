import type { JSX } from 'preact';
import { counted, formatLength } from '../format.js';
import type { Plan } from '../state/plan.js';
import type { Project } from '../state/project.js';
import type { EditHistory } from '../state/undo.js';

function verdict({ inputSeconds, outputSeconds, cutCount, cutWordCount, thresholdDb }: Plan): string {
  const isVoice = thresholdDb === undefined;
  if (outputSeconds === 0)
    return `Everything would be cut. ${isVoice ? 'Switch off “Listen for speech”.' : 'Lower the threshold.'}`;
  if (cutCount === 0)
    return `Nothing to cut. Try ${isVoice ? '' : '“Listen for speech”, a higher threshold or '}a shorter silence.`;
  const savedSeconds = inputSeconds - outputSeconds;
  const share = `${Math.round((100 * savedSeconds) / inputSeconds)}% of the recording`;
  return `${formatLength(savedSeconds)} shorter: ${share}${cutWordCount ? `, with ${counted(cutWordCount, 'word')}` : ''}.`;
}

function measuringText({ recording: { several }, choices }: Project): string {
  const aligning = several && 'mix' in several && several.align ? 'Aligning the files, and measuring' : 'Measuring';
  return `${aligning} the sound${choices.motion === 'off' ? '' : ' and the picture'}…`;
}

/** What the cuts come to, or how far measuring is. */
export function Summary({ project }: { project: Project }): JSX.Element {
  const { plan, isCurrent, progress, error, durationSeconds } = project;
  const isMeasuring = !(isCurrent && plan) && !error;
  return (
    <div class="outlook">
      <div role="status">
        <p class="summary">
          {formatLength(plan?.inputSeconds ?? durationSeconds)}
          {plan && ` → ${formatLength(plan.outputSeconds)}, ${counted(plan.cutCount, 'cut')}`}
        </p>
        <p class="hint">{isMeasuring ? measuringText(project) : plan && !error ? verdict(plan) : 'Not measured.'}</p>
      </div>
      {isMeasuring && <progress aria-label="Measuring" max={100} value={progress?.percent ?? 0} />}
    </div>
  );
}

export function SaveState({ history: { status } }: { history: EditHistory }): JSX.Element {
  const { isLoaded, isSaved, isHeld, error } = status;
  const unsaved = isHeld ? 'Not saved yet. This browser keeps your edits.' : 'Not saved. Keep this page open.';
  return (
    <p class={`hint saving ${error ? 'failed' : ''}`} role="status">
      {!isLoaded ? 'Loading your edits…' : isSaved ? 'All edits are saved.' : error ? unsaved : 'Saving…'}
    </p>
  );
}
