// Tiny ONNX graphs, written as protocol buffers by the field numbers of onnx.proto.
export const FLOAT = 1;
export const HALF = 10;
const INT64 = 7;

function varint(value: number): number[] {
  return value < 128 ? [value] : [(value % 128) + 128, ...varint(value >> 7)];
}

function field(number: number, value: number | string | number[]): number[] {
  if (typeof value === 'number') return [...varint(number << 3), ...varint(value)];
  const bytes = typeof value === 'string' ? [...Buffer.from(value)] : value;
  return [...varint((number << 3) | 2), ...varint(bytes.length), ...bytes];
}

function declared(name: string, type: number, shape: (number | string)[]) {
  const dimensions = shape.flatMap((size) => field(1, field(typeof size === 'number' ? 1 : 2, size)));
  return [...field(1, name), ...field(2, field(1, [...field(1, type), ...field(2, dimensions)]))];
}

export function node(operator: string, inputs: string[], output: string) {
  return field(1, [...inputs.flatMap((input) => field(1, input)), ...field(2, output), ...field(4, operator)]);
}

/** Channels `first` up to `end` of the input `x`. */
export function channels(first: number, end: number, output: string) {
  const names = ['first', 'end', 'axis'].map((role) => `${output}_${role}`);
  const constants = [first, end, 1].flatMap((value, i) =>
    field(5, [...field(1, 1), ...field(2, INT64), ...field(7, value), ...field(8, names[i])]),
  );
  return [...constants, ...node('Slice', ['x', ...names], output)];
}

export function model(inputs: Record<string, (number | string)[]>, nodes: number[][], type = FLOAT) {
  const declarations = Object.entries(inputs).flatMap(([name, shape]) => field(11, declared(name, type, shape)));
  const graph = [
    ...nodes.flat(),
    ...field(2, 'test'),
    ...declarations,
    ...field(12, declared('output', type, [1, 3, 'h', 'w'])),
  ];
  return Uint8Array.from([...field(1, 8), ...field(7, graph), ...field(8, field(2, 13))]);
}
