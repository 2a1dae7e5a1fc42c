// Released, so they keep working. Declared anew, because the bundler drops a comment on a re-export.
import * as internal from './internal.js';

/** @deprecated Meant for hushcut's own packages. */
export const av1SequenceHeader: typeof internal.av1SequenceHeader = internal.av1SequenceHeader;
/** @deprecated Meant for hushcut's own packages. */
export const canCutPackets: typeof internal.canCutPackets = internal.canCutPackets;
/** @deprecated Meant for hushcut's own packages. */
export const FramePicker: typeof internal.FramePicker = internal.FramePicker;
/** @deprecated Meant for hushcut's own packages. */
export const hevcCodingTools: typeof internal.hevcCodingTools = internal.hevcCodingTools;
/** @deprecated Meant for hushcut's own packages. */
export const hevcHeaderSuffices: typeof internal.hevcHeaderSuffices = internal.hevcHeaderSuffices;
/** @deprecated Meant for hushcut's own packages. */
export const MAX_HELD_BYTES: typeof internal.MAX_HELD_BYTES = internal.MAX_HELD_BYTES;
/** @deprecated Meant for hushcut's own packages. */
export const MAX_SOUND_LEAD_SECONDS: typeof internal.MAX_SOUND_LEAD_SECONDS = internal.MAX_SOUND_LEAD_SECONDS;
/** @deprecated Meant for hushcut's own packages. */
export const outputTimeBase: typeof internal.outputTimeBase = internal.outputTimeBase;
/** @deprecated Meant for hushcut's own packages. */
export const pcmLayout: typeof internal.pcmLayout = internal.pcmLayout;
/** @deprecated Meant for hushcut's own packages. */
export const seamMisfit: typeof internal.seamMisfit = internal.seamMisfit;
/** @deprecated Meant for hushcut's own packages. */
export const toS16le: typeof internal.toS16le = internal.toS16le;
/** @deprecated Meant for hushcut's own packages. */
export type FramePicker = internal.FramePicker;
/** @deprecated Meant for hushcut's own packages. */
export type HevcCodingTools = internal.HevcCodingTools;
