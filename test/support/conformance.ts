// Checks a stream's headers against H.264 and HEVC. They are read by ffmpeg, and nothing here shares code with hushcut.
import { expect } from 'vitest';
import { ffmpeg } from './ffmpeg.js';
import { h264SliceFaults, hevcSliceFaults } from './slice-rules.js';
import { timingFaults } from './timing-rules.js';

/**
 * The video's packets, each with its `pts` in seconds and its `headers`. A header has ffmpeg's `title` for it, and its
 * fields by name, and in order as `list`. The file's own header comes first, as a packet with no `pts`.
 */
export async function traceHeaders(file, skipsMessages = false) {
  const filters = `${skipsMessages ? 'filter_units=remove_types=6,' : ''}trace_headers`;
  const copy = ['-map', '0:v:0', '-c', 'copy', '-bsf:v', filters, '-f', 'framecrc', '-'];
  const run = ffmpeg(['-v', 'info', '-nostats', '-i', file, ...copy]);
  const { stdout, log } = await run.catch((error) => ({ log: error.message }));
  // A timing message comes before the slice that names its SPS. Of two, ffmpeg cannot tell which to read it by.
  const hasSecondSps = /seq_parameter_set_id +[01]+ = [1-9]/.test(log);
  const isUnread = log.includes('No active SPS for pic_timing') || (hasSecondSps && log.includes('(type 6).'));
  if (isUnread && !skipsMessages) return traceHeaders(file, true);
  await run;
  const [, num, den] = /#tb 0: (\d+)\/(\d+)/.exec(stdout.toString());
  const packets = [{ headers: [] }];
  for (const [, line] of log.matchAll(/\[(?:trace_headers|AVBSFContext) @ \w+\] (.*)/g)) {
    const { headers } = packets.at(-1);
    const field = /^\d+ +(\S+) +[01]+ = (-?\d+)/.exec(line);
    if (field) {
      const header = headers.at(-1);
      header.list.push([field[1], Number(field[2])]);
      header[field[1]] = Number(field[2]);
    } else if (line.startsWith('Packet:')) {
      packets.push({ pts: (Number(/ pts (-?\d+)/.exec(line)?.[1]) * num) / den, headers: [] });
    } else headers.push({ title: line.trim(), list: [] });
  }
  return { isHevc: /#codec_id 0: hevc/.test(stdout.toString()), packets, skipsMessages };
}

/** Each picture's slices, its other headers, and the parameter sets that it is decoded under. */
function picturesOf(packets) {
  const sets = new Map();
  return packets.flatMap(({ pts, headers }) => {
    for (const header of headers) {
      const { title, seq_parameter_set_id, sps_seq_parameter_set_id, pic_parameter_set_id } = header;
      if (title === 'Sequence Parameter Set')
        sets.set(`sps ${seq_parameter_set_id ?? sps_seq_parameter_set_id}`, header);
      if (title === 'Picture Parameter Set')
        sets.set(`pps ${pic_parameter_set_id ?? header.pps_pic_parameter_set_id}`, header);
    }
    const slices = headers.filter(({ title }) => /^Slice (Segment )?Header/.test(title));
    if (slices.length === 0) return [];
    const pps = sets.get(`pps ${slices[0].pic_parameter_set_id ?? slices[0].slice_pic_parameter_set_id}`);
    const sps = sets.get(`sps ${pps.seq_parameter_set_id ?? pps.pps_seq_parameter_set_id}`);
    return [{ pts, headers, slices, sps, pps }];
  });
}

/** Every broken rule, as "picture N: what is wrong". */
export function conformanceFaults({ isHevc, packets, skipsMessages }) {
  const pictures = picturesOf(packets);
  expect(pictures.length, 'pictures whose headers ffmpeg could read').toBe(packets.length - 1);
  expect(pictures.length).toBeGreaterThan(0);
  const timing = skipsMessages ? [] : timingFaults(pictures, isHevc);
  const faults = [...(isHevc ? hevcSliceFaults : h264SliceFaults)(pictures), ...timing];
  return faults.map(([at, fault]) => `picture ${at}: ${fault}`);
}

export async function expectConforming(file) {
  const trace = await traceHeaders(file);
  expect(conformanceFaults(trace).slice(0, 5), 'broken rules').toEqual([]);
  return trace;
}
