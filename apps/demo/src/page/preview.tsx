import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { PreviewState, Recording } from '../api.js';
import { apiUrl, requestJson } from './client.js';
import { Check } from './fields.js';
import type { Playback } from './playback.js';
import { Player } from './player.js';

const POLL_MILLISECONDS = 300;
const APOLOGY = 'This browser cannot play this recording. You can still adjust the cuts, render and export.';

interface Props {
  recording: Recording;
  track: string;
  playback: Playback;
}

function MadePreview({ recording, track, playback }: Props): JSX.Element {
  const path = `recordings/${recording.id}/preview`;
  const [state, setState] = useState<PreviewState>({ type: 'making', percent: 0 });
  useEffect(() => {
    if (state.type !== 'making') return;
    const ask = (): Promise<void> =>
      requestJson<PreviewState>(`${path}?track=${track}`).then(setState, ({ message }: Error) =>
        setState({ type: 'failed', error: message }),
      );
    const timer = setTimeout(ask, POLL_MILLISECONDS);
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
  const src = apiUrl(`${path}/file?track=${track}`);
  return (
    <Player
      src={src}
      label="Source"
      hasPicture={Boolean(recording.width)}
      apology={APOLOGY}
      mediaRef={playback.setMedia}
    />
  );
}

/** Plays the source, or else a small copy of it. A browser plays only a file's first track. */
export function Preview(props: Props): JSX.Element {
  const { recording, track, playback } = props;
  const [hasFailed, setFailed] = useState(false);
  return (
    <section class="card preview" aria-label="Preview">
      {recording.needsPreview || hasFailed || track !== '0' ? (
        <MadePreview key={track} {...props} />
      ) : (
        <Player
          src={apiUrl(`recordings/${recording.id}/media`)}
          label="Source"
          hasPicture={Boolean(recording.width)}
          apology={APOLOGY}
          mediaRef={playback.setMedia}
          onProblem={() => setFailed(true)}
        />
      )}
      {playback.media && (
        <Check label="Skip the cuts while playing" value={playback.isSkipping} onChange={playback.setSkipping} />
      )}
    </section>
  );
}
