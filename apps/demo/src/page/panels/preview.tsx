import { formatClock } from '@hushcut/progress/internal';
import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { isMix } from '../../api.js';
import { apiUrl } from '../client.js';
import { ActionButton, Check, Choice, Notes, Panel } from '../fields.js';
import { useKeys } from '../keys.js';
import { actionsOf } from '../state/actions.js';
import { usePieces } from '../state/pieces.js';
import { usePlayhead } from '../state/playback.js';
import { useProject } from '../state/project.js';
import { Player } from './player.js';

const APOLOGY = 'This browser cannot show the picture. You can still listen, adjust the cuts, render and export.';
const UNPLAYED = { dissolveSeconds: 'dissolves', intro: 'the intro', outro: 'the outro' };
const SPEEDS = [0.5, 0.75, 1, 1.25, 1.5, 2, 3].map((speed) => [speed, `${speed}×`] as const);

/** The file's own picture where the browser can show that, and else small pieces of it. The sound comes apart. */
function Screen(): JSX.Element {
  const project = useProject();
  const { recording, measured, playback } = project;
  const [hasFailed, setFailed] = useState(false);
  const hasParts = measured?.parts || measured?.files?.some((file) => 'recording' in file);
  const pieces = usePieces(project, Boolean(recording.needsPreview || hasParts || hasFailed));
  const src = pieces.src ?? apiUrl(`recordings/${recording.id}/media`);
  if (pieces.error) return <p class="note">{`${APOLOGY} ${pieces.error}`}</p>;
  return (
    <Player
      key={src}
      src={src}
      aria-label="Source"
      hasPicture
      muted
      apology={APOLOGY}
      ref={playback.setMedia}
      onClick={actionsOf(project).play}
      onProblem={() => setFailed(true)}
    />
  );
}

/** The picture, and what plays it. */
export function Preview(): JSX.Element {
  const project = useProject();
  const { recording, playback, durationSeconds, settings, measured } = project;
  const { shuttle, speed, isSkipping, isOriginal, choose } = playback;
  const isChanged = settings.denoise !== undefined || settings.even || settings.loudnessLufs || isMix(recording);
  const compare = (): void => choose({ isOriginal: !isOriginal });
  useKeys({ compare: isChanged ? compare : undefined });
  const unplayed = Object.entries(UNPLAYED).flatMap(([name, what]) =>
    settings[name as keyof typeof UNPLAYED] ? what : [],
  );
  const shape = recording.width ? 'aspect-video roomy:aspect-auto' : '';
  const clock = useRef<HTMLElement>(null);
  usePlayhead(playback, (seconds) => clock.current?.replaceChildren(formatClock(seconds, 2)), []);
  return (
    <Panel name="Preview">
      <div class={`grid min-h-0 grow grid-rows-1 place-items-center ${shape}`}>
        {Boolean(recording.width) && (measured || !recording.several) && <Screen />}
      </div>
      <Notes texts={[playback.error]} role="alert" />
      {!playback.canPlay && <p class="note">The files are played together once they are measured.</p>}
      {unplayed.length > 0 && <p class="hint">Only in the render: {unplayed.join(', ')}.</p>}
      <div class="row gap-x-4">
        <ActionButton label={shuttle ? 'Pause' : 'Play'} name="play" look="w-18" act={actionsOf(project).play} />
        <span class="grow">
          <b ref={clock} /> of {formatClock(durationSeconds)}
          {(shuttle < 0 || shuttle > 1) && `, ${shuttle < 0 ? 'backwards at' : 'at'} ${Math.abs(shuttle) * speed}×`}
        </span>
        <Choice label="Playback speed" value={speed} options={SPEEDS} onChange={(speed) => choose({ speed })} />
        <Check label="Skip the cuts" value={isSkipping} onChange={(isSkipping) => choose({ isSkipping })} />
        {isChanged && <Check label="Original sound (B)" value={isOriginal} onChange={compare} />}
      </div>
    </Panel>
  );
}
