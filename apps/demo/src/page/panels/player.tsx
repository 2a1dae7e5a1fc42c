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
  const [problem, setProblem] = useState<'picture' | 'all'>();
  useLayoutEffect(() => problem && onProblem?.(), [problem]);
  if (problem === 'all') return <p class="note">{apology}</p>;
  const soundOnly = video.controls ? 'h-14 w-full' : 'hidden';
  return (
    <>
      {problem && <p class="note">This browser can play the sound of this file, but cannot show its picture.</p>}
      <video
        {...video}
        playsInline
        class={hasPicture && !problem ? 'size-full rounded-field bg-black' : soundOnly}
        onError={() => setProblem('all')}
        onLoadedMetadata={(event) => hasPicture && !event.currentTarget.videoWidth && setProblem('picture')}
      />
    </>
  );
}
