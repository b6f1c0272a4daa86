/**
 * The same function, in a form that V8 cannot inline. V8 judges a call by how often it is made for
 * each call of the function around it, so it inlines even a rare one into a long loop, and then
 * takes several times as long to optimise that loop.
 */
export function outOfLine<Callable extends (...args: never[]) => unknown>(run: Callable): Callable {
  return new Proxy(run, {});
}
