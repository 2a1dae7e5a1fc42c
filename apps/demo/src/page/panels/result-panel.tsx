import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Check, Choice, More } from '../fields.js';
import { otherExtensions } from '../state/choices.js';
import { useProject } from '../state/project.js';

const LOUDNESSES = [
  [undefined, 'Leave it as it is'],
  [-14, '−14 LUFS, for video sites'],
  [-16, '−16 LUFS, for podcasts'],
  [-23, '−23 LUFS, for broadcast'],
] as const;
const inLufs = (lufs?: number): string => `${lufs} LUFS`;
const SPEEDS = [undefined, 0.9, 1.1, 1.25, 1.5, 2].map((speed) => [speed, `${speed ?? 1}×`] as const);
const DISSOLVES = [undefined, 0.1, 0.2, 0.5].map((seconds) => [seconds, seconds ? `${seconds} s` : 'None'] as const);

const CAPTIONS = (['', 'srt', 'vtt'] as const).map((each) => [each, each ? `Save as .${each}` : 'Save none'] as const);

/** What a render makes, and ffmpeg's log. */
export function ResultPanel(): JSX.Element {
  const { recording, choices, choose, field, transcript, job } = useProject();
  const log = useRef<HTMLTextAreaElement>(null);
  const showEnd = (): void => log.current?.scrollTo(0, log.current.scrollHeight);
  useLayoutEffect(showEnd, [job.log]);
  const { state } = job;
  const isCleaned = (choices.denoise ?? false) !== false;
  const others = otherExtensions(recording).map((each) => [each, `.${each}`] as const);
  return (
    <section class="column" aria-label="Output">
      <h2 class="font-bold">What Render makes</h2>
      <Check label="Clean the sound" value={isCleaned} onChange={(denoise) => choose({ denoise })} />
      <Choice label="Level the sound" options={LOUDNESSES} describe={inLufs} {...field('loudnessLufs')} />
      <details class="space-y-2">
        <summary class="cursor-pointer">Even levels, speed and dissolves</summary>
        <Check label="Even out the speech" {...field('even')} />
        <Choice label="Speed of the talk" options={SPEEDS} {...field('speed')} />
        {Boolean(recording.width) && <Choice label="Dissolves" options={DISSOLVES} {...field('dissolveSeconds')} />}
      </details>
      <Choice label="Save as" options={[['', `.${recording.extension}`], ...others]} {...field('extension')} />
      {transcript.named && <Choice label="Captions" options={CAPTIONS} {...field('captions')} />}
      <More label="Encoding">
        <Check label="Encode it all anew" {...field('reencode')} />
        <label class="row">
          Extra encoder options
          <input
            type="text"
            class="input w-full"
            placeholder="for example: -c:v libx264 -crf 22"
            spellcheck={false}
            value={choices.encoderOptions}
            onInput={(event) => choose({ encoderOptions: event.currentTarget.value })}
          />
        </label>
      </More>
      <details key={`${state?.type === 'failed'}`} open={state?.type === 'failed' || undefined} onToggle={showEnd}>
        <summary class="cursor-pointer">Show ffmpeg’s log</summary>
        <textarea
          class="textarea textarea-xs w-full font-mono"
          readOnly
          aria-label="Console"
          rows={7}
          ref={log}
          value={job.log.join('\n')}
        />
      </details>
    </section>
  );
}
