/**
 * Names for a program that ignores case. A name that repeats an earlier one, or is `reserved`, gets the first of
 * `_2`, `_3` and so on that makes it new. Every other name stays as it is.
 */
export function distinctNames(names: readonly string[], reserved: readonly string[] = []): string[] {
  const wanted = new Set(names.map((name) => name.toLowerCase()));
  const taken = new Set(reserved.map((name) => name.toLowerCase()));
  return names.map((name) => {
    const isFree = (one: string) =>
      !taken.has(one.toLowerCase()) && (one === name || !wanted.has(one.toLowerCase()));
    let chosen = name;
    for (let number = 2; !isFree(chosen); number++) chosen = `${name}_${number}`;
    taken.add(chosen.toLowerCase());
    return chosen;
  });
}
