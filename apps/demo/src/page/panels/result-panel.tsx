import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { apiUrl } from '../client.js';
import { Check, Choice } from '../fields.js';
import { otherExtensions } from '../state/choices.js';
import type { Project } from '../state/project.js';
import type { RenderJob } from '../state/render-job.js';
import { Player } from './player.js';

const LOUDNESSES = [
  [0, 'Leave it as it is'],
  [-14, '−14 LUFS, for video sites'],
  [-16, '−16 LUFS, for podcasts'],
  [-23, '−23 LUFS, for broadcast'],
] as const;

const CAPTIONS = [
  ['', 'Save none'],
  ['srt', 'Save as .srt'],
  ['vtt', 'Save as .vtt'],
] as const;

/** What a render makes, the result to play, and ffmpeg's log. */
export function ResultPanel({ project, job }: { project: Project; job: RenderJob }): JSX.Element {
  const { recording, choices, choose, transcript } = project;
  const log = useRef<HTMLTextAreaElement>(null);
  const showEnd = (): void => log.current?.scrollTo(0, log.current.scrollHeight);
  useLayoutEffect(showEnd, [job.log]);
  const { state } = job;
  const extensions = ['', ...otherExtensions(recording)].map(
    (each) => [each, `.${each || recording.extension}`] as const,
  );
  return (
    <section aria-label="Output">
      <h2>What Render makes</h2>
      <Choice<number>
        label="Level the sound"
        value={choices.loudnessLufs ?? 0}
        options={LOUDNESSES}
        describe={(lufs) => `${lufs} LUFS`}
        onChange={(lufs) => choose({ loudnessLufs: lufs || undefined })}
      />
      <Choice
        label="Save as"
        value={choices.extension}
        options={extensions}
        onChange={(extension) => choose({ extension })}
      />
      {transcript.named && (
        <Choice
          label="Captions"
          value={choices.captions}
          options={CAPTIONS}
          onChange={(captions) => choose({ captions })}
        />
      )}
      <Check
        label="Encode it all anew"
        value={choices.reencode ?? false}
        onChange={(reencode) => choose({ reencode })}
      />
      <label class="field">
        Extra encoder options
        <input
          type="text"
          placeholder="for example: -c:v libx264 -crf 22"
          spellcheck={false}
          value={choices.encoderOptions}
          onInput={(event) => choose({ encoderOptions: event.currentTarget.value })}
        />
      </label>
      {state?.type === 'done' && (
        <Player
          src={apiUrl(`renders/${job.id}/file`)}
          label="Result"
          hasPicture={Boolean(recording.width) && /\.(mp4|m4v|mov|mkv|webm)$/.test(state.fileName)}
          apology="This browser cannot play the result. Play it elsewhere."
        />
      )}
      <details key={`${state?.type === 'failed'}`} open={state?.type === 'failed' || undefined} onToggle={showEnd}>
        <summary>Show ffmpeg’s log</summary>
        <textarea readOnly aria-label="Console" rows={7} ref={log} value={job.log.join('\n')} />
      </details>
    </section>
  );
}
