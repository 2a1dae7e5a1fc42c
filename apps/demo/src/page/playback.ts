import type { TimeSpan } from '@hushcut/timeline';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Pause } from './edits.js';
import { useKeys } from './keys.js';

/** Browsers round the position they seek to; landing just short of a pause's end must not seek again. */
const SEEK_SLACK_SECONDS = 0.01;
/** How much is played on each side of a cut. */
const AROUND_SECONDS = 1.5;

export interface Playback {
  /** Null while there is nothing that the browser can play. */
  media: HTMLVideoElement | null;
  setMedia(media: HTMLVideoElement | null): void;
  isSkipping: boolean;
  setSkipping(isSkipping: boolean): void;
  seek(seconds: number): void;
  playAcross(span: TimeSpan): void;
}

/** Plays the source as the result will be: jumps over the pauses, or hurries through them. Space plays and pauses. */
export function usePlayback(pauses: readonly Pause[] | undefined): Playback {
  const [media, setMedia] = useState<HTMLVideoElement | null>(null);
  const [isSkipping, setSkipping] = useState(true);
  const stopSeconds = useRef(Infinity);

  useEffect(() => {
    if (!media) return;
    let isHurrying = false;
    const setSpeed = (speed: number): void => {
      // At other times the rate is the user's.
      if (speed > 1 || isHurrying) media.playbackRate = speed;
      isHurrying = speed > 1;
    };
    // 'timeupdate' comes only four times a second, and animation frames stop in a hidden tab.
    const timer = setInterval(() => {
      const now = media.currentTime;
      if (now >= stopSeconds.current) media.pause();
      if (media.paused) stopSeconds.current = Infinity;
      if (media.paused || media.seeking) return;
      const pause = isSkipping
        ? pauses?.find(({ start, end }) => now >= start && now < end - SEEK_SLACK_SECONDS)
        : undefined;
      if (pause?.speed === 0) media.currentTime = pause.end;
      setSpeed(pause?.speed || 1);
    }, 15);
    return () => {
      clearInterval(timer);
      setSpeed(1);
    };
  }, [media, pauses, isSkipping]);

  // It rejects if it is paused before it has begun.
  const play = (): void => void media?.play().catch(() => {});
  useKeys({ ' ': () => (media?.paused ? play() : media?.pause()) });

  function seek(seconds: number): void {
    stopSeconds.current = Infinity;
    if (media) media.currentTime = Math.max(0, seconds);
  }

  function playAcross({ start, end }: TimeSpan): void {
    seek(start - AROUND_SECONDS);
    play();
    stopSeconds.current = end + AROUND_SECONDS;
  }
  return { media, setMedia, isSkipping, setSkipping, seek, playAcross };
}
