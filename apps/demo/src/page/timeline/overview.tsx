import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { spokenTime } from '../format.js';
import { usePlayhead } from '../state/playback.js';
import { useProject } from '../state/project.js';
import type { Lane } from './lanes.js';
import type { View } from './view.js';
import { Waveform } from './waveform.js';

interface Props {
  lanes: readonly Lane[];
  view: View;
  zoom: number;
  onGo(seconds: number): void;
}

/** The whole recording, with the part in view framed. To a keyboard or a screen reader it is the playhead. */
export function Overview({ lanes, view, zoom, onGo }: Props): JSX.Element {
  const { playback, durationSeconds } = useProject();
  const { leftPixels, widthPixels } = view;
  const strip = useRef<HTMLDivElement>(null);
  const line = useRef<HTMLDivElement>(null);

  function show(seconds: number): void {
    line.current?.style.setProperty('left', `${(100 * seconds) / durationSeconds}%`);
    // A screen reader would otherwise talk over the recording.
    if (playback.shuttle) return;
    strip.current?.setAttribute('aria-valuenow', seconds.toFixed(2));
    strip.current?.setAttribute('aria-valuetext', spokenTime(seconds));
  }
  usePlayhead(playback, show, [durationSeconds, playback.shuttle]);

  function onPointer(event: PointerEvent): void {
    if (event.buttons !== 1) return;
    const element = event.currentTarget as Element;
    element.setPointerCapture(event.pointerId);
    onGo(((event.clientX - element.getBoundingClientRect().left) / widthPixels) * durationSeconds);
  }

  return (
    <div
      class="overview relative mb-1 h-6 cursor-pointer touch-pan-y bg-base-200"
      role="slider"
      aria-label="Playhead"
      aria-valuemin={0}
      aria-valuemax={durationSeconds}
      aria-valuenow={0}
      tabIndex={0}
      ref={strip}
      onPointerDown={onPointer}
      onPointerMove={onPointer}
    >
      <Waveform view={{ leftPixels: 0, widthPixels, pixelsPerSecond: widthPixels / durationSeconds }} lanes={lanes} />
      <div
        class="absolute h-full min-w-1.5 rounded border-2 border-primary"
        style={{ left: `${leftPixels / zoom}px`, width: `${100 / zoom}%` }}
      />
      <div class="absolute h-full w-0.5 bg-current" ref={line} />
    </div>
  );
}
