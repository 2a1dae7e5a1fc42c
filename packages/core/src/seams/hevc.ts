import { isFullRange } from '../plan/picture.js';
import { cannotMatch, type SeamRecipe } from './recipe.js';

/**
 * By the reorder depth that they make x265 declare. ffmpeg takes a stream's depth from its first frames, which may be
 * a seam's, and works out every decode timestamp from it.
 */
const REORDERING = ['bframes=0', 'bframes=3:b-pyramid=0', 'bframes=3:b-pyramid=1'];
const CHROMA_LOCATIONS = ['left', 'center', 'topleft', 'top', 'bottomleft', 'bottom'];
const FORMATS: ReadonlyMap<string | undefined, RegExp> = new Map([
  ['Main', /^yuvj?420p$/],
  ['Main 10', /^yuv420p10le$/],
]);

export const HEVC_SEAMS: SeamRecipe = {
  obstacle(stream) {
    const { profile, pixelFormat = '', codecTag = '', reorderDepth = 0 } = stream;
    if (stream.hasDolbyVision || codecTag.startsWith('dv')) return 'seams cannot carry Dolby Vision';
    if (!FORMATS.get(profile)?.test(pixelFormat)) return cannotMatch(stream);
    if (reorderDepth >= REORDERING.length) return `seams cannot match a reorder depth of ${reorderDepth}`;
    return undefined;
  },
  // Older versions of ffmpeg would squeeze the range of `yuvj420p` on its way to x265.
  pixelFormat: ({ pixelFormat }) => pixelFormat?.replace('yuvj', 'yuv'),
  options(stream) {
    const { reorderDepth = 0 } = stream;
    const chromaLocation = CHROMA_LOCATIONS.indexOf(stream.chromaLocation ?? '');
    const parameters = [
      ...['log-level=error', 'info=0', 'open-gop=0', REORDERING[reorderDepth], 'rc-lookahead=4'],
      ...['qp=18', 'ipratio=1', 'pbratio=1'],
      ...(isFullRange(stream) ? ['range=full'] : []),
      ...(chromaLocation > 0 ? [`chromaloc=${chromaLocation}`] : []),
    ];
    return { c: 'libx265', preset: 'ultrafast', 'x265-params': parameters.join(':') };
  },
};
