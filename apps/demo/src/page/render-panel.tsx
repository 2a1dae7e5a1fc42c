import type { CutList } from '@hushcut/timeline';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Recording } from '../api.js';
import { Player } from './player.js';
import { useRenderJob } from './render-job.js';
import { formatClock, formatLength } from './time.js';

interface Props {
  recording: Recording;
  /** Absent while there is nothing to render. */
  cutList?: CutList;
  audioTrack: number | 'all';
  encoderOptions: string;
  onEncoderOptions(text: string): void;
}

export function RenderPanel({ recording, cutList, audioTrack, encoderOptions, onEncoderOptions }: Props): JSX.Element {
  const { job, start, cancel } = useRenderJob(recording.id);
  const [rendered, setRendered] = useState<CutList>();
  const { state } = job;
  const isRunning = state?.type === 'progress';
  const file = `/api/renders/${job.id}/file`;
  const log = useRef<HTMLTextAreaElement>(null);
  useLayoutEffect(() => log.current?.scrollTo(0, log.current.scrollHeight), [job.log]);

  function render(): void {
    setRendered(cutList);
    start({ cutList, audioTrack, encoderOptions });
  }

  return (
    <section class="card" aria-label="Render">
      <h2>Make the short version</h2>
      <div class="row">
        <button
          type="button"
          class={isRunning || state?.type === 'done' ? '' : 'primary'}
          disabled={!isRunning && !cutList}
          onClick={isRunning ? () => job.id && cancel() : render}
        >
          {isRunning ? (job.id ? 'Cancel' : 'Starting…') : 'Render'}
        </button>
        {isRunning && (
          <>
            <progress aria-label="Rendering" max={100} value={state.percent ?? 0} />
            <span class="hint">
              {Math.floor(state.percent ?? 0)}%{state.etaSeconds != null && `, ${formatClock(state.etaSeconds)} left`}
            </span>
          </>
        )}
        {state?.type === 'done' && (
          <a class="primary" href={`${file}?download=1`} download>
            Download {state.fileName}
          </a>
        )}
        <span class="hint" role="status">
          {state?.type === 'cancelled' && 'The render was cancelled.'}
          {state?.type === 'done' && `Done: ${formatLength(state.outputSeconds)}.`}
          {state?.type === 'done' &&
            JSON.stringify(rendered) !== JSON.stringify(cutList) &&
            ' The cuts have changed since.'}
        </span>
      </div>
      {state?.type === 'failed' && <p role="alert">{state.error}</p>}
      {job.warnings.map((text) => (
        <p class="note" key={text}>
          {text}
        </p>
      ))}
      {state?.type === 'done' && (
        <Player
          src={file}
          label="Result"
          hasPicture={Boolean(recording.width)}
          apology="This browser cannot play the result. Download it to play it elsewhere."
        />
      )}
      <label class="field">
        Extra encoder options
        <input
          type="text"
          placeholder="for example: -c:v libx264 -crf 22"
          spellcheck={false}
          value={encoderOptions}
          onInput={(event) => onEncoderOptions(event.currentTarget.value)}
        />
      </label>
      <textarea
        readOnly
        aria-label="Console"
        placeholder="ffmpeg’s log appears here."
        rows={job.log.length > 0 ? 7 : 2}
        ref={log}
        value={job.log.join('\n')}
      />
    </section>
  );
}
