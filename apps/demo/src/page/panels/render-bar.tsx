import { givenOptions, WRITING } from '@hushcut/decide/internal';
import { formatClock } from '@hushcut/progress/internal';
import { writeCaptions } from '@hushcut/words';
import type { JSX } from 'preact';
import { isMix, type RenderRequest } from '../../api.js';
import { apiUrl } from '../client.js';
import { ActionButton, Notes } from '../fields.js';
import { formatLength } from '../format.js';
import { files } from '../state/files.js';
import { type Project, useProject } from '../state/project.js';

/** Absent while there is nothing to render. The captions' text is left for the moment when it is sent. */
function requestOf(project: Project): RenderRequest | undefined {
  const { recording, choices, settings, listened, transcript, cutList } = project;
  if (!cutList) return undefined;
  return {
    cutList,
    ...(isMix(recording) ? { audioTrack: 'all' } : { audioTracks: listened }),
    ...givenOptions(WRITING, settings),
    intro: files.bookends.intro?.id,
    outro: files.bookends.outro?.id,
    extension: choices.extension || undefined,
    captions: choices.captions && transcript.named ? { format: choices.captions, text: '' } : undefined,
  };
}

function isSame(a: RenderRequest, b: RenderRequest): boolean {
  const text = ({ cutList, audioTracks, extension, captions, ...rest }: RenderRequest): string =>
    JSON.stringify([cutList, audioTracks, extension, captions?.format, givenOptions(WRITING, rest)]);
  return text(a) === text(b);
}

export function RenderButton(): JSX.Element {
  const project = useProject();
  const { job } = project;
  const { id, state } = job;
  const request = requestOf(project);

  function start({ captions, ...rest }: RenderRequest): void {
    const words = project.plan?.transcript;
    const text = captions && words ? writeCaptions(words, rest.cutList, captions.format) : '';
    job.start({ ...rest, captions: captions && { ...captions, text } });
  }
  if (state?.type !== 'progress')
    return <ActionButton label="Render" look="btn-primary w-28" act={request && (() => start(request))} />;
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
