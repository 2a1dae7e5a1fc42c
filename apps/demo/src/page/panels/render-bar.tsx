import { givenOptions, WRITING } from '@hushcut/decide/internal';
import { formatClock } from '@hushcut/progress/internal';
import { isEqual } from 'es-toolkit';
import type { JSX } from 'preact';
import { isMix, type RenderRequest } from '../../api.js';
import { apiUrl } from '../client.js';
import { ActionButton, DialogButton, Notes } from '../fields.js';
import { formatLength } from '../format.js';
import { files } from '../state/files.js';
import { type Project, useProject } from '../state/project.js';
import { withCorrections } from '../state/transcript.js';
import { Player } from './player.js';

/** Absent while there is nothing to render. */
function requestOf(project: Project): RenderRequest | undefined {
  const { recording, choices, settings, listened, plan, history, cutList } = project;
  if (!cutList) return undefined;
  const transcript = plan?.transcript && withCorrections(plan.transcript, history.edits.corrected);
  return {
    cutList,
    ...(isMix(recording) ? { audioTrack: 'all' } : { audioTracks: listened }),
    ...givenOptions(WRITING, settings),
    chapters: project.givenChapters,
    intro: files.bookends.intro?.id,
    outro: files.bookends.outro?.id,
    extension: choices.extension || undefined,
    captions: choices.captions && transcript ? { format: choices.captions, transcript } : undefined,
  };
}

function isSame(a: RenderRequest, b: RenderRequest): boolean {
  const said = ({ captions }: RenderRequest): unknown =>
    captions?.transcript?.words.map(({ text, isCut }) => isCut || text);
  const text = ({ cutList, audioTracks, extension, captions, ...rest }: RenderRequest): string =>
    JSON.stringify([cutList, audioTracks, extension, captions?.format, givenOptions(WRITING, rest)]);
  return text(a) === text(b) && isEqual(said(a), said(b));
}

/** It never turns into Cancel, which the second half of a double click would press. */
export function RenderButton(): JSX.Element {
  const project = useProject();
  const { job, cutList } = project;
  const start = (): void => job.start(requestOf(project) as RenderRequest);
  const isIdle = job.state?.type !== 'progress';
  return <ActionButton label="Render" look="btn-primary w-28" act={cutList && isIdle ? start : undefined} />;
}

/** A button that plays the rendered file, as large as the window allows. */
function Result({ fileName }: { fileName: string }): JSX.Element {
  const { recording, playback, job } = useProject();
  function follow(dialog: HTMLDialogElement): void {
    const video = dialog.querySelector('video');
    playback.stop();
    // It rejects if it is closed before it has begun.
    if (dialog.open) video?.play().catch(() => {});
    else video?.pause();
  }
  return (
    <DialogButton label="Play it" title={fileName} onToggle={follow}>
      <Player
        src={apiUrl(`renders/${job.id}/file`)}
        aria-label="Result"
        controls
        autofocus
        style={{ maxHeight: '78dvh' }}
        hasPicture={Boolean(recording.width) && /\.(mp4|m4v|mov|mkv|webm)$/.test(fileName)}
        apology="This browser cannot play the result. Play it elsewhere."
      />
    </DialogButton>
  );
}

function Outcome(): JSX.Element | null {
  const project = useProject();
  const { id, state, cancel, request: rendered } = project.job;
  if (state?.type === 'failed') return <Notes texts={[state.error]} role="alert" />;
  if (state?.type === 'cancelled') return <p role="status">The render was cancelled.</p>;
  if (state?.type === 'progress') {
    return (
      <div class="row">
        <progress class="grow" aria-label="Rendering" max={100} value={state.percent ?? 0} />
        <span class="hint">
          {Math.floor(state.percent ?? 0)}%{state.etaSeconds != null && `, ${formatClock(state.etaSeconds)} left`}
        </span>
        <ActionButton label="Cancel" act={id ? () => cancel(id) : undefined} />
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
      <Result fileName={fileName} />
      {!savedPath && link('file?download=1', fileName)}
      {!savedPath && captionsName && link('captions', captionsName)}
      <span class="saved" role="status">
        Done: {formatLength(state.outputSeconds)}.{savedPath && ` Saved as ${savedPath}`}
        {savedPath && captionsName && `, with ${captionsName}`}
        {request && rendered && !isSame(request, rendered) && (
          <b class="text-error"> It lacks your latest changes: render again.</b>
        )}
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
