import type { ComponentProps, JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';

interface Props extends ComponentProps<'video'> {
  hasPicture: boolean;
  /** Shown in place of the player when the browser lacks the codec. */
  apology: string;
  /** The browser lacks a codec, or all of them. */
  onProblem?(): void;
}

export function Player({ hasPicture, apology, onProblem, ...video }: Props): JSX.Element {
  const [problem, setProblem] = useState<'picture' | 'sound' | 'all'>();
  useLayoutEffect(() => problem && onProblem?.(), [problem]);
  if (problem === 'all') return <p class="note">{apology}</p>;
  const soundOnly = video.controls ? 'h-14 w-full' : 'hidden';
  function check({ videoWidth, mozHasAudio }: HTMLVideoElement & { mozHasAudio?: boolean }): void {
    if (hasPicture && !videoWidth) setProblem('picture');
    else if (mozHasAudio === false && !video.muted) setProblem('sound');
  }
  return (
    <>
      {problem && <p class="note">This browser cannot play the {problem} of this file.</p>}
      <video
        {...video}
        playsInline
        class={hasPicture && problem !== 'picture' ? 'size-full rounded-field bg-black' : soundOnly}
        onError={() => setProblem('all')}
        onLoadedMetadata={(event) => check(event.currentTarget)}
      />
    </>
  );
}
