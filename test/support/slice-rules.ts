// The rules of slice headers that a splice could break. Each generator yields [index of the picture, fault].

const modulo = (value, range) => ((value % range) + range) % range;
const valuesOf = ({ list }, pattern) => list.filter(([name]) => pattern.test(name)).map(([, value]) => value);
const differ = (slices, pattern) => new Set(slices.map((slice) => valuesOf(slice, pattern).join())).size > 1;

/** The order count with these low bits that is nearest to `previous`. */
function nearestOrder(lsb, previous, range) {
  const ahead = modulo(lsb - previous, range);
  return previous + (ahead > range / 2 ? ahead - range : ahead);
}

/** Within a coded video sequence, order counts rise with the times of showing, and no more is reordered than declared. */
function* orderFaults(earlier, { order, pts }, maxReordered = 16) {
  if (earlier.some((other) => Math.sign(other.order - order) !== Math.sign(other.pts - pts))) {
    yield 'its order count disagrees with its time';
  }
  if (earlier.filter((other) => other.order > order).length > maxReordered) yield 'it is reordered too far';
}

/** H.264, 7.4.3.1. */
function* modificationFaults(slice, pps, { shortTerm, longTerm }, range) {
  let [list, predicted, count, idc] = [0, 0, 0, 0];
  for (const [name, value] of slice.list) {
    if (name.startsWith('ref_pic_list_modification_flag')) [list, predicted, count] = [name.at(-1), slice.frame_num, 0];
    if (name.startsWith('modification_of_pic_nums_idc')) {
      idc = value;
      if (idc === 3 && count === 0) yield 'a list modification starts with idc 3';
      const last = slice[`num_ref_idx_l${list}_active_minus1`] ?? pps[`num_ref_idx_l${list}_default_active_minus1`];
      if (idc !== 3 && count++ > last) yield 'a list has more modifications than entries';
    }
    if (name.startsWith('abs_diff_pic_num_minus1')) {
      predicted = modulo(predicted + (idc === 0 ? -1 : 1) * (value + 1), range);
      if (value >= range || !shortTerm.includes(predicted)) yield 'a list names a picture that is not held';
    }
    if (name.startsWith('long_term_pic_num') && idc === 2 && !longTerm.has(value)) {
      yield 'a list names a long-term picture that is not held';
    }
  }
}

/** A slice's memory management operations, each as its number and then its values. */
function operationsOf({ list }) {
  const operations = [];
  for (const [name, value] of list) {
    if (name.startsWith('memory_management')) operations.push([value]);
    else if (/^(difference_of_pic|long_term_|max_long_term)/.test(name)) operations.at(-1)?.push(value);
  }
  return operations;
}

/** A decoder's references: the frame_num of short-term ones, the indexes of long-term ones, and the limit on those. */
const noReferences = () => ({ shortTerm: [], longTerm: new Set(), limit: 0 });

/** H.264, 7.4.3.3 and 8.2.5. Brings `held` up to date. */
function* markingFaults(slice, held, room, range) {
  const { shortTerm, longTerm } = held;
  const operations = slice.long_term_reference_flag
    ? [
        [4, 1],
        [6, 0],
      ]
    : operationsOf(slice);
  const countOf = (number) => operations.filter(([operation]) => operation === number).length;
  if (countOf(5) > 0) throw new Error('operation 5 is not checked');
  if (countOf(4) > 1 || countOf(6) > 1) yield 'it repeats an operation';
  for (const [operation, ...values] of operations) {
    const [value] = values;
    if (operation === 1 || operation === 3) {
      const at = shortTerm.indexOf(modulo(slice.frame_num - value - 1, range));
      if (at < 0) yield `it ${operation === 1 ? 'forgets' : 'converts'} a picture that is not held`;
      else shortTerm.splice(at, 1);
    }
    if (operation === 2 && !longTerm.delete(value)) yield 'it forgets a long-term picture that is not held';
    if (operation === 3 || operation === 6) {
      if (values.at(-1) >= held.limit) yield 'a long-term index is over the limit';
      longTerm.add(values.at(-1));
    }
    if (operation === 4) {
      if (value > room) yield 'it allows more long-term references than there is room for';
      held.limit = value;
      for (const index of longTerm) if (index >= value) longTerm.delete(index);
    }
  }
  const isSliding = slice.adaptive_ref_pic_marking_mode_flag === 0;
  if (isSliding && shortTerm.length + longTerm.size === room) shortTerm.shift();
  if (countOf(6) === 0) shortTerm.push(slice.frame_num);
  if (shortTerm.length + longTerm.size > room) yield 'it keeps too many references';
}

const SAME_IN_H264_SLICES = /^(nal_unit_type|frame_num|idr_pic_id|pic_order_cnt_lsb|adaptive_ref_pic|long_term_ref)/;

/** H.264, 7.4.3, for frames. */
export function* h264SliceFaults(pictures) {
  let [held, earlier, lastReference] = [noReferences(), [], undefined];
  function* faultsOf({ slices, sps, pps, pts }, previous) {
    const [first] = slices;
    const { frame_num, nal_ref_idc } = first;
    const range = 2 ** (sps.log2_max_frame_num_minus4 + 4);
    const isIdr = first.nal_unit_type === 5;
    const types = slices.map(({ slice_type }) => slice_type);
    const markings = new Set(slices.map((slice) => operationsOf(slice).join(';')));
    if (differ(slices, SAME_IN_H264_SLICES) || markings.size > 1) yield 'its slices disagree';
    if (types.some((type) => type >= 5 && types.some((other) => other % 5 !== type % 5)))
      yield 'its slice types differ';
    if (isIdr) {
      [held, earlier, lastReference] = [noReferences(), [], undefined];
      if (frame_num !== 0 || nal_ref_idc === 0 || types.some((type) => type % 5 !== 2)) yield 'it is no proper IDR';
      if (first.idr_pic_id === previous?.slices[0].idr_pic_id) yield 'it repeats an idr_pic_id';
    } else {
      if (frame_num !== modulo(lastReference?.frame_num + 1, range)) yield 'frame_num does not follow';
      if (held.shortTerm.includes(frame_num)) yield 'a reference has its frame_num';
      if (sps.seq_parameter_set_id !== previous?.sps.seq_parameter_set_id) yield 'the SPS changes without an IDR';
    }
    if (held.shortTerm.length + held.longTerm.size === 0 && types.some((type) => type % 5 !== 2))
      yield 'it has nothing to predict from';
    for (const slice of slices) yield* modificationFaults(slice, pps, held, range);

    let order = earlier.length;
    if (sps.pic_order_cnt_type === 0) {
      const orderRange = 2 ** (sps.log2_max_pic_order_cnt_lsb_minus4 + 4);
      order = nearestOrder(first.pic_order_cnt_lsb, lastReference?.order ?? 0, orderRange);
      if (isIdr && order + Math.min(0, first.delta_pic_order_cnt_bottom ?? 0) !== 0) yield 'its order count is not 0';
    } else if (nal_ref_idc === 0 && previous.slices[0].nal_ref_idc === 0) yield 'two pictures share an order count';
    yield* orderFaults(earlier, { order, pts }, sps.max_num_reorder_frames);
    earlier.push({ order, pts });

    if (nal_ref_idc === 0) return;
    yield* markingFaults(first, held, Math.max(1, sps.max_num_ref_frames), range);
    lastReference = { frame_num, order };
  }
  for (const [at, picture] of pictures.entries()) {
    for (const fault of faultsOf(picture, pictures[at - 1])) yield [at, fault];
  }
}

const SAME_IN_HEVC_SLICES =
  /^(nal_unit_type|slice_pic_|pic_output|no_output|short_term_ref|num_(negative|positive|long)|delta_poc|slice_temporal)/;
const [RADL_N, RASL_N, RASL_R, BLA_W_LP, BLA_N_LP, IDR_N_LP, CRA] = [6, 8, 9, 16, 18, 20, 21];

/** One st_ref_pic_set (7.4.8) from its fields, as `{ delta, isUsed }`. `listed` are the sets before it. */
function referenceSet(list, listed) {
  const field = (name) => valuesOf({ list }, new RegExp(`^${name}`))[0];
  if (!field('inter_ref_pic_set_prediction_flag')) {
    return [-1, 1].flatMap((sign, side) => {
      const uses = valuesOf({ list }, new RegExp(`^used_by_curr_pic_s${side}`));
      let delta = 0;
      return valuesOf({ list }, new RegExp(`^delta_poc_s${side}`)).map((step, at) => {
        delta += sign * (step + 1);
        return { delta, isUsed: uses[at] === 1 };
      });
    });
  }
  const shift = (1 - 2 * field('delta_rps_sign')) * (field('abs_delta_rps_minus1') + 1);
  const set = [...listed.at(-1 - (field('delta_idx_minus1') ?? 0)), { delta: 0 }].flatMap(({ delta }, at) => {
    const isUsed = field(`used_by_curr_pic_flag\\[${at}]`) === 1;
    return (isUsed || field(`use_delta_flag\\[${at}]`)) && delta + shift !== 0
      ? [{ delta: delta + shift, isUsed }]
      : [];
  });
  const [before, after] = [set.filter(({ delta }) => delta < 0), set.filter(({ delta }) => delta > 0)];
  return [...before.sort((a, b) => b.delta - a.delta), ...after.sort((a, b) => a.delta - b.delta)];
}

/** The sets that an SPS lists. Each but the first starts with the flag that says whether it is predicted. */
function listedSets({ list }) {
  const fields = [[]];
  for (const field of list) {
    if (field[0].startsWith('inter_ref_pic_set_prediction_flag')) fields.push([]);
    fields.at(-1).push(field);
  }
  const listed = [];
  for (const each of fields) listed.push(referenceSet(each, listed));
  return listed;
}

/** The order counts in a picture's short-term reference set. */
function referencesOf(slice, sps, order) {
  const listed = sps.num_short_term_ref_pic_sets > 0 ? listedSets(sps) : [];
  const set = slice.short_term_ref_pic_set_sps_flag
    ? listed[slice.short_term_ref_pic_set_idx ?? 0]
    : referenceSet(slice.list, listed);
  return set.map(({ delta, isUsed }) => ({ order: order + delta, isUsed }));
}

/** HEVC, 7.4.7, with the rules of 7.4.2.2 and 8.3.2 on what may follow a random-access picture. */
export function* hevcSliceFaults(pictures) {
  let [held, earlier, baseOrder, entry] = [[], [], 0, undefined];
  function* faultsOf({ slices, sps, pps, pts }, previous) {
    const [first] = slices;
    const type = first.nal_unit_type;
    const isEntry = type >= BLA_W_LP;
    const isLeading = type >= RADL_N && type <= RASL_R;
    const restarts = isEntry && (type !== CRA || !previous);
    if (differ(slices, SAME_IN_HEVC_SLICES)) yield 'its slices disagree';
    if (restarts) [held, earlier] = [[], []];
    else if (sps.sps_seq_parameter_set_id !== previous?.sps.sps_seq_parameter_set_id) yield 'the SPS changes midway';
    else if (pps.tiles_enabled_flag !== previous.pps.tiles_enabled_flag) yield 'tiles come or go midway';

    const lsb = first.slice_pic_order_cnt_lsb ?? 0;
    const order = restarts ? lsb : nearestOrder(lsb, baseOrder, 2 ** (sps.log2_max_pic_order_cnt_lsb_minus4 + 4));
    if (first.nuh_temporal_id_plus1 === 1 && !isLeading && (isEntry || type % 2 === 1)) baseOrder = order;
    if (isEntry) {
      entry = { type, order, restarts };
      if (first.nuh_temporal_id_plus1 !== 1 || slices.some(({ slice_type }) => slice_type !== 2))
        yield 'it is no proper random-access picture';
      if (previous && restarts && first.no_output_of_prior_pics_flag) yield 'it discards the pictures before it';
    } else if (isLeading !== order < entry?.order) yield 'its type disagrees with its order count';
    if (isLeading && [BLA_N_LP, IDR_N_LP].includes(entry?.type)) yield 'it leads a picture that may have none';
    if (isLeading && type >= RASL_N && entry?.restarts) yield 'it cannot be decoded';
    yield* orderFaults(earlier, { order, pts }, valuesOf(sps, /^sps_max_num_reorder_pics/).at(-1));
    const layer = first.nuh_temporal_id_plus1;
    earlier.push({ order, pts, layer });

    const references = referencesOf(first, sps, order);
    const used = references.filter(({ isUsed }) => isUsed);
    if (references.length > valuesOf(sps, /^sps_max_dec_pic_buffering/).at(-1)) yield 'it keeps too many references';
    if (!restarts && used.some((other) => !held.includes(other.order))) yield 'it uses a picture that is not held';
    if (!isEntry && references.some((other) => !other.isUsed && !held.includes(other.order)))
      yield 'it keeps a picture that is not held';
    const isHigher = (other) => earlier.find(({ order }) => order === other.order)?.layer > layer;
    if (used.some(isHigher)) yield 'it uses a picture of a higher sub-layer';
    if (used.length === 0 && slices.some(({ slice_type }) => slice_type !== 2)) yield 'it has nothing to predict from';
    held = [...held.filter((other) => references.some((reference) => reference.order === other)), order];
  }
  for (const [at, picture] of pictures.entries()) {
    for (const fault of faultsOf(picture, pictures[at - 1])) yield [at, fault];
  }
}
