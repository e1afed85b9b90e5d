/** The same promise, whose failure does not count as unhandled while other work is awaited. */
export function awaitLater<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}
