import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { Playback } from '../state/playback.js';

interface Props {
  src: string;
  label: string;
  hasPicture: boolean;
  /** Shown in place of the player when the browser lacks the codec. */
  apology: string;
  /** With this the page drives it. Without, it has the browser's controls. */
  playback?: Playback;
  onClick?(): void;
  /** The browser lacks a codec, or all of them. */
  onProblem?(): void;
}

export function Player({ src, label, hasPicture, apology, playback, onClick, onProblem }: Props): JSX.Element {
  const [problem, setProblem] = useState<'picture' | 'all'>();
  useLayoutEffect(() => problem && onProblem?.(), [problem]);
  if (problem === 'all') return <p class="note">{apology}</p>;
  return (
    <>
      {problem && <p class="note">This browser can play the sound of this file, but cannot show its picture.</p>}
      {/* biome-ignore lint/a11y/useMediaCaption: the user's own recording comes with no captions */}
      <video
        controls={!playback}
        playsInline
        src={src}
        aria-label={label}
        class={hasPicture && !problem ? 'size-full rounded-field bg-black' : playback ? 'hidden' : 'h-14 w-full'}
        ref={playback?.setMedia}
        onClick={onClick}
        onError={() => setProblem('all')}
        onLoadedMetadata={(event) => hasPicture && !event.currentTarget.videoWidth && setProblem('picture')}
      />
    </>
  );
}
