import type { AudioStream } from '@hushcut/nut';
import type { AudioCodec, AudioFrame } from './codec.js';

// Fields are those of ISO/IEC 14496-3.
const FRAME_SAMPLES = 1024;
const AAC_LC = 2;
/** By sampling_frequency_index. */
const SAMPLE_RATES = [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350];

/** A raw_data_block whose channels have no bands (max_sfb is 0). */
function silentBlock(channels: number): Buffer {
  // global_gain; ics_info for one long window; no pulses, TNS or gain control.
  const channel = `10000000${'0'.repeat(11)}000`;
  // id_syn_ele and element_instance_tag, and for a pair common_window.
  const element = channels === 1 ? `0000000${channel}` : `00100000${channel}${channel}`;
  const bytes = `${element}111`.match(/.{1,8}/g) ?? [];
  return Buffer.from(bytes.map((bits) => Number.parseInt(bits.padEnd(8, '0'), 2)));
}

/** AAC-LC, bare or in ADTS. It comes out bare, which every muxer takes. */
export function aacCodec({ sampleRate, channels, extradata }: AudioStream): AudioCodec {
  const rateIndex = SAMPLE_RATES.indexOf(sampleRate);
  const audioSpecificConfig = Buffer.alloc(2);
  audioSpecificConfig.writeUInt16BE((AAC_LC << 11) | ((rateIndex & 15) << 7) | (channels << 3));
  const silence = { data: silentBlock(channels), samples: FRAME_SAMPLES };

  function readAdts(packet: Buffer): AudioFrame | undefined {
    if (packet.length < 10) return undefined;
    const fixed = packet.readUInt32BE(0);
    const isSameFormat =
      ((fixed >> 14) & 3) === AAC_LC - 1 && ((fixed >> 10) & 15) === rateIndex && ((fixed >> 6) & 7) === channels;
    const frameLength = (packet.readUIntBE(3, 3) >> 5) & 0x1fff;
    const hasMoreBlocks = (packet.readUInt8(6) & 3) > 0;
    const headerBytes = fixed & 0x10000 ? 7 : 9;
    if (!isSameFormat || hasMoreBlocks || frameLength > packet.length || frameLength <= headerBytes) return undefined;
    return { data: packet.subarray(headerBytes, frameLength), samples: FRAME_SAMPLES };
  }

  return {
    preRollSamples: FRAME_SAMPLES,
    read(packet) {
      if (packet.length < 2) return undefined;
      if (packet[0] === 0xff && packet.readUInt8(1) >= 0xf0) return readAdts(packet);
      return extradata?.length ? { data: packet, samples: FRAME_SAMPLES } : undefined;
    },
    silence: () => silence,
    extradata: () => (extradata?.length ? extradata : audioSpecificConfig),
  };
}
