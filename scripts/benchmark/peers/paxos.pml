/* Single-decree Paxos on unordered reliable links, one send or one reception a step: the algorithm of ../paxos.ts.
   Each message is sent at most once, so a link is a few cells. Proposer p has ballot p + 1 and value p + 1; 0 is none. */
#ifndef A
#define A 3
#endif
#ifndef P
#define P 2
#endif
#define MAJORITY (A / 2 + 1)
#define AT(p, a) ((p) * A + (a))

bit prepare[P * A], promise[P * A], accepted[P * A];
byte promisedBallot[P * A], promisedValue[P * A], request[P * A], decided[P];

#define ANSWER(p) \
  :: d_step { p < P && owed == 0 && prepare[AT(p, a)] -> prepare[AT(p, a)] = 0; \
       if :: p + 1 > promised -> promised = p + 1; owed = 1; to = p :: else fi } \
  :: d_step { p < P && owed == 0 && request[AT(p, a)] -> \
       if :: p + 1 >= promised -> promised = p + 1; ab = p + 1; av = request[AT(p, a)]; owed = 2; to = p :: else fi; \
       request[AT(p, a)] = 0 }

active [A] proctype acceptor() {
  byte a = _pid, promised, ab, av, owed, to;
end:
  do
  ANSWER(0) ANSWER(1) ANSWER(2)
  :: d_step { owed == 1 -> promise[AT(to, a)] = 1; promisedBallot[AT(to, a)] = ab; promisedValue[AT(to, a)] = av; owed = 0; to = 0 }
  :: d_step { owed == 2 -> accepted[AT(to, a)] = 1; owed = 0; to = 0 }
  od
}

#define HEAR(a) \
  :: d_step { a < A && (phase == 1 || phase == 3) && promise[AT(p, a)] -> \
       if :: phase == 1 -> k++; \
             if :: promisedBallot[AT(p, a)] > best -> best = promisedBallot[AT(p, a)]; v = promisedValue[AT(p, a)] :: else fi; \
             if :: k == MAJORITY -> phase = 2; k = 0; best = 0 :: else fi \
          :: else fi; \
       promise[AT(p, a)] = 0; promisedBallot[AT(p, a)] = 0; promisedValue[AT(p, a)] = 0 } \
  :: d_step { a < A && phase == 3 && accepted[AT(p, a)] -> accepted[AT(p, a)] = 0; k++; \
       if :: k == MAJORITY -> phase = 4; k = 0; decided[p] = v; \
             for (k : 0 .. P - 1) { assert(decided[k] == 0 || decided[k] == v) }; k = 0 \
          :: else fi }

active [P] proctype proposer() {
  byte p = _pid - A, v = _pid - A + 1, phase, k, best;
end:
  do
  :: d_step { phase == 0 -> prepare[AT(p, k)] = 1; k++; if :: k == A -> phase = 1; k = 0 :: else fi }
  :: d_step { phase == 2 -> request[AT(p, k)] = v; k++; if :: k == A -> phase = 3; k = 0 :: else fi }
  HEAR(0) HEAR(1) HEAR(2) HEAR(3) HEAR(4)
  od
}
