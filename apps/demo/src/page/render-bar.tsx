import type { ComponentChildren, JSX } from 'preact';
import type { Recording, RenderRequest } from '../api.js';
import { type Choices, otherExtensions } from './choices.js';
import { apiUrl } from './client.js';
import { Choice } from './fields.js';
import type { RenderJob } from './render-job.js';
import { formatClock, formatLength } from './time.js';

const LOUDNESSES = [
  [0, 'As it is'],
  [-14, '−14 LUFS, for video sites'],
  [-16, '−16 LUFS, for podcasts'],
  [-23, '−23 LUFS, for broadcast'],
] as const;

interface Props {
  recording: Recording;
  job: RenderJob;
  /** Absent while there is nothing to render. */
  request?: RenderRequest;
  choices: Choices;
  onChange(change: Partial<Choices>): void;
  /** The summary. */
  children: ComponentChildren;
}

function isSame(a: RenderRequest, b: RenderRequest): boolean {
  const text = (request: RenderRequest): string =>
    JSON.stringify([
      request.cutList,
      request.audioTrack,
      request.encoderOptions,
      request.extension,
      request.loudnessLufs,
    ]);
  return text(a) === text(b);
}

function Outcome({ job, request }: Pick<Props, 'job' | 'request'>): JSX.Element | null {
  const { state } = job;
  if (state?.type === 'failed') return <p role="alert">{state.error}</p>;
  if (state?.type === 'cancelled') return <p role="status">The render was cancelled.</p>;
  if (state?.type === 'progress') {
    return (
      <div class="row">
        <progress aria-label="Rendering" max={100} value={state.percent ?? 0} />
        <span class="hint">
          {Math.floor(state.percent ?? 0)}%{state.etaSeconds != null && `, ${formatClock(state.etaSeconds)} left`}
        </span>
      </div>
    );
  }
  if (!state) return null;
  return (
    <div class="row">
      {!state.savedPath && (
        <a class="primary" href={apiUrl(`renders/${job.id}/file?download=1`)} download>
          Download {state.fileName}
        </a>
      )}
      <span class="saved" role="status">
        Done: {formatLength(state.outputSeconds)}.{state.savedPath && ` Saved as ${state.savedPath}`}
        {request && job.request && !isSame(request, job.request) && ' (The cuts or the settings have changed since.)'}
      </span>
    </div>
  );
}

/** The one row that makes the result, and says how that goes. */
export function RenderBar({ recording, job, request, choices, onChange, children }: Props): JSX.Element {
  const isRunning = job.state?.type === 'progress';
  const extensions = ['', ...otherExtensions(recording)].map(
    (each) => [each, `.${each || recording.extension}`] as const,
  );
  return (
    <section class="card" aria-label="Render">
      <div class="bar">
        {children}
        <Choice
          label="Loudness"
          value={choices.loudnessLufs}
          options={[...LOUDNESSES]}
          onChange={(loudnessLufs) => onChange({ loudnessLufs })}
        />
        <Choice
          label="Save as"
          value={choices.extension}
          options={extensions}
          onChange={(extension) => onChange({ extension })}
        />
        <button
          type="button"
          class={isRunning ? '' : 'primary'}
          disabled={!isRunning && !request}
          onClick={() => (isRunning ? job.id && job.cancel(job.id) : request && job.start(request))}
        >
          {isRunning ? (job.id ? 'Cancel' : 'Starting…') : 'Render'}
        </button>
      </div>
      <Outcome job={job} request={request} />
      {job.warnings.map((text) => (
        <p class="note" key={text}>
          {text}
        </p>
      ))}
      {job.others.map(({ id, recordingName }) => (
        <p class="note row" key={id}>
          Another render is running, of {recordingName}.
          <button type="button" onClick={() => job.cancel(id)}>
            Cancel it
          </button>
        </p>
      ))}
    </section>
  );
}
