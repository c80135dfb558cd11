import fc from "fast-check";

const SUPPLY = fc.sample(fc.noBias(fc.nat({ max: 2 ** 30 - 1 })), { seed: 1, numRuns: 65_537 });

/** Choices that depend only on the seed, so that a failing history can be run again alone. */
export function createRandom(seed) {
  let position = SUPPLY[seed % SUPPLY.length];
  // The supply's length is prime, so every stride visits all of it.
  const stride = 1 + (SUPPLY[(seed * 7 + 1) % SUPPLY.length] % (SUPPLY.length - 1));
  function next() {
    position = (position + stride) % SUPPLY.length;
    return SUPPLY[position] / 2 ** 30;
  }
  return {
    chance: (probability) => probability > 0 && next() < probability,
    below: (count) => Math.floor(next() * count),
    pick: (items) => items[Math.floor(next() * items.length)],
  };
}
