% Optional beside extension.lp. It changes no answer set, and keeps a hub from grounding a
% constraint for each pair of its edges.

degree(B,N) :- open(_,B), N = #count { A : adjacent(A,B) }.
counted(A,B) :- open(A,B), degree(A,M), degree(B,N), 4*M*M < N.

% A -> B makes a new unshielded collider when, for some K, B has at least K other parents and
% fewer than K of them are adjacent to A.
try(A,B,1..M) :- counted(A,B), degree(A,M).
more_parents_than(B,K) :- try(_,B,K), #count { C : arc(C,B) } > K.
:- try(A,B,K), arc(A,B), more_parents_than(B,K), #count { C : adjacent(A,C), arc(C,B) } < K.
