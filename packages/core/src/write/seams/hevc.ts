import type { HevcCodingTools } from '@hushcut/cut/internal';
import { isFullRange } from '@hushcut/ffmpeg/internal';
import { type QuantiserScale, seamQuantiser } from './quantiser.js';
import type { SeamRecipe, SeamSource } from './recipe.js';

/**
 * By the reorder depth that they make x265 declare. ffmpeg takes a stream's depth from its first frames, which may be
 * a seam's, and works out every decode timestamp from it.
 */
const REORDERING = ['bframes=0', 'bframes=3:b-pyramid=0', 'bframes=3:b-pyramid=1'];
const CHROMA_LOCATIONS = ['left', 'center', 'topleft', 'top', 'bottomleft', 'bottom'];
const FORMATS = { Main: /^yuvj?420p$/, 'Main 10': /^yuv420p10le$/ };
const QP: QuantiserScale = { fine: 18, margin: 3, perHalving: 4, starved: 36 };

const minBlockSide = (tools: HevcCodingTools): number => 8 << tools.log2_min_luma_coding_block_size_minus3;
const treeBlockSide = (tools: HevcCodingTools): number =>
  minBlockSide(tools) << tools.log2_diff_max_min_luma_coding_block_size;

function x265({ quality }: SeamSource, parameters: readonly (string | undefined)[]): ReturnType<SeamRecipe['options']> {
  const common = ['log-level=error', 'info=0', 'open-gop=0', 'ipratio=1', 'pbratio=1', 'psy-rd=0', 'max-merge=1'];
  const all = [...common, `qp=${seamQuantiser(QP, quality)}`, ...parameters];
  return { c: 'libx265', preset: 'ultrafast', 'x265-params': all.join(':') };
}

function toolParameters(tools: HevcCodingTools): string[] {
  const transformLog2 =
    tools.log2_min_luma_transform_block_size_minus2 + tools.log2_diff_max_min_luma_transform_block_size;
  return Object.entries({
    ctu: treeBlockSide(tools),
    'min-cu-size': minBlockSide(tools),
    'max-tu-size': 4 << transformLog2,
    'tu-inter-depth': tools.max_transform_hierarchy_depth_inter + 1,
    'tu-intra-depth': tools.max_transform_hierarchy_depth_intra + 1,
    // x265 has asymmetric partitions only beside rectangular ones.
    rect: tools.amp_enabled_flag,
    amp: tools.amp_enabled_flag,
    'strong-intra-smoothing': tools.strong_intra_smoothing_enabled_flag,
  }).map(([name, value]) => `${name}=${Number(value)}`);
}

/** An IDR picture, then P pictures that each need only the one before, and no tool that a source may have ruled out. */
const PLAIN_CHAIN = 'keyint=-1:scenecut=0:bframes=0:ref=1:sao=0:temporal-mvp=0:log2-max-poc-lsb=16';

/** The SPS may allow transform trees that the fastest preset would never search. This keeps the search shallow. */
const SHALLOW_SEARCH = 'limit-tu=4';

/** ffmpeg undoes this part of `zerolatency`, so that on four cores or more x265 would hold frames back. */
const NO_DELAY = 'frame-threads=1';

const UNDER_SOURCE_SPS: SeamRecipe = {
  style: { sharesHeader: true, sharesEncoder: true },
  formats: FORMATS,
  obstacle: (_stream, { tools }) => (tools ? undefined : "the source's SPS is not understood"),
  options(_stream, source) {
    const { tools } = source;
    return {
      tune: 'zerolatency',
      'forced-idr': 1,
      ...x265(source, [PLAIN_CHAIN, SHALLOW_SEARCH, NO_DELAY, ...(tools ? toolParameters(tools) : [])]),
    };
  },
};

const UNDER_OWN_SPS: SeamRecipe = {
  formats: FORMATS,
  obstacle: ({ reorderDepth = 0 }) =>
    REORDERING[reorderDepth] ? undefined : `seams cannot match a reorder depth of ${reorderDepth}`,
  options(stream, source) {
    const { reorderDepth = 0, width = 0, height = 0 } = stream;
    const chromaLocation = CHROMA_LOCATIONS.indexOf(stream.chromaLocation ?? '');
    const side = source.tools ? treeBlockSide(source.tools) : Infinity;
    return x265(source, [
      ...[REORDERING[reorderDepth], 'rc-lookahead=4'],
      // libde265 takes a picture's number of block rows from the next picture's SPS, so the two must agree.
      // Cut or not, its 1.0.11 differs from ffmpeg with SAO in blocks of 16, and in open GOPs that repeat the SPS.
      ...(side <= Math.min(width, height) ? [`ctu=${side}`] : []),
      ...(isFullRange(stream) ? ['range=full'] : []),
      ...(chromaLocation > 0 ? [`chromaloc=${chromaLocation}`] : []),
    ]);
  },
};

export const HEVC_SEAMS: readonly SeamRecipe[] = [UNDER_SOURCE_SPS, UNDER_OWN_SPS];
