/**
 * A value that tells its watchers `(now, before)` whenever it is replaced.
 * @template Value
 * @param {Value} value
 * @returns {Observable<Value>}
 */
export function observable(value) {
  /** @type {((now: Value, before: Value) => void)[]} */
  const watchers = [];
  return {
    get value() {
      return value;
    },
    set(next) {
      if (next === value) return;
      const before = value;
      value = next;
      for (const watcher of watchers) watcher(value, before);
    },
    watch(watcher) {
      watchers.push(watcher);
    },
  };
}

/**
 * @param {Pick<Observable<unknown>, "watch">[]} observables
 * @param {() => void} watcher
 */
export function watchAll(observables, watcher) {
  for (const each of observables) each.watch(() => watcher());
}

/**
 * An observable that is null until it is first set, and never after.
 * @template Value
 * @returns {Observable<Value, null>}
 */
export const unset = () => observable(/** @type {Value} */ (null));
