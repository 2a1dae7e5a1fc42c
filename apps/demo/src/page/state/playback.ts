import type { TimeSpan } from '@hushcut/timeline';
import { useCallback, useEffect, useRef, useState } from 'preact/hooks';
import { useListener, useTask } from '../tasks.js';
import type { Pause } from './edits.js';
import { readStored, useStored, writeStored } from './stored.js';

/** Browsers round the position they seek to; landing just short of a pause's end must not seek again. */
export const SEEK_SLACK_SECONDS = 0.004;
/** Rounded down, a frame's own start would show the frame before. */
const INTO_FRAME_SECONDS = 0.0001;
/** How much is played on each side of a cut. */
export const AROUND_SECONDS = 1.5;
const TICK_MILLISECONDS = 15;
const HANDS_OFF_MILLISECONDS = 3000;
const MAX_SHUTTLE = 8;
/** The most that browsers play. */
const MAX_RATE = 16;

export type Playback = ReturnType<typeof usePlayback>;

/** Plays the source as the result will be: jumps over the pauses, or hurries through them. */
export function usePlayback(fingerprint: string, pauses: readonly Pause[], durationSeconds: number) {
  const key = `playhead:${fingerprint}`;
  const [media, setElement] = useState<HTMLVideoElement | null>(null);
  const [{ isSkipping, speed }, choose] = useStored('sessionStorage', 'playback', { isSkipping: true, speed: 1 });
  // 0 when stopped, 1 when playing, more when hurried on, and negative backwards.
  const [shuttle, setShuttle] = useState(0);
  // With nothing that the browser can play, the playhead still moves by hand.
  const [head] = useState({ media, seconds: readStored<number>('sessionStorage', key) ?? 0, stopSeconds: Infinity });
  /** What was last played across, until the playhead is moved in any other way. */
  const heard = useRef<TimeSpan & { isUncut: boolean }>(undefined);
  const now = (): number => head.media?.currentTime ?? head.seconds;
  // It has the event 'move' when the playhead does.
  const [playhead] = useState(() => new EventTarget());
  const tell = (): unknown => playhead.dispatchEvent(new Event('move'));

  const setMedia = useCallback((next: HTMLVideoElement | null): void => {
    head.seconds = now();
    head.media = next;
    setElement(next);
    setShuttle(0);
    if (!next) return;
    next.currentTime = head.seconds;
    next.onseeking = tell;
    next.onplay = () => setShuttle((last) => Math.max(1, last));
    next.onpause = () => next.paused && setShuttle((last) => Math.min(0, last));
  }, []);

  useListener('pagehide', () => writeStored('sessionStorage', key, now()));

  useEffect(() => {
    if (!media || shuttle === 0) return;
    const rate = speed * Math.abs(shuttle);
    const pauseAt = (seconds: number): Pause | undefined =>
      isSkipping && !heard.current?.isUncut
        ? pauses.find(({ start, end }) => seconds >= start && seconds < end - SEEK_SLACK_SECONDS)
        : undefined;
    const forwards = (): void => {
      if (media.currentTime >= head.stopSeconds) stop();
      const pause = pauseAt(media.currentTime);
      if (pause?.speed === 0) media.currentTime = pause.end + INTO_FRAME_SECONDS;
      const wanted = Math.min(MAX_RATE, rate * (pause?.speed || 1));
      if (media.playbackRate !== wanted) media.playbackRate = wanted;
    };
    // No browser plays backwards, so this seeks as often as it can.
    let lastMilliseconds = performance.now();
    const backwards = (): void => {
      const seconds = media.currentTime - (rate * (performance.now() - lastMilliseconds)) / 1000;
      const pause = pauseAt(seconds);
      lastMilliseconds = performance.now();
      seek(pause?.speed === 0 ? pause.start - SEEK_SLACK_SECONDS : seconds);
      if (media.currentTime < SEEK_SLACK_SECONDS) stop();
    };
    // 'timeupdate' comes only four times a second, and animation frames stop in a hidden tab.
    const timer = setInterval(() => media.seeking || (shuttle > 0 ? forwards : backwards)(), TICK_MILLISECONDS);
    let frame = requestAnimationFrame(function follow() {
      frame = requestAnimationFrame(follow);
      tell();
    });
    return () => {
      clearInterval(timer);
      cancelAnimationFrame(frame);
    };
  }, [media, pauses, isSkipping, speed, shuttle]);

  function seek(seconds: number): void {
    heard.current = undefined;
    head.stopSeconds = Infinity;
    head.seconds = Math.max(0, Math.min(durationSeconds, seconds + INTO_FRAME_SECONDS));
    if (media) media.currentTime = head.seconds;
    tell();
  }

  function run(next: number): void {
    head.stopSeconds = Infinity;
    if (next) heard.current = undefined;
    if (!media) return;
    setShuttle(next);
    // It rejects if it is paused before it has begun.
    if (next > 0) media.play().catch(() => {});
    else media.pause();
  }
  const stop = (): void => run(0);
  /** Plays in a direction, or twice as fast if it already does. */
  const push = (direction: 1 | -1): void =>
    run(direction * Math.max(1, Math.min(MAX_SHUTTLE, 2 * direction * shuttle)));

  function playAcross({ start, end }: TimeSpan, isUncut = false): void {
    seek(start - AROUND_SECONDS);
    run(1);
    head.stopSeconds = end + AROUND_SECONDS;
    heard.current = { start, end, isUncut };
  }
  return { media, setMedia, isSkipping, speed, choose, shuttle, now, heard, playhead, seek, push, stop, playAcross };
}

/** Calls `show` whenever the playhead has moved, or one of `inputs` has changed. It draws without rendering anew. */
export function usePlayhead({ now, playhead }: Playback, show: (seconds: number) => void, inputs: unknown[]): void {
  useTask((signal) => {
    show(now());
    playhead.addEventListener('move', () => show(now()), { signal });
  }, inputs);
}

/** While it plays, a view that the user has just moved does not follow the playhead. */
export function useHandsOff({ shuttle }: Playback): { touch(): void; mayFollow(): boolean } {
  const state = useRef({ shuttle, touchedAt: -Infinity }).current;
  state.shuttle = shuttle;
  return {
    touch() {
      state.touchedAt = performance.now();
    },
    mayFollow: () => state.shuttle === 0 || performance.now() - state.touchedAt > HANDS_OFF_MILLISECONDS,
  };
}
