const errorClasses = {
  ABORT_ERR: Error,
  ERR_INVALID_TYPE: TypeError,
  ERR_INVALID_VALUE: TypeError,
  ERR_OUT_OF_RANGE: RangeError,
  ERR_UNKNOWN_NAME: RangeError,
  ERR_LIMIT: RangeError,
  ERR_OUT_OF_MEMORY: RangeError,
  ERR_ADDON_LOAD: Error,
  ERR_INTERNAL: Error,

  ERR_IMAGE_SIZE: TypeError,
  ERR_IMAGE_CHANNELS: TypeError,
  ERR_NO_PIXELS: RangeError,
  ERR_NO_CARD: Error,

  ERR_FILE_NOT_FOUND: Error,
  ERR_FILE_EXISTS: Error,
  ERR_FILE_ACCESS: Error,
  ERR_FILE_PARSE: Error,

  ERR_UNSUPPORTED_FORMAT: Error,
  ERR_IMAGE_DECODE: Error,
  ERR_IMAGE_ENCODE: Error,

  ERR_FFMPEG_MISSING: Error,
  ERR_VIDEO_DECODE: Error,
  ERR_VIDEO_ENCODE: Error,
  ERR_MODEL: Error,

  ERR_TRANSFORM: Error,
  ERR_UNSUPPORTED_TRANSFORM: Error,
  ERR_LUT_PARSE: Error,
  ERR_CONFIG: Error,

  ERR_DATASET: Error,
  ERR_BLENDER_MISSING: Error,
  ERR_RENDER: Error,

  ERR_QUEUE: Error,
  ERR_LISTEN: Error,
} as const;

/** Identifies the cause of an error. Codes never change, but messages may, so test the code. */
export type ErrorCode = keyof typeof errorClasses;

/** The type of every error that tristim throws: an `Error`, `TypeError` or `RangeError` with a `code`. */
export interface TristimError extends Error {
  code: ErrorCode;
  /** True if required options are missing or options conflict, so that the call would fail with any input. */
  isUsage?: boolean;
}

export function createError(code: ErrorCode, message: string, cause?: unknown): TristimError {
  const error = Object.assign(new errorClasses[code](message, cause === undefined ? undefined : { cause }), { code });
  if (code === 'ABORT_ERR') error.name = 'AbortError';
  Error.captureStackTrace(error, createError);
  return error;
}

/** Makes the error for options that are missing or do not go together. The command line exits with 2 for it. */
export function usageError(message: string, code: ErrorCode = 'ERR_INVALID_VALUE'): TristimError {
  return Object.assign(createError(code, message), { isUsage: true });
}

export function isUsageError(error: unknown): error is TristimError {
  return isTristimError(error) && error.isUsage === true;
}

/** Returns the `code` of a thrown value, whether it is one of our errors or one of Node's. */
export function codeOf(error: unknown): string | undefined {
  const code: unknown = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

export function messageOf(error: unknown): string {
  return String((error as { message?: unknown } | null | undefined)?.message ?? error);
}

/** Returns true if a caught value is one of tristim's errors, and so has an {@link ErrorCode}. */
export function isTristimError(error: unknown): error is TristimError {
  return Object.hasOwn(errorClasses, codeOf(error) ?? '');
}

/**
 * Returns a copy of the error whose message starts with `subject`, such as a file name. An abort is returned unchanged.
 */
export function prefixError(subject: string, error: unknown): unknown {
  if (!isTristimError(error) || error.code === 'ABORT_ERR') return error;
  const prefixed = createError(error.code, `${subject}: ${error.message}`, error.cause);
  return error.isUsage === true ? Object.assign(prefixed, { isUsage: true }) : prefixed;
}
