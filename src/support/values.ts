// Reads values whose type is not known, as JSON gives them.
export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Ruby's `blank?`, which decides most of Inferno's fallbacks. */
export function isBlank(value: unknown): boolean {
  if (typeof value === 'string') return value.trim() === '';
  if (typeof value === 'object' && value !== null) return Object.keys(value).length === 0;
  return value === undefined || value === null || value === false;
}

/** The object that `value` is, or holds as JSON text. */
export function asRecord(value: unknown): Record<string, unknown> | undefined {
  const parsed = typeof value === 'string' ? tryJson(value) : value;
  return isRecord(parsed) ? parsed : undefined;
}

export function tryJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export const asText = (value: unknown): string =>
  typeof value === 'string' ? value : value === undefined || value === null ? '' : JSON.stringify(value);

/** The objects under a key, whether it holds a list of them or just one. */
export const listIn = (json: Record<string, unknown> | undefined, key: string): Record<string, unknown>[] =>
  [json?.[key] ?? []].flat().filter(isRecord);

/** A copy with each text changed, at any depth. `change` also gets the key that the text stands under. */
export function mapTexts<T>(value: T, change: (text: string, key: string) => string): T {
  const walk = (item: unknown, key: string): unknown => {
    if (typeof item === 'string') return change(item, key);
    if (Array.isArray(item)) return item.map((entry) => walk(entry, key));
    if (!isRecord(item)) return item;
    return Object.fromEntries(Object.entries(item).map(([name, entry]) => [name, walk(entry, name)]));
  };
  return walk(value, '') as T;
}
