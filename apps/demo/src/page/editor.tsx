import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Recording } from '../api.js';
import { equivalentCommand } from './command.js';
import { Controls, DEFAULT_CHOICES } from './controls.js';
import { ExportPanel } from './export-panel.js';
import { useMeasurements } from './measurements.js';
import { planCuts, type Settings } from './plan.js';
import { Preview } from './preview.js';
import { RenderPanel } from './render-panel.js';
import { useStored } from './stored.js';
import { formatLength } from './time.js';
import { Timeline } from './timeline/timeline.js';
import { useEditHistory } from './undo.js';

/** Levels + choices + edits → one plan, which the preview, the timeline, the render and the exports all share. */
export function Editor({ recording }: { recording: Recording }): JSX.Element {
  const [choices, choose] = useStored('localStorage', 'choices', DEFAULT_CHOICES);
  const [media, setMedia] = useState<HTMLVideoElement | null>(null);
  const history = useEditHistory(recording.id);
  const tracks = recording.audioTracks;
  const track = (choices.track === 'all' ? tracks[1] : tracks[Number(choices.track)]) ? choices.track : '0';
  const { measured, isCurrent, error } = useMeasurements(recording.id, track, choices.isAuto);

  const settings: Settings = {
    thresholdDb: choices.isAuto ? 'auto' : choices.thresholdDb,
    minSilenceSeconds: choices.minSilenceSeconds,
    marginBeforeSeconds: choices.marginBeforeSeconds,
    marginAfterSeconds: choices.marginAfterSeconds,
    ...history.edits,
  };
  const plan = useMemo(
    () => measured && planCuts({ ...recording, ...measured }, settings),
    [measured, ...Object.values(settings)],
  );
  const cutList = isCurrent && plan?.outputSeconds ? plan.cutList : undefined;

  return (
    <>
      {error && <p role="alert">{error}</p>}
      <div class="columns">
        <Preview recording={recording} pauses={plan?.pauses ?? []} media={media} onMedia={setMedia} />
        <section class="card" aria-label="Settings" aria-busy={!isCurrent}>
          <div role="status">
            <p class="summary">
              {plan
                ? `${formatLength(plan.inputSeconds)} → ${formatLength(plan.outputSeconds)}, ${plan.cutCount} ${plan.cutCount === 1 ? 'cut' : 'cuts'}`
                : formatLength(recording.durationSeconds)}
            </p>
            <p class="hint">{isCurrent && plan ? verdict(plan) : error ? 'Not measured.' : 'Measuring the sound…'}</p>
          </div>
          <Controls
            choices={{ ...choices, track }}
            thresholdDb={plan?.thresholdDb ?? choices.thresholdDb}
            tracks={tracks}
            onChange={choose}
          />
        </section>
      </div>
      {plan && measured && <Timeline recording={recording} {...measured} {...plan} history={history} media={media} />}
      <div class="columns">
        <RenderPanel
          recording={recording}
          cutList={cutList}
          audioTrack={track === 'all' ? track : Number(track)}
          encoderOptions={choices.encoderOptions}
          onEncoderOptions={(encoderOptions) => choose({ encoderOptions })}
        />
        <ExportPanel
          recording={recording}
          cutList={cutList}
          command={equivalentCommand(recording.name, settings, track, choices.encoderOptions)}
        />
      </div>
    </>
  );
}

function verdict({ inputSeconds, outputSeconds, cutCount }: ReturnType<typeof planCuts>): string {
  if (outputSeconds === 0) return 'Everything would be cut. Lower the threshold.';
  if (cutCount === 0) return 'Nothing to cut. Try a higher threshold or a shorter silence.';
  const savedSeconds = inputSeconds - outputSeconds;
  return `${formatLength(savedSeconds)} shorter, which is ${Math.round((100 * savedSeconds) / inputSeconds)}% of the recording.`;
}
