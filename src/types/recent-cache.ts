/** Remembers what `compute` gave for the last `capacity` different keys. */
export function cacheRecent<T>(capacity: number, compute: (key: string) => T): (key: string) => T {
  const cache = new Map<string, T>();
  // A loop mostly asks for the same key again.
  let lastKey = '';
  let lastValue: T | undefined;
  return (key) => {
    if (key === lastKey && lastValue !== undefined) return lastValue;
    let value = cache.get(key);
    if (value === undefined) {
      value = compute(key);
      cache.set(key, value);
      if (cache.size > capacity) cache.delete(cache.keys().next().value!);
    }
    lastKey = key;
    lastValue = value;
    return value;
  };
}
