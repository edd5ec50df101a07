/** A short key for plain data, typed arrays included. */
export function digestOf(data: unknown): string {
  const hash = process.getBuiltinModule('node:crypto').createHash('sha256');
  const json = JSON.stringify(data, (_key, value: unknown) => {
    if (!ArrayBuffer.isView(value)) return value;
    hash.update(value as Uint8Array);
    return `${value.byteLength} bytes`;
  });
  return hash.update(json).digest('base64');
}
