% The consistent DAG extensions of a partially directed graph (Meek 1995, section 1.1).
%
% Input:   directed(A,B) for A -> B, and undirected(A,B) once for A - B.
% Output:  arc(A,B), one answer set for each extension.
%
%   clingo extension.lp knowledge.lp INSTANCE 0                        lists them
%   clingo extension.lp knowledge.lp INSTANCE 0 --quiet                counts them
%   clingo extension.lp knowledge.lp INSTANCE 0 --enum-mode=cautious   ends on the shared arrows

#defined directed/2.
#defined undirected/2.
#defined counted/2.

adjacent(A,B; B,A) :- directed(A,B).
adjacent(A,B; B,A) :- undirected(A,B).
open(A,B; B,A) :- undirected(A,B).

% An extension has the same adjacencies: each undirected edge takes one direction.
{ arc(A,B); arc(B,A) } = 1 :- undirected(A,B).

% It keeps every arrow.
arc(A,B) :- directed(A,B).

% It has no new unshielded collider. The optional hubs.lp takes over the arrows that it counts.
paired(A,B) :- open(A,B), not counted(A,B).
:- paired(A,B), arc(A,B), arc(C,B), A != C, not adjacent(A,C).

% It is acyclic.
#edge (A,B) : arc(A,B).

#show arc/2.
