% Background knowledge, to be loaded beside extension.lp.
%
% Input:   required(A,B) and forbidden(A,B) for arrows A -> B, and tier(V,N), lower N earlier;
%          required_adjacent(A,B) and forbidden_adjacent(A,B) for an edge either way.

#defined required/2.
#defined forbidden/2.
#defined tier/2.
#defined required_adjacent/2.
#defined forbidden_adjacent/2.

% A required arrow is there.
:- required(A,B), not arc(A,B).

% A forbidden arrow is not.
:- forbidden(A,B), arc(A,B).

% No arrow enters an earlier tier.
:- arc(A,B), tier(A,M), tier(B,N), M > N.

% A required adjacency is there, and a forbidden one is not.
:- required_adjacent(A,B), not adjacent(A,B).
:- forbidden_adjacent(A,B), adjacent(A,B).
