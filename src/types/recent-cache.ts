/** Remembers what `compute` gave for the last `capacity` different keys. */
export function cacheRecent<T>(capacity: number, compute: (key: string) => T): (key: string) => T {
  const cache = new Map<string, T>();
  return (key) => {
    let value = cache.get(key);
    if (value === undefined) {
      cache.set(key, (value = compute(key)));
      if (cache.size > capacity) cache.delete(cache.keys().next().value!);
    }
    return value;
  };
}
