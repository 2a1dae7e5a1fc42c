import type { TimeSpan } from '@hushcut/timeline';
import { useEffect, useState } from 'preact/hooks';
import { request } from './client.js';

/** What the server has measured. */
export interface Measurements {
  /** dBFS, one for each 10 ms. */
  levels: Float32Array;
  frameSeconds: Float64Array;
  /** What the voice detector keeps, and the frames that change. Each is there only if it is to decide. */
  voice?: TimeSpan[];
  motion?: TimeSpan[];
}

export interface Wanted {
  track: string;
  isAuto: boolean;
  isVoice: boolean;
  /** Empty for the whole picture, and absent for no motion. */
  motionArea?: string;
}

async function fetchAll(recordingId: string, { track, isAuto, isVoice, motionArea }: Wanted): Promise<Measurements> {
  const get = (path: string): Promise<Response> => request(`recordings/${recordingId}/${path}`);
  const [levels, frames, voice, motion] = await Promise.all([
    get(`levels?track=${track}&auto=${Number(isAuto && !isVoice)}`),
    get('frames'),
    isVoice ? get(`voice?track=${track}`) : undefined,
    motionArea === undefined ? undefined : get(`motion${motionArea && `?area=${encodeURIComponent(motionArea)}`}`),
  ]);
  return {
    levels: new Float32Array(await levels.arrayBuffer()),
    frameSeconds: new Float64Array(await frames.arrayBuffer()),
    voice: await voice?.json(),
    motion: await motion?.json(),
  };
}

/** While other measurements are on their way, the last ones stay, with `isCurrent` false. */
export function useMeasurements(
  recordingId: string,
  wanted: Wanted,
): { measured?: Measurements; isCurrent: boolean; error?: string } {
  const query = JSON.stringify(wanted);
  const [state, setState] = useState<{ measured?: Measurements; query?: string; error?: string }>({});
  useEffect(() => {
    let isWanted = true;
    setState((last) => ({ ...last, error: undefined }));
    fetchAll(recordingId, wanted).then(
      (measured) => isWanted && setState({ measured, query }),
      (cause: Error) => isWanted && setState((last) => ({ ...last, error: cause.message })),
    );
    return () => {
      isWanted = false;
    };
  }, [recordingId, query]);
  return { measured: state.measured, isCurrent: state.query === query, error: state.error };
}
