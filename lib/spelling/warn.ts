// Warns of options that no function has. The build wraps each public function with this, using its declared types
// (scripts/option-names.mjs). Calls inside the library go to the unwrapped functions, so they never warn.
import { nearestSpelling, suggestOption } from './suggest';

type AnyFunction = (this: unknown, ...args: unknown[]) => unknown;
type Listener = (message: string) => void;

/** What the types say of one public function. */
export interface Signature {
  name: string;
  /** Which argument holds the options, or -1 if none does. */
  position: number;
  options: readonly string[];
  returnsPromise: boolean;
  /** The methods of its result that take options. */
  methods: readonly Signature[];
}

/** Bounds the time and memory that an object from an untrusted source can cost. */
const MOST_WARNINGS = 100;
const LONGEST_NAME = 80;

const reportedNames = new WeakMap<Listener, Set<string>>();

function warnProcess(message: string): void {
  const { process } = globalThis as { process?: Partial<NodeJS.Process> };
  if (process?.emitWarning) process.emitWarning(message, 'TristimWarning');
  else console.warn(`tristim: ${message}`);
}

function adviceFor(key: string, { options }: Signature, known: ReadonlySet<string>): string {
  const own = suggestOption(key, options);
  if (own !== undefined) return `did you mean "${own}"?`;
  const other = nearestSpelling(key, [...known]);
  if (other !== undefined) return `did you mean "${other}", which other functions take?`;
  return `its options are ${[...options].sort().join(', ')}`;
}

function warnOfUnknown(options: object, signature: Signature, known: ReadonlySet<string>): void {
  // A list or an image in place of the options is an error, which the function itself reports.
  if (Array.isArray(options) || ArrayBuffer.isView(options)) return;
  const values = options as Record<string, unknown>;
  if (ArrayBuffer.isView(values.data)) return;
  for (const key of Object.keys(values)) {
    if (known.has(key) || values[key] === undefined) continue;
    const listener = typeof values.onWarning === 'function' ? (values.onWarning as Listener) : warnProcess;
    const reported = reportedNames.get(listener) ?? new Set();
    const name = key.slice(0, LONGEST_NAME);
    if (reported.has(name) || reported.size >= MOST_WARNINGS) continue;
    reportedNames.set(listener, reported.add(name));
    listener(
      `${signature.name} ignores the unknown option ${JSON.stringify(name)}; ${adviceFor(name, signature, known)}`,
    );
  }
}

function wrapMethods(result: unknown, methods: readonly Signature[], known: ReadonlySet<string>): unknown {
  // An instance of a class, such as a config, is cached and shared with the library's own calls.
  if (typeof result !== 'object' || result === null || Object.getPrototypeOf(result) !== Object.prototype)
    return result;
  const object = result as Record<string, AnyFunction | undefined>;
  for (const signature of methods) {
    const method = object[signature.name];
    if (method) Reflect.set(object, signature.name, withOptionWarnings(method, signature, known));
  }
  return result;
}

/** Wraps `call` so that it first warns, once, of each option whose name is not in `known`. */
export function withOptionWarnings(call: AnyFunction, signature: Signature, known: ReadonlySet<string>): AnyFunction {
  const { position, returnsPromise, methods } = signature;
  function wrapped(this: unknown, ...args: unknown[]): unknown {
    const options = args[position];
    try {
      if (typeof options === 'object' && options !== null) warnOfUnknown(options, signature, known);
    } catch (error) {
      // A listener may throw to make warnings fatal. An asynchronous function must then reject.
      // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- it is the caller's own value
      if (returnsPromise) return Promise.reject(error);
      throw error;
    }
    const result = call.apply(this, args);
    if (methods.length === 0) return result;
    if (!returnsPromise) return wrapMethods(result, methods, known);
    return (result as Promise<unknown>).then((value) => wrapMethods(value, methods, known));
  }
  return Object.defineProperties(wrapped, { name: { value: call.name }, length: { value: call.length } });
}
