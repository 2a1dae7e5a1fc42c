// whisper.cpp's file is a header, the mel filters, the vocabulary, and then the tensors in any order.
import { getFloat16, setFloat16 } from '@petamoriken/float16';

const MAGIC = 0x6767_6d6c;
/** Mostly Q8_0, in the second version of the quantised types. */
const FILE_TYPE = 2007;
const TYPES = { f32: 0, f16: 1, q8: 8 };
const Q8_BLOCK = 32;
const HEAD_WIDTH = 64;
const FFT_BINS = 201;
const TOP_HZ = 8000;
/** So many values are converted at once. */
const PIECE = 2 ** 18;

/** From the names of Hugging Face's transformers to OpenAI's, in order. */
const RENAMES = Object.entries({
  '^model.': '',
  'embed_positions.weight': 'positional_embedding',
  embed_tokens: 'token_embedding',
  'encoder.layer_norm': 'encoder.ln_post',
  'decoder.layer_norm': 'decoder.ln',
  layers: 'blocks',
  self_attn: 'attn',
  encoder_attn: 'cross_attn',
  final_layer_norm: 'mlp_ln',
  _layer_norm: '_ln',
  fc1: 'mlp.0',
  fc2: 'mlp.2',
  q_proj: 'query',
  k_proj: 'key',
  v_proj: 'value',
  out_proj: 'out',
});

interface Tensor {
  readonly dtype: string;
  readonly shape: readonly number[];
  readonly data_offsets: readonly [number, number];
}

const integers = (...values: number[]): Buffer => Buffer.from(Int32Array.from(values).buffer);

/** Triangles of equal area on Slaney's scale, which is linear up to 1 kHz. */
function melFilters(count: number): Buffer {
  const logStep = Math.log(6.4) / 27;
  const topMel = 15 + Math.log(TOP_HZ / 1000) / logStep;
  const edgeHz = (index: number): number => {
    const mel = (index * topMel) / (count + 1);
    return mel < 15 ? (mel * 1000) / 15 : 1000 * Math.exp((mel - 15) * logStep);
  };
  const weights = Float32Array.from({ length: count * FFT_BINS }, (_, at) => {
    const [low = 0, peak = 0, high = 0] = [0, 1, 2].map((step) => edgeHz(Math.floor(at / FFT_BINS) + step));
    const hz = ((at % FFT_BINS) * TOP_HZ) / (FFT_BINS - 1);
    return (Math.max(0, Math.min((hz - low) / (peak - low), (high - hz) / (high - peak))) * 2) / (high - low);
  });
  return Buffer.concat([integers(count, FFT_BINS), Buffer.from(weights.buffer)]);
}

/** vocab.json spells the bytes that cannot be printed, in order, with the characters from U+0100 on. */
function vocabulary(ids: Readonly<Record<string, number>>): Buffer {
  const hidden = [...Array(256).keys()].filter((byte) => /[\0- \x7f-\xa0\xad]/.test(String.fromCharCode(byte)));
  const toByte = (character: string): number => hidden[character.charCodeAt(0) - 256] ?? character.charCodeAt(0);
  const tokens = Object.entries(ids).sort(([, a], [, b]) => a - b);
  const entries = tokens.flatMap(([token]) => [integers(token.length), Buffer.from(Array.from(token, toByte))]);
  return Buffer.concat([integers(tokens.length), ...entries]);
}

function header(tensors: Readonly<Record<string, Tensor>>, ids: Readonly<Record<string, number>>): Buffer {
  const sizeOf = (name: string, axis: number): number => tensors[`model.${name}.weight`]?.shape[axis] ?? 0;
  const sizes = ['encoder', 'decoder'].flatMap((half) => {
    const width = sizeOf(`${half}.embed_positions`, 1);
    const layers = Object.keys(tensors).filter((name) => name.includes(`${half}.layers`) && name.endsWith('fc1.bias'));
    return [sizeOf(`${half}.embed_positions`, 0), width, width / HEAD_WIDTH, layers.length];
  });
  const melCount = sizeOf('encoder.conv1', 1);
  const fields = integers(MAGIC, sizeOf('decoder.embed_tokens', 0), ...sizes, melCount, FILE_TYPE);
  return Buffer.concat([fields, melFilters(melCount), vocabulary(ids)]);
}

const viewOf = ({ buffer, byteOffset, length }: Uint8Array): DataView => new DataView(buffer, byteOffset, length);

function toHalves(values: Float32Array): Uint8Array {
  const bytes = new Uint8Array(2 * values.length);
  for (const [at, value] of values.entries()) setFloat16(viewOf(bytes), 2 * at, value, true);
  return bytes;
}

/** Each block is a scale, and then a byte for each value. */
function toQ8(values: Float32Array): Uint8Array {
  const bytes = new Uint8Array((values.length / Q8_BLOCK) * (Q8_BLOCK + 2));
  const view = viewOf(bytes);
  for (let from = 0, to = 0; from < values.length; to += Q8_BLOCK + 2, from += Q8_BLOCK) {
    let peak = 0;
    for (let at = 0; at < Q8_BLOCK; at++) peak = Math.max(peak, Math.abs(values[from + at] as number));
    setFloat16(view, to, peak / 127, true);
    for (let at = 0; at < Q8_BLOCK; at++) bytes[to + 2 + at] = Math.round((127 * (values[from + at] as number)) / peak);
  }
  return bytes;
}

const ENCODERS = { f32: ({ buffer }: Float32Array) => new Uint8Array(buffer), f16: toHalves, q8: toQ8 };

/** Makes whisper.cpp's file of a safetensors one, as `read` gives its next bytes. Matrices get 8 bits a value. */
export async function* toGgml(
  read: (count: number) => Promise<Uint8Array>,
  ids: Readonly<Record<string, number>>,
): AsyncGenerator<Uint8Array> {
  const halves = Float32Array.from({ length: 2 ** 16 }, (_, bits) => getFloat16(viewOf(integers(bits)), 0, true));
  const listed = await read(viewOf(await read(8)).getUint32(0, true));
  const { __metadata__, ...tensors }: Record<string, Tensor> = JSON.parse(new TextDecoder().decode(listed));
  yield header(tensors, ids);
  const inOrder = Object.entries(tensors).sort(([, a], [, b]) => a.data_offsets[0] - b.data_offsets[0]);
  for (const [given, { dtype, shape }] of inOrder) {
    const name = RENAMES.reduce((text, [from, to]) => text.replace(new RegExp(from), to), given);
    const type = shape.length === 3 ? 'f16' : shape.length === 2 && name.endsWith('weight') ? 'q8' : 'f32';
    const sizes = /conv\d.bias/.test(name) ? [1, ...shape] : shape.toReversed();
    yield Buffer.concat([integers(sizes.length, name.length, TYPES[type], ...sizes), Buffer.from(name)]);
    for (let left = shape.reduce((product, size) => product * size); left > 0; left -= PIECE) {
      const { buffer } = await read(Math.min(left, PIECE) * (dtype === 'F16' ? 2 : 4));
      const values = dtype === 'F16' ? new Float32Array(new Uint16Array(buffer)) : new Float32Array(buffer);
      yield ENCODERS[type](dtype === 'F16' ? values.map((bits) => halves[bits] as number) : values);
    }
  }
}
