import { range } from 'es-toolkit';
import type { RefObject } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

const MAX_PIXELS_PER_SECOND = 300;

/** The part of the timeline that is on screen. */
export interface View {
  leftPixels: number;
  widthPixels: number;
  pixelsPerSecond: number;
}

/** Follows the size and the position of an element that scrolls sideways. A `zoom` of 1 shows the whole recording. */
export function useView(scroller: RefObject<HTMLElement | null>, durationSeconds: number) {
  const [{ leftPixels, widthPixels }, setBox] = useState({ leftPixels: 0, widthPixels: 1 });
  const [zoom, setZoom] = useState(1);
  const zoomedLeftPixels = useRef(0);
  const maxZoom = Math.max(1, (MAX_PIXELS_PER_SECOND * durationSeconds) / widthPixels);

  useLayoutEffect(() => {
    const element = scroller.current as HTMLElement;
    const measure = (): void => setBox({ leftPixels: element.scrollLeft, widthPixels: element.clientWidth || 1 });
    element.scrollLeft = zoomedLeftPixels.current;
    element.onscroll = measure;
    measure();
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    return () => observer.disconnect();
  }, [zoom]);

  const pixelsPerSecond = (widthPixels * zoom) / durationSeconds;
  /** Zooms, and puts a time this many pixels from the view's left edge. */
  function zoomTo(wanted: number, seconds = 0, atPixels = widthPixels / 2): void {
    const next = Math.max(1, Math.min(maxZoom, wanted));
    zoomedLeftPixels.current = (seconds * pixelsPerSecond * next) / zoom - atPixels;
    setZoom(next);
  }
  return { view: { leftPixels, widthPixels, pixelsPerSecond }, zoom, maxZoom, zoomTo };
}

/** Of tiles that are laid from the start of the timeline, the numbers of those in view. */
export const tilesIn = ({ leftPixels, widthPixels }: View, tilePixels: number): number[] =>
  range(Math.floor(leftPixels / tilePixels), Math.ceil((leftPixels + widthPixels) / tilePixels));
