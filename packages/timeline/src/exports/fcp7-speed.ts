import type { Clip } from './clips.js';
import type { XmlElement } from './xml.js';

const parameter = (id: string, content: XmlElement): XmlElement => ({ parameterid: id, name: id, ...content });

/** The filter that plays a clip at a constant speed. Its graph leads from retimed frames to the source's. */
export function timeRemap(clip: Clip, mediatype: string): XmlElement {
  const { speed, retimedInFrame, retimedFrameCount, lengthFrames } = clip;
  const points = {
    speedkfstart: 0,
    speedkfin: retimedInFrame,
    speedkfout: retimedInFrame + lengthFrames,
    speedkfend: retimedFrameCount,
  };
  const keyframe = Object.entries(points).map(([role, when]) => ({
    when,
    value: Math.round(when * speed),
    speedvirtualkf: 'TRUE',
    [role]: 'TRUE',
  }));
  return {
    effect: {
      name: 'Time Remap',
      effectid: 'timeremap',
      effectcategory: 'motion',
      effecttype: 'motion',
      mediatype,
      parameter: [
        parameter('variablespeed', { value: 0 }),
        parameter('speed', { value: Number((speed * 100).toFixed(4)) }),
        parameter('reverse', { value: 'FALSE' }),
        parameter('frameblending', { value: 'FALSE' }),
        parameter('graphdict', { keyframe, interpolation: { name: 'FCPCurve' } }),
      ],
    },
  };
}
