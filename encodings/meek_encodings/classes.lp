% The Markov equivalence classes on a skeleton (Meek 1995, Theorem 1).
%
% Input:   undirected(A,B) once for each edge. knowledge.lp and ancestral.lp may be loaded too.
% Output:  arc(A,B), one answer set for each DAG, or with --project one for each class.
%
%   clingo classes.lp INSTANCE 0 --quiet             counts the DAGs
%   clingo classes.lp INSTANCE 0 --quiet --project   counts the classes

#defined undirected/2.

adjacent(A,B; B,A) :- undirected(A,B).

% A DAG gives each edge one direction, and has no cycle.
{ arc(A,B); arc(B,A) } = 1 :- undirected(A,B).
#edge (A,B) : arc(A,B).

% Two DAGs on one skeleton are equivalent when they have the same unshielded colliders.
collider(A,B,C) :- arc(A,B), arc(C,B), A < C, not adjacent(A,C).
#project collider/3.

#show arc/2.
