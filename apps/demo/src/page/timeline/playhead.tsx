import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';

/** A line at the player's position. When that moves out of view, the timeline turns a page. */
export function Playhead({
  media,
  durationSeconds,
}: {
  media: HTMLVideoElement;
  durationSeconds: number;
}): JSX.Element {
  const line = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const element = line.current as HTMLElement;
    const scroller = element.closest('.scroller') as HTMLElement;
    let shownSeconds = 0;
    let frame = requestAnimationFrame(function follow() {
      frame = requestAnimationFrame(follow);
      if (media.currentTime === shownSeconds) return;
      shownSeconds = media.currentTime;
      element.style.left = `${(100 * shownSeconds) / durationSeconds}%`;
      const x = element.offsetLeft - scroller.scrollLeft;
      if (x < 0 || x > scroller.clientWidth) scroller.scrollLeft = element.offsetLeft - 40;
    });
    return () => cancelAnimationFrame(frame);
  }, [media, durationSeconds]);
  return <div class="playhead" ref={line} />;
}
