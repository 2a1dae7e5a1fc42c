import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { apiUrl } from './client.js';
import { Player } from './player.js';
import type { RenderJob } from './render-job.js';

interface Props {
  job: RenderJob;
  hasPicture: boolean;
  encoderOptions: string;
  onEncoderOptions(text: string): void;
}

/** The result to play, and what few need: encoder options and ffmpeg's log. */
export function ResultPanel({ job, hasPicture, encoderOptions, onEncoderOptions }: Props): JSX.Element {
  const log = useRef<HTMLTextAreaElement>(null);
  const showEnd = (): void => log.current?.scrollTo(0, log.current.scrollHeight);
  useLayoutEffect(showEnd, [job.log]);
  const { state } = job;
  return (
    <section class="card" aria-label="Short version">
      <h2>The short version</h2>
      {state?.type === 'done' && (
        <Player
          src={apiUrl(`renders/${job.id}/file`)}
          label="Result"
          hasPicture={hasPicture && /\.(mp4|m4v|mov|mkv|webm)$/.test(state.fileName)}
          apology="This browser cannot play the result. Play it elsewhere."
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
      <details key={`${state?.type === 'failed'}`} open={state?.type === 'failed' || undefined} onToggle={showEnd}>
        <summary>ffmpeg’s log</summary>
        <textarea readOnly aria-label="Console" rows={7} ref={log} value={job.log.join('\n')} />
      </details>
    </section>
  );
}
