// The six values of examples/random-walk.ts by plain value iteration, on a model that counts the processes in each local
// state. It stops once a sweep changes no value by 1e-6, which proves nothing about the error.
const [n, K] = process.argv.slice(2).map(Number);
const [DOWN, UP, READING, HEADS, TAILS, SUM] = [0, 1, 2, 3, 4, 5];

const states = [];
const indices = new Map();
function indexOf(state) {
  const key = state.join();
  if (!indices.has(key)) indices.set(key, states.push(state) - 1);
  return indices.get(key);
}

function moved(state, from, to, change = 0) {
  const next = [...state];
  next[from]--;
  next[to]++;
  next[SUM] += change;
  return indexOf(next);
}

// Each choice has two targets, with 1/2 each.
const starts = Array.from({ length: n + 1 }, (_, up) => indexOf([n - up, up, 0, 0, 0, 0]));
const [rows, pairs] = [[0], []];
for (const state of states) {
  const surely = (target) => pairs.push(target, target);
  if (state[DOWN]) surely(moved(state, DOWN, READING, -1));
  if (state[UP]) surely(moved(state, UP, READING, 1));
  if (state[READING] && Math.abs(state[SUM]) >= K * n) surely(moved(state, READING, state[SUM] > 0 ? HEADS : TAILS));
  else if (state[READING]) pairs.push(moved(state, READING, DOWN), moved(state, READING, UP));
  rows.push(pairs.length);
}
const [first, targets] = [Int32Array.from(rows), Int32Array.from(pairs)];

function sweep(before, after, goal, cost, maximize) {
  let change = 0;
  for (let state = 0; state < goal.length; state++) {
    if (goal[state] || first[state] === first[state + 1]) continue;
    let best = maximize ? 0 : Number.POSITIVE_INFINITY;
    for (let k = first[state]; k < first[state + 1]; k += 2) {
      const value = cost + (before[targets[k]] + before[targets[k + 1]]) / 2;
      if (maximize ? value > best : value < best) best = value;
    }
    const difference = (best - before[state]) / Math.max(best, 1);
    if (difference > change) change = difference;
    after[state] = best;
  }
  return change;
}

function iterate(isGoal, cost, maximize) {
  const goal = Uint8Array.from(states, isGoal);
  let before = Float64Array.from(goal, (one) => (cost ? 0 : one));
  let after = before.slice();
  while (sweep(before, after, goal, cost, maximize) > 1e-6) [before, after] = [after, before];
  let ways = 1;
  return starts.reduce((sum, start, up) => {
    if (up > 0) ways *= (n - up + 1) / up;
    return sum + (ways / 2 ** n) * after[start];
  }, 0);
}

const questions = [
  [(state) => state[HEADS] === n, 0],
  [(state) => state[HEADS] > 0 && state[TAILS] > 0, 0],
  [(state) => state[HEADS] + state[TAILS] === n, 1],
];
for (const [isGoal, cost] of questions) console.log(iterate(isGoal, cost, false), iterate(isGoal, cost, true));
console.log(`${states.length} states`);
