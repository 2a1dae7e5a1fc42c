import { useEffect, useState } from 'preact/hooks';
import { request } from './client.js';

export interface Measurements {
  levels: Float32Array;
  frameSeconds: Float64Array;
}

/** Fetches what the server measured. While other levels are on their way, the last ones stay, with `isCurrent` false. */
export function useMeasurements(
  recordingId: string,
  track: string,
  isAuto: boolean,
): { measured?: Measurements; isCurrent: boolean; error?: string } {
  const query = `track=${track}&auto=${Number(isAuto)}`;
  const [state, setState] = useState<{ measured?: Measurements; query?: string; error?: string }>({});
  useEffect(() => {
    let isWanted = true;
    const read = async (path: string) => (await request(`recordings/${recordingId}/${path}`)).arrayBuffer();
    setState((last) => ({ ...last, error: undefined }));
    Promise.all([read(`levels?${query}`), read('frames')]).then(
      ([levels, frames]) => {
        const measured = { levels: new Float32Array(levels), frameSeconds: new Float64Array(frames) };
        if (isWanted) setState({ measured, query });
      },
      (cause: Error) => isWanted && setState((last) => ({ ...last, error: cause.message })),
    );
    return () => {
      isWanted = false;
    };
  }, [recordingId, query]);
  return { measured: state.measured, isCurrent: state.query === query, error: state.error };
}
