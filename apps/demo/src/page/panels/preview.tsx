import { formatClock } from '@hushcut/progress/internal';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { PreviewState } from '../../api.js';
import { apiUrl, requestJson } from '../client.js';
import { ActionButton, Check, Choice } from '../fields.js';
import type { Actions } from '../keys.js';
import { usePlayhead } from '../state/playback.js';
import type { Project } from '../state/project.js';
import { Player } from './player.js';

const POLL_MILLISECONDS = 300;
const APOLOGY = 'This browser cannot play this recording. You can still adjust the cuts, render and export.';
const SPEEDS = [0.5, 0.75, 1, 1.25, 1.5, 2, 3].map((speed) => [speed, `${speed}×`] as const);

interface Props {
  project: Project;
  actions: Actions;
}

/** A file to play, and the route that tells when it is ready. */
interface Way {
  src: string;
  statePath?: string;
}

/** The source, or its picture with other sound, as a browser plays only the first track. Failing that, a small copy. */
function waysToPlay({ recording, listened }: Project): Way[] {
  const { id, needsPreview, audioTracks, several, width } = recording;
  const tracks = audioTracks.length === 1 && !several ? '0' : listened?.join();
  if (!tracks) return [];
  const preview = (query: string): Way => ({
    src: apiUrl(`recordings/${id}/preview/file?track=${tracks}${query}`),
    statePath: `recordings/${id}/preview?track=${tracks}${query}`,
  });
  const source = { src: apiUrl(`recordings/${id}/media`) };
  if (!needsPreview && tracks === '0') return [source, preview('')];
  return [...(width ? [preview('&copy=1')] : []), preview('')];
}

function Screen({ project, actions, way, onProblem }: Props & { way: Way; onProblem?(): void }): JSX.Element {
  const { src, statePath } = way;
  const [state, setState] = useState<PreviewState>(statePath ? { type: 'making', percent: 0 } : { type: 'ready' });
  useEffect(() => {
    if (state.type === 'failed') onProblem?.();
    if (state.type !== 'making' || !statePath) return;
    const fail = ({ message }: Error): void => setState({ type: 'failed', error: message });
    const timer = setTimeout(() => requestJson<PreviewState>(statePath).then(setState, fail), POLL_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [state]);

  if (state.type === 'failed') return <p class="note">{`${APOLOGY} ${state.error}`}</p>;
  if (state.type === 'making') {
    return (
      <p class="note row">
        Making a copy that this browser can play. The rest of the page works meanwhile.
        <progress aria-label="Making the preview" max={100} value={state.percent} />
      </p>
    );
  }
  return (
    <Player
      src={src}
      label="Source"
      hasPicture={Boolean(project.recording.width)}
      apology={APOLOGY}
      playback={project.playback}
      onClick={actions.play}
      onProblem={onProblem}
    />
  );
}

function Transport({ project: { playback, durationSeconds }, actions }: Props): JSX.Element {
  const { shuttle, choose } = playback;
  const clock = useRef<HTMLElement>(null);
  usePlayhead(playback, (seconds) => clock.current?.replaceChildren(formatClock(seconds, 2)), []);
  return (
    <div class="row transport">
      <ActionButton label={shuttle ? 'Pause' : 'Play'} name="play" act={actions.play} />
      <span class="clock">
        <b ref={clock} /> of {formatClock(durationSeconds)}
        {(shuttle < 0 || shuttle > 1) &&
          `, ${shuttle < 0 ? 'backwards at' : 'at'} ${Math.abs(shuttle) * playback.speed}×`}
      </span>
      <Choice label="Playback speed" value={playback.speed} options={SPEEDS} onChange={(speed) => choose({ speed })} />
      <Check label="Skip the cuts" value={playback.isSkipping} onChange={(isSkipping) => choose({ isSkipping })} />
    </div>
  );
}

/** The picture, and what plays it. */
export function Preview(props: Props): JSX.Element {
  const [failed, setFailed] = useState<string[]>([]);
  const [way, fallback] = waysToPlay(props.project).filter(({ src }) => !failed.includes(src));
  return (
    <section class="card preview" aria-label="Preview">
      <div class="screen">
        {way ? (
          <Screen key={way.src} {...props} way={way} onProblem={fallback && (() => setFailed([...failed, way.src]))} />
        ) : (
          <p class="note">The tracks are played together once they are measured.</p>
        )}
      </div>
      <Transport {...props} />
    </section>
  );
}
