/*
 * The queue of ../array-queue.ts, with the same steps, and dead variables cleared. 0 is null, and node 1 the dummy.
 * It is checked at given linearization points, which is less than a monitor does.
 */
#define NODES (N * OPS + 2)
byte Head = 1, Tail = 1, used = 2, values[NODES], links[NODES];
byte specified[NODES], size;

active [N] proctype p() {
  byte left = OPS, node, head, tail, next, value, k;
  bit wasEmpty;
end:
over:
  if
  :: d_step { left > 0; left--; node = used; used++; values[node] = _pid; tail = Tail }
E6:  next = links[tail];
     if
     :: d_step { tail != Tail; tail = 0; next = 0 }
     :: d_step { tail == Tail && next != 0 }
        d_step { if :: Tail == tail -> Tail = next :: else fi; tail = 0; next = 0 }
     :: d_step { tail == Tail && next == 0 }
        if
        :: d_step { links[tail] != 0; tail = 0 }
        :: d_step { links[tail] == 0; links[tail] = node; specified[size] = _pid; size++ }
           d_step { if :: Tail == tail -> Tail = node :: else fi; tail = 0; node = 0 }
           goto over
        fi
     fi;
     atomic { tail = Tail; goto E6 }
  :: d_step { left > 0; left--; head = Head }
D3:  tail = Tail;
     d_step { next = links[head]; wasEmpty = (next == 0 && size == 0) }
     if
     :: d_step { head != Head; head = 0; tail = 0; next = 0; wasEmpty = 0 }
     :: atomic { head == Head && head == tail && next == 0; assert(wasEmpty); head = 0; tail = 0; wasEmpty = 0; goto over }
     :: d_step { head == Head && head == tail && next != 0; head = 0 }
        d_step { if :: Tail == tail -> Tail = next :: else fi; tail = 0; next = 0 }
     :: d_step { head == Head && head != tail; tail = 0 }
        value = values[next];
        if
        :: d_step { Head != head; head = 0; next = 0; value = 0 }
        :: d_step {
             Head == head; Head = next; assert(size > 0 && specified[0] == value);
             for (k : 1 .. size) { specified[k - 1] = specified[k] }
             size--; k = 0; head = 0; next = 0; value = 0
           }
           goto over
        fi
     fi;
     atomic { head = Head; goto D3 }
  fi
}
