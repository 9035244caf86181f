% The graph and the knowledge of facts.txt and knowledge.txt, for the encoding in extension.lp.
undirected(age, exercise).
undirected(age, fitness).
undirected(age, resting_pulse).
undirected(exercise, fitness).
undirected(fitness, resting_pulse).
undirected(resting_pulse, recovery_time).
required(exercise, fitness).
