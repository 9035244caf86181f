% Every DAG whose edges lie among some pairs. It takes the place of extension.lp when the skeleton
% is not known.
%
% Input:   possible(A,B) with A < B, for each pair that may be adjacent.
% Output:  arc(A,B), and for A < B joined(A,B) or apart(A,B).

#defined possible/2.

{ arc(A,B); arc(B,A) } 1 :- possible(A,B).
#edge (A,B) : arc(A,B).

adjacent(A,B; B,A) :- arc(A,B).
joined(A,B) :- possible(A,B), adjacent(A,B).
apart(A,B) :- possible(A,B), not adjacent(A,B).

#show arc/2.
#show joined/2.
#show apart/2.
