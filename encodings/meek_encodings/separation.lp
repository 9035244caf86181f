% d-separation, to be loaded beside unknown.lp.
%
% Input:   A question Q has the vertices start(Q,V) and given(Q,V). independent(Q,V) says that V is
%          separated from its start, and dependent(Q,T) that some vertex target(T,V) is not.

#defined start/2.
#defined given/2.
#defined target/2.
#defined independent/2.
#defined dependent/2.

% An open walk reaches V from a child (up) or from a parent (down). It goes through a vertex that is
% not given unless that is a collider, and through one that is given only if it is.
up(Q,V) :- start(Q,V).
up(Q,P) :- up(Q,V), not given(Q,V), arc(P,V).
up(Q,P) :- down(Q,V), given(Q,V), arc(P,V).
down(Q,C) :- connected(Q,V), not given(Q,V), arc(V,C).

connected(Q,V) :- up(Q,V).
connected(Q,V) :- down(Q,V).

:- independent(Q,V), connected(Q,V).
:- dependent(Q,T), not connected(Q,V) : target(T,V).
