import type { Measurements } from '@hushcut/core/pure';
import { parse } from 'devalue';
import { useEffect, useState } from 'preact/hooks';
import { request } from './client.js';

/** What the server has measured. */
export interface Measured {
  measurements: Measurements;
  isVoice: boolean;
  /** dBFS, one for each 10 ms. */
  levels: Float32Array;
  frameSeconds: Float64Array;
}

export interface Wanted {
  track: string;
  isAuto: boolean;
  isVoice: boolean;
  /** Empty for the whole picture, and absent for no motion. */
  motionArea?: string;
}

async function fetchAll(recordingId: string, { track, isAuto, isVoice, motionArea }: Wanted): Promise<Measured> {
  const get = (path: string): Promise<Response> => request(`recordings/${recordingId}/${path}`);
  const motion = motionArea === undefined ? '' : `&motion=1${motionArea && `&area=${encodeURIComponent(motionArea)}`}`;
  const [measurements, frames] = await Promise.all([
    get(`measurements?track=${track}&voice=${Number(isVoice)}${motion}`),
    get('frames'),
  ]);
  const levels = await get(`levels?track=${track}&auto=${Number(isAuto && !isVoice)}`);
  return {
    measurements: parse(await measurements.text()),
    isVoice,
    levels: new Float32Array(await levels.arrayBuffer()),
    frameSeconds: new Float64Array(await frames.arrayBuffer()),
  };
}

/** While other measurements are on their way, the last ones stay, with `isCurrent` false. */
export function useMeasurements(
  recordingId: string,
  wanted: Wanted,
): { measured?: Measured; isCurrent: boolean; error?: string } {
  const query = JSON.stringify(wanted);
  const [state, setState] = useState<{ measured?: Measured; query?: string; error?: string }>({});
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
