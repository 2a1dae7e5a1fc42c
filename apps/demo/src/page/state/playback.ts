import { type CutList, TimeMap, type TimeSpan, toFlicks, toSeconds } from '@hushcut/timeline';
import { clamp, pick, range } from 'es-toolkit';
import { useRef, useState } from 'preact/hooks';
import { isMix, type Recording, type SoundRequest } from '../../api.js';
import { useListener, useTask } from '../tasks.js';
import { playSound } from './sound.js';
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
/** A picture that is nearer to the sound than the first is left alone. Up to the second it catches up, and then it jumps. */
const LAG_SECONDS = { least: 0.04, most: 1 };
const USUAL = { isSkipping: true, isOriginal: false, speed: 1 };

export type Playback = ReturnType<typeof usePlayback>;

function sourceSeconds({ segments }: TimeMap, playedSeconds: number): number | undefined {
  const flicks = toFlicks(playedSeconds);
  const segment = segments.find(({ outputEndFlicks }) => flicks < outputEndFlicks);
  return segment && toSeconds(segment.startFlicks + Math.max(0, flicks - segment.outputStartFlicks) * segment.speed);
}

/** Keeps the picture with the sound, which does not wait for it at a cut. */
function follow(media: HTMLVideoElement, map: TimeMap, playedSeconds: number, rate: number): void {
  const flicks = toFlicks(media.currentTime);
  const { startFlicks = 0, speed = 1 } = map.segments.find(({ endFlicks }) => flicks < endFlicks) ?? {};
  const lag = (playedSeconds - toSeconds(map.toOutputFlicks(flicks))) / rate;
  const pace = Math.abs(lag) < LAG_SECONDS.least ? 1 : clamp(1 + 3 * lag, 0.25, 2);
  const wanted = playedSeconds > 0 ? Math.min(MAX_RATE, rate * speed * pace) : 0;
  if (Math.abs(lag) > LAG_SECONDS.most) media.currentTime = sourceSeconds(map, playedSeconds) ?? 0;
  else if (toSeconds(startFlicks - flicks) > SEEK_SLACK_SECONDS)
    media.currentTime = toSeconds(startFlicks) + INTO_FRAME_SECONDS;
  else if (media.playbackRate !== wanted) media.playbackRate = wanted;
}

/** Plays the result: its sound as the server makes it, which moves the playhead, and the source's picture beside that. */
export function usePlayback(
  recording: Recording,
  durationSeconds: number,
  result: Omit<SoundRequest, 'play' | 'rate'>,
) {
  const key = `playhead:${recording.fingerprint}`;
  const [media, setMedia] = useState<HTMLVideoElement | null>(null);
  const [{ isSkipping, isOriginal, speed }, choose] = useStored('sessionStorage', 'playback', USUAL);
  // The shuttle is 0 when stopped, 1 when playing, more when hurried on, and negative backwards. Each new take starts anew.
  const [take, setTake] = useState<{ shuttle: number; stopSeconds?: number; error?: string }>({ shuttle: 0 });
  const { shuttle, stopSeconds = durationSeconds, error } = take;
  const { cutList } = result;
  const [head] = useState({ seconds: readStored<number>('sessionStorage', key) ?? 0 });
  /** What was last played across, until the playhead is moved in any other way. */
  const heard = useRef<TimeSpan & { isUncut: boolean }>(undefined);
  const now = (): number => head.seconds;
  // It has the event 'move' when the playhead does.
  const [playhead] = useState(() => new EventTarget());
  const canPlay = !isMix(recording) || cutList !== undefined;
  const changes = isOriginal ? { keepBleed: true } : pick(result, ['denoise', 'even', 'keepBleed', 'loudnessLufs']);
  const sound = { ...changes, ...pick(result, ['speed', 'audioTracks', 'extension']) };
  const rate = speed * Math.abs(shuttle);
  const pace = rate * (result.speed ?? 1);

  useListener('pagehide', () => writeStored('sessionStorage', key, now()));

  function within(from: number, to: number): CutList {
    const spans = (isSkipping && !heard.current?.isUncut && cutList?.keep) || [{ start: from, end: to }];
    const keep = spans.map((span) => ({ ...span, start: Math.max(from, span.start), end: Math.min(to, span.end) }));
    return { version: 1, keep: keep.filter(({ start, end }) => end - start > SEEK_SLACK_SECONDS) };
  }

  function show(seconds: number): void {
    head.seconds = clamp(seconds + INTO_FRAME_SECONDS, 0, durationSeconds);
    if (media) media.currentTime = head.seconds;
    playhead.dispatchEvent(new Event('move'));
  }

  function stopAt(seconds: number): void {
    show(seconds);
    stop();
  }

  /** Gives what to do at each tick. */
  function forwards(signal: AbortSignal): () => void {
    const play = within(now(), stopSeconds);
    const map = TimeMap.fromCutList(play);
    const fail = ({ message }: Error): unknown => signal.aborted || setTake({ shuttle: 0, error: message });
    const request = { ...sound, cutList, play, rate };
    const played = playSound(recording.id, request, toSeconds(map.outputFlicks) / pace, signal, fail);
    // It rejects if it is paused before it has begun.
    media?.play().catch(() => {});
    return () => {
      const seconds = sourceSeconds(map, played() * pace);
      if (seconds === undefined) return stopAt(stopSeconds);
      head.seconds = seconds;
      if (media && !media.seeking && !media.ended) follow(media, map, played() * pace, pace);
    };
  }

  /** No browser plays backwards, so this seeks as often as it can. */
  function backwards(): () => void {
    const map = TimeMap.fromCutList(within(0, now()));
    const startMilliseconds = performance.now();
    return () => {
      const left = toSeconds(map.outputFlicks) - (pace * (performance.now() - startMilliseconds)) / 1000;
      if (left <= 0) stopAt(0);
      else if (!media?.seeking) show(sourceSeconds(map, left) ?? now());
    };
  }

  useTask(
    (signal) => {
      if (shuttle <= 0) media?.pause();
      if (media && Math.abs(media.currentTime - now()) > SEEK_SLACK_SECONDS) media.currentTime = now();
      if (shuttle === 0) return;
      // 'timeupdate' comes only four times a second, and animation frames stop in a hidden tab.
      const timer = setInterval(shuttle > 0 ? forwards(signal) : backwards(), TICK_MILLISECONDS);
      signal.addEventListener('abort', () => clearInterval(timer));
      requestAnimationFrame(function draw() {
        if (!signal.aborted) requestAnimationFrame(draw);
        playhead.dispatchEvent(new Event('move'));
      });
    },
    [media, cutList, isSkipping, speed, take, JSON.stringify(sound)],
  );

  function seek(seconds: number): void {
    heard.current = undefined;
    show(seconds);
    setTake((last) => (last.shuttle ? { shuttle: last.shuttle } : last));
  }

  const stop = (): void => setTake({ shuttle: 0 });

  /** Plays in a direction, or twice as fast if it already does. */
  function push(direction: 1 | -1): void {
    heard.current = undefined;
    if (direction > 0 && now() >= durationSeconds) show(0);
    if (canPlay) setTake({ shuttle: direction * clamp(2 * direction * shuttle, 1, MAX_SHUTTLE) });
  }

  function playAcross({ start, end }: TimeSpan, isUncut = false): void {
    heard.current = { start, end, isUncut };
    show(start - AROUND_SECONDS);
    if (canPlay) setTake({ shuttle: 1, stopSeconds: Math.min(durationSeconds, end + AROUND_SECONDS) });
  }

  /** Where the playhead is, and will be after each of the next seconds. */
  function upcoming(count: number): number[] {
    const map = TimeMap.fromCutList(within(now(), durationSeconds));
    return [now(), ...range(count).flatMap((seconds) => sourceSeconds(map, seconds) ?? [])];
  }
  const state = { isSkipping, isOriginal, speed, shuttle, canPlay, error };
  return { ...state, setMedia, choose, now, heard, upcoming, playhead, seek, push, stop, playAcross };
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
