const ERROR_CLASSES = {
  ERR_INVALID_TYPE: TypeError,
  ERR_INVALID_VALUE: TypeError,
  ERR_IMAGE_SIZE: TypeError,
  ERR_OUT_OF_RANGE: RangeError,
  ERR_UNKNOWN_NAME: RangeError,
  ERR_LIMIT: RangeError,
  ERR_WEBGL: Error,
  ERR_CONTEXT_LOST: Error,
} as const;

export function createError(code: keyof typeof ERROR_CLASSES, message: string): Error & { code: string } {
  return Object.assign(new ERROR_CLASSES[code](message), { code });
}

export function checkInteger(name: string, value: unknown, min: number, max: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) return value;
  throw createError('ERR_OUT_OF_RANGE', `${name} must be a whole number from ${min} to ${max}, got ${String(value)}`);
}
