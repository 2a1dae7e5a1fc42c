import { formatClock } from '@hushcut/progress/internal';
import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { PreviewState } from '../../api.js';
import { apiUrl, requestJson } from '../client.js';
import { ActionButton, Check, Choice, Panel } from '../fields.js';
import { actionsOf } from '../state/actions.js';
import { usePlayhead } from '../state/playback.js';
import { type Project, useProject } from '../state/project.js';
import { sleep, useTask } from '../tasks.js';
import { Player } from './player.js';

const POLL_MILLISECONDS = 300;
const APOLOGY = 'This browser cannot play this recording. You can still adjust the cuts, render and export.';
const SPEEDS = [0.5, 0.75, 1, 1.25, 1.5, 2, 3].map((speed) => [speed, `${speed}×`] as const);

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

function Screen({ src, statePath, onProblem }: Way & { onProblem?(): void }): JSX.Element {
  const project = useProject();
  const [state, setState] = useState<PreviewState>(statePath ? { type: 'making', percent: 0 } : { type: 'ready' });
  const fail = ({ message }: Error): void => setState({ type: 'failed', error: message });
  const poll = (): unknown => statePath && requestJson<PreviewState>(statePath).then(setState, fail);
  useTask((signal) => state.type === 'making' && sleep(POLL_MILLISECONDS, signal).then(poll), [state]);
  useTask(() => state.type === 'failed' && onProblem?.(), [state]);

  if (state.type === 'failed') return <p class="note">{`${APOLOGY} ${state.error}`}</p>;
  if (state.type === 'making') {
    return (
      <p class="note row">
        Making a copy that this browser can play. The rest of the page works meanwhile.
        <progress class="grow" aria-label="Making the preview" max={100} value={state.percent} />
      </p>
    );
  }
  return (
    <Player
      src={src}
      aria-label="Source"
      hasPicture={Boolean(project.recording.width)}
      apology={APOLOGY}
      ref={project.playback.setMedia}
      onClick={actionsOf(project).play}
      onProblem={onProblem}
    />
  );
}

/** The picture, and what plays it. */
export function Preview(): JSX.Element {
  const project = useProject();
  const { recording, playback, durationSeconds } = project;
  const { shuttle, speed, isSkipping, choose } = playback;
  const [failed, setFailed] = useState<string[]>([]);
  const [way, fallback] = waysToPlay(project).filter(({ src }) => !failed.includes(src));
  const shape = recording.width ? 'aspect-video roomy:aspect-auto' : '';
  const clock = useRef<HTMLElement>(null);
  usePlayhead(playback, (seconds) => clock.current?.replaceChildren(formatClock(seconds, 2)), []);
  return (
    <Panel name="Preview">
      <div class={`grid min-h-0 grow grid-rows-1 place-items-center ${shape}`}>
        {way && <Screen key={way.src} {...way} onProblem={fallback && (() => setFailed([...failed, way.src]))} />}
        {!way && <p class="note">The tracks are played together once they are measured.</p>}
      </div>
      <div class="row gap-x-4">
        <ActionButton label={shuttle ? 'Pause' : 'Play'} name="play" look="w-18" act={actionsOf(project).play} />
        <span class="grow">
          <b ref={clock} /> of {formatClock(durationSeconds)}
          {(shuttle < 0 || shuttle > 1) && `, ${shuttle < 0 ? 'backwards at' : 'at'} ${Math.abs(shuttle) * speed}×`}
        </span>
        <Choice label="Playback speed" value={speed} options={SPEEDS} onChange={(speed) => choose({ speed })} />
        <Check label="Skip the cuts" value={isSkipping} onChange={(isSkipping) => choose({ isSkipping })} />
      </div>
    </Panel>
  );
}
