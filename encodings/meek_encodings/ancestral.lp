% Knowledge about directed paths and causal orders, to be loaded beside extension.lp or unknown.lp.
%
% Input:   required_paths(A,B) and forbidden_paths(A,B) for A ~> B, and before(A,B).
%          With the fact `negated`, the answer sets are the DAGs that break this knowledge.

#defined required_paths/2.
#defined forbidden_paths/2.
#defined before/2.
#defined negated/0.

reaches(A,B) :- required_paths(A,_), arc(A,B).
reaches(A,B) :- forbidden_paths(A,_), arc(A,B).
reaches(A,C) :- reaches(A,B), arc(B,C).

broken :- required_paths(A,B), not reaches(A,B).
broken :- forbidden_paths(A,B), reaches(A,B).

% One causal order satisfies every `before`, so together with the arrows they make no cycle.
precedes(A,B) :- before(A,B).
precedes(A,C) :- precedes(A,B), arc(B,C).
precedes(A,C) :- precedes(A,B), before(B,C).

broken :- precedes(A,A).

:- broken, not negated.
:- negated, not broken.
