import { removeOnRoute } from './routes.js';

/** `removeOnRoute`, resolving to the warnings that the recording gave rise to. Sound alone takes the `audio` route. */
export async function warningsOnRoute(route, options) {
  const warnings = [];
  await removeOnRoute(route, {
    ...options,
    onMessage: ({ level, text }) => level === 'warning' && !text.includes('bundled ffmpeg') && warnings.push(text),
  });
  return warnings;
}
