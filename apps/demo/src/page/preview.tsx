import type { TimeSpan } from '@hushcut/timeline';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Recording } from '../api.js';
import { Player } from './player.js';

/** Browsers round the position they seek to; landing just short of a pause's end must not seek again. */
const SEEK_SLACK_SECONDS = 0.01;

interface Props {
  recording: Recording;
  pauses: TimeSpan[];
  media: HTMLVideoElement | null;
  onMedia(media: HTMLVideoElement | null): void;
}

/** Plays the source and jumps over the pauses. */
export function Preview({ recording, pauses, media, onMedia }: Props): JSX.Element {
  const [isSkipping, setSkipping] = useState(true);
  useEffect(() => {
    if (!media || !isSkipping) return;
    // 'timeupdate' comes only four times a second, and animation frames stop in a hidden tab.
    const timer = setInterval(() => {
      if (media.paused || media.seeking) return;
      const now = media.currentTime;
      const pause = pauses.find(({ start, end }) => now >= start && now < end - SEEK_SLACK_SECONDS);
      if (pause) media.currentTime = pause.end;
    }, 15);
    return () => clearInterval(timer);
  }, [media, pauses, isSkipping]);

  return (
    <section class="card preview" aria-label="Preview">
      <Player
        src={`/api/recordings/${recording.id}/media`}
        label="Source"
        hasPicture={Boolean(recording.width)}
        apology="This browser cannot play this recording. You can still adjust the cuts, render and export."
        mediaRef={onMedia}
      />
      {media && (
        <label class="check">
          <input type="checkbox" checked={isSkipping} onChange={(event) => setSkipping(event.currentTarget.checked)} />
          Skip the cuts while playing
        </label>
      )}
    </section>
  );
}
