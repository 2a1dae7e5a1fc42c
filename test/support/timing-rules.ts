// The rules of buffering period and picture timing messages (Annexes C and D of H.264 and HEVC).

const find = (header, pattern) => header?.list.find(([name]) => pattern.test(name))?.[1];

/** Yields [index of the picture, fault]. Times are checked from the first picture of each run under one SPS. */
export function* timingFaults(pictures, isHevc) {
  let clock;
  function* faultsOf({ headers, slices: [first], sps, pts }) {
    const hasHrd = sps.nal_hrd_parameters_present_flag || sps.vcl_hrd_parameters_present_flag;
    const hasStructure = sps.pic_struct_present_flag || sps.frame_field_info_present_flag;
    const titled = (wanted) => headers.filter(({ title }) => title === wanted);
    const [periods, timings] = [titled('Buffering Period'), titled('Picture Timing')];
    const [[period], [timing]] = [periods, timings];
    if (timings.length !== (hasHrd || hasStructure ? 1 : 0)) yield `it has ${timings.length} picture timing messages`;
    const isEntry = (isHevc ? first.nal_unit_type >= 16 : first.nal_unit_type === 5) || titled('Recovery Point')[0];
    if (periods.length > (hasHrd ? 1 : 0) || (hasHrd && isEntry && !period)) {
      yield `it has ${periods.length} buffering period messages`;
    }
    const types = headers.flatMap(({ list }) => list.filter(([name]) => name === 'last_payload_type_byte'));
    // In HEVC the active parameter sets, 129, come before all else.
    if (period && types.find(([, type]) => type !== 129)[1] !== 0) yield 'its buffering period is not first';
    if (headers.indexOf(timing) > headers.indexOf(first)) yield 'its timing follows a slice';
    if (isHevc && timing && hasStructure && sps.general_progressive_source_flag && timing.source_scan_type !== 1) {
      yield 'its scan type disagrees with its profile';
    }
    if (!hasHrd || !timing) {
      clock = undefined;
      return;
    }

    if (period) {
      const rate = (find(sps, /^bit_rate_value_minus1/) + 1) * 2 ** (6 + sps.bit_rate_scale);
      const size = (find(sps, /^cpb_size_value_minus1/) + 1) * 2 ** (4 + sps.cpb_size_scale);
      const delay = find(period, /initial_cpb_removal_delay\[/);
      if (!(delay > 0 && delay <= (90_000 * size) / rate)) yield 'its initial delay is out of range';
    }
    const range = 2 ** (find(sps, /^(au_)?cpb_removal_delay_length_minus1/) + 1);
    const stated = isHevc ? timing.au_cpb_removal_delay_minus1 + 1 : timing.cpb_removal_delay;
    let removal = clock ? clock.period + stated : 0;
    // The field wraps, but a step of half its range is one backwards.
    while (clock && removal <= clock.removal - range / 2) removal += range;
    if (clock && removal <= clock.removal) yield 'it is decoded no later than the picture before';
    const tick = find(sps, /num_units_in_tick$/) / find(sps, /time_scale$/);
    const shown = (removal + find(timing, /dpb_output_delay$/)) * tick;
    clock = { origin: clock?.origin ?? pts - shown, removal, period: period || !clock ? removal : clock.period };
    // Without a clock in the SPS, the delays have no unit.
    if (Number.isNaN(tick)) return;
    // Under a tick, but no less than Matroska's rounding to milliseconds.
    if (!(Math.abs(clock.origin + shown - pts) < Math.max(0.9 * tick, 0.002)))
      yield 'its delays disagree with its time';
  }
  for (const [at, picture] of pictures.entries()) for (const fault of faultsOf(picture)) yield [at, fault];
}
