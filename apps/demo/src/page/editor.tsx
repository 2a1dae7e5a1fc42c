import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Recording, RenderRequest } from '../api.js';
import { type Choices, useChoices } from './choices.js';
import { equivalentCommand } from './command.js';
import { Controls } from './controls.js';
import { ExportPanel } from './export-panel.js';
import { useMeasurements } from './measurements.js';
import { type Plan, planCuts } from './plan.js';
import { usePlayback } from './playback.js';
import { Preview } from './preview.js';
import { RenderBar } from './render-bar.js';
import { useRenderJob } from './render-job.js';
import { ResultPanel } from './result-panel.js';
import { formatLength } from './time.js';
import { Timeline } from './timeline/timeline.js';
import { useEditHistory } from './undo.js';

/** Measurements + choices + edits → one plan, which the preview, the timeline, the render and the exports all share. */
export function Editor({ recording }: { recording: Recording }): JSX.Element {
  const [choices, choose] = useChoices(recording);
  const { track, isAuto, isVoice, motion, encoderOptions } = choices;
  const history = useEditHistory(recording.id);
  const motionArea = motion === 'off' ? undefined : motion;
  const { measured, isCurrent, error } = useMeasurements(recording.id, { track, isAuto, isVoice, motionArea });

  const settings = {
    thresholdDb: isAuto ? ('auto' as const) : choices.thresholdDb,
    minSilenceSeconds: choices.minSilenceSeconds,
    minSoundSeconds: choices.minSoundSeconds,
    marginBeforeSeconds: choices.marginBeforeSeconds,
    marginAfterSeconds: choices.marginAfterSeconds,
    silentSpeed: choices.silentSpeed || undefined,
    ...history.edits,
  };
  const plan = useMemo(
    () => (measured && history.isLoaded ? planCuts(measured, settings) : undefined),
    [measured, history.isLoaded, ...Object.values(settings)],
  );
  const cutList = isCurrent && plan?.outputSeconds ? plan.cutList : undefined;
  const request: RenderRequest | undefined = cutList && {
    cutList,
    audioTrack: track === 'all' ? track : Number(track),
    encoderOptions,
    extension: choices.extension || undefined,
    loudnessLufs: choices.loudnessLufs || undefined,
  };
  const playback = usePlayback(plan?.pauses);
  const job = useRenderJob(recording.id);

  return (
    <>
      {(error ?? history.error) && <p role="alert">{error ?? history.error}</p>}
      <RenderBar recording={recording} job={job} request={request} choices={choices} onChange={choose}>
        <div role="status">
          <p class="summary">{plan ? summary(plan) : formatLength(recording.durationSeconds)}</p>
          <p class="hint">{isCurrent && plan ? verdict(plan) : error ? 'Not measured.' : measuring(choices)}</p>
        </div>
      </RenderBar>
      <div class="columns">
        <Preview recording={recording} track={track} playback={playback} />
        <section class="card" aria-label="Settings" aria-busy={!(isCurrent && plan)}>
          <Controls
            choices={choices}
            thresholdDb={plan?.thresholdDb ?? choices.thresholdDb}
            recording={recording}
            onChange={choose}
          />
        </section>
      </div>
      {plan && measured && (
        <Timeline recording={recording} {...measured} {...plan} history={history} playback={playback} />
      )}
      <div class="columns">
        <ResultPanel
          job={job}
          hasPicture={Boolean(recording.width)}
          encoderOptions={encoderOptions}
          onEncoderOptions={(text) => choose({ encoderOptions: text })}
        />
        <ExportPanel
          recording={recording}
          cutList={cutList}
          command={equivalentCommand(recording, choices, history.edits)}
          onImport={history.apply}
        />
      </div>
    </>
  );
}

function measuring({ motion }: Choices): string {
  return motion === 'off' ? 'Measuring the sound…' : 'Measuring the sound, and watching the picture…';
}

function summary({ inputSeconds, outputSeconds, cutCount }: Plan): string {
  return `${formatLength(inputSeconds)} → ${formatLength(outputSeconds)}, ${cutCount} ${cutCount === 1 ? 'cut' : 'cuts'}`;
}

function verdict({ inputSeconds, outputSeconds, cutCount, thresholdDb }: Plan): string {
  const isVoice = thresholdDb === undefined;
  if (outputSeconds === 0)
    return `Everything would be cut. ${isVoice ? 'Switch off “Listen for speech”.' : 'Lower the threshold.'}`;
  if (cutCount === 0)
    return `Nothing to cut. Try ${isVoice ? '' : '“Listen for speech”, a higher threshold or '}a shorter silence.`;
  const savedSeconds = inputSeconds - outputSeconds;
  return `${formatLength(savedSeconds)} shorter, which is ${Math.round((100 * savedSeconds) / inputSeconds)}% of the recording.`;
}
