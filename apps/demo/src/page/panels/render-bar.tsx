import { givenOptions, WRITING } from '@hushcut/decide/internal';
import { formatClock } from '@hushcut/progress/internal';
import type { JSX } from 'preact';
import { isMix, type RenderRequest } from '../../api.js';
import { apiUrl } from '../client.js';
import { ActionButton, Notes } from '../fields.js';
import { formatLength } from '../format.js';
import { type Project, useProject } from '../state/project.js';
import { withCorrections } from '../state/transcript.js';

/** Absent while there is nothing to render. */
function requestOf(project: Project): RenderRequest | undefined {
  const { recording, choices, settings, listened, plan, history, cutList } = project;
  const transcript = plan?.transcript && withCorrections(plan.transcript, history.edits.corrected);
  if (!cutList) return undefined;
  return {
    cutList,
    ...(isMix(recording) ? { audioTrack: 'all' } : { audioTracks: listened }),
    ...givenOptions(WRITING, settings),
    chapters: project.givenChapters,
    extension: choices.extension || undefined,
    captions: choices.captions && transcript ? { format: choices.captions, transcript } : undefined,
  };
}

function isSame(a: RenderRequest, b: RenderRequest): boolean {
  const text = ({ cutList, audioTracks, extension, captions, ...rest }: RenderRequest): string =>
    JSON.stringify([
      cutList,
      audioTracks,
      extension,
      captions?.format,
      captions?.transcript?.words.map(({ text }) => text),
      givenOptions(WRITING, rest),
    ]);
  return text(a) === text(b);
}

export function RenderButton(): JSX.Element {
  const project = useProject();
  const { job } = project;
  const { id, state } = job;
  const request = requestOf(project);
  if (state?.type !== 'progress')
    return <ActionButton label="Render" look="btn-primary w-28" act={request && (() => job.start(request))} />;
  return <ActionButton label={id ? 'Cancel' : 'Starting…'} look="w-28" act={() => id && job.cancel(id)} />;
}

function Outcome(): JSX.Element | null {
  const project = useProject();
  const { id, state, request: rendered } = project.job;
  if (state?.type === 'failed') return <Notes texts={[state.error]} role="alert" />;
  if (state?.type === 'cancelled') return <p role="status">The render was cancelled.</p>;
  if (state?.type === 'progress') {
    return (
      <div class="row">
        <progress class="grow" aria-label="Rendering" max={100} value={state.percent ?? 0} />
        <span class="hint">
          {Math.floor(state.percent ?? 0)}%{state.etaSeconds != null && `, ${formatClock(state.etaSeconds)} left`}
        </span>
      </div>
    );
  }
  if (!state) return null;
  const { fileName, savedPath, captionsName } = state;
  const request = requestOf(project);
  const link = (route: string, name: string): JSX.Element => (
    <a class="btn btn-primary wrap-anywhere" href={apiUrl(`renders/${id}/${route}`)} download>
      Download {name}
    </a>
  );
  return (
    <div class="row">
      {!savedPath && link('file?download=1', fileName)}
      {!savedPath && captionsName && link('captions', captionsName)}
      <span class="saved" role="status">
        Done: {formatLength(state.outputSeconds)}.{savedPath && ` Saved as ${savedPath}`}
        {savedPath && captionsName && `, with ${captionsName}`}
        {request && rendered && !isSame(request, rendered) && ' (The cuts or the settings have changed since.)'}
      </span>
    </div>
  );
}

/** How the render goes, and any other that is running. */
export function RenderOutcome(): JSX.Element {
  const { job, warnings } = useProject();
  return (
    <>
      <Outcome />
      <Notes texts={job.warnings.filter((text) => !warnings.includes(text))} />
      {job.others.map(({ id, recordingName }) => (
        <p class="note row" key={id}>
          Another render is running, of {recordingName}.
          <ActionButton label="Cancel it" act={() => job.cancel(id)} />
        </p>
      ))}
    </>
  );
}
