% A real is a term N/D in lowest terms. An operation outside its domain fails.
gcd(A, 0, G) :- G is abs(A).
gcd(A, B, G) :- B =\= 0, R is A mod B, gcd(B, R, G).
quotient(A, B, Q) :- B =\= 0, A * B >= 0, Q is abs(A) // abs(B).
quotient(A, B, Q) :- A * B < 0, Q is 0 - abs(A) // abs(B).
remainder(A, B, R) :- quotient(A, B, Q), R is A - Q * B.
fraction(Top, Bottom, N/D) :- A is Top, B is Bottom, B =\= 0, gcd(A, B, G), D is abs(B) // G, N is A * D // B.
add(A/B, C/D, X) :- fraction(A * D + C * B, B * D, X).
subtract(A/B, C/D, X) :- fraction(A * D - C * B, B * D, X).
multiply(A/B, C/D, X) :- fraction(A * C, B * D, X).
divide(A/B, C/D, X) :- fraction(A * D, B * C, X).
magnitude(A/B, X) :- fraction(abs(A), B, X).
gap(A/B, C/D, G) :- G is A * D - C * B.
pown(A/B, K, X) :- K >= 0, fraction(A ** K, B ** K, X).
pown(A/B, K, X) :- K < 0, fraction(B ** (0 - K), A ** (0 - K), X).
whole(A/B, X) :- quotient(A, B, X).
sign_of(A/_, X) :- (A > 0, X = 1 ; A =:= 0, X = 0 ; A < 0, X is 0 - 1).
floor_of(A/B, X) :- fraction(A - A mod B, B, X).
ceil_of(A/B, X) :- fraction(A + (0 - A) mod B, B, X).
round_of(A/B, X) :- add(A/B, 1/2, Raised), floor_of(Raised, N/1), (B =\= 2, X = N/1 ; B =:= 2, fraction(N - N mod 2, 1, X)).
select(0, [X|_], X).
select(I, [_|Rest], X) :- I > 0, J is I - 1, select(J, Rest, X).

% Only these, and the probabilities, are rounded. A number that no double holds is taken in parts.
of_double(Formula, X) :- Scaled is round((Formula) * 2 ** 60), fraction(Scaled, 2 ** 60, X).
exp(N/D, X) :- N >= 0, N < 600 * D, of_double(exp(N / D), X).
exp(N/D, X) :- N >= 600 * D, N < 20000 * D, divide(N/D, 2/1, Half), exp(Half, Y), multiply(Y, Y, X).
exp(N/D, _) :- N >= 20000 * D, error('a number is beyond the range of doubles').
exp(N/D, X) :- N < 0, M is 0 - N, exp(M/D, Y), divide(1/1, Y, X).
log(N/D, X) :- N > 0, of_double(log(N) - log(D), X).
root(N, Degree, X) :- N < 2 ** 860, of_double(N ** (1 / Degree), X).
root(N, Degree, X) :- N >= 2 ** 860, M is N // 2 ** (200 * Degree), root(M, Degree, A/B), fraction(A * 2 ** 200, B, X).
sqrt(N/D, X) :- N >= 0, root(N, 2, A), root(D, 2, B), divide(A, B, X).
raised(A, K/1, X) :- pown(A, K, X).
raised(0/1, N/D, 0/1) :- D > 1, N > 0.
raised(A/B, N/D, X) :- D > 1, D < 5, A > 0, root(A, D, P), root(B, D, Q), divide(P, Q, Root), pown(Root, N, X).
raised(A/B, N/D, X) :- D >= 5, A > 0, log(A/B, Logarithm), multiply(Logarithm, N/D, Exponent), exp(Exponent, X).
sin_of(N/D, X) :- of_double(sin(N / D), X).
cos_of(N/D, X) :- of_double(cos(N / D), X).
tan_of(N/D, X) :- of_double(tan(N / D), X).
atan_of(N/D, X) :- of_double(atan(N / D), X).
tanh_of(N/D, X) :- of_double(tanh(N / D), X).
bell(Mean, N/D, At, X) :- N > 0, subtract(At, Mean, A/B), fraction(0 - A * A * D, 2 * B * B * N, Exponent),
    exp(Exponent, Height), of_double(sqrt(2 * pi), Tau), sqrt(N/D, Deviation), multiply(Tau, Deviation, Width), divide(Height, Width, X).
bell_by_deviation(Mean, N/D, At, X) :- fraction(N * abs(N), D * D, Variance), bell(Mean, Variance, At, X).
bell_by_precision(Mean, N/D, At, X) :- fraction(D, N, Variance), bell(Mean, Variance, At, X).

% A distribution is a list of row(Value, Mass).
law(bernoulli(N/D), [row(true, N/D), row(false, Q)]) :- N >= 0, N =< D, subtract(1/1, N/D, Q).
law(uniform(M), Rows) :- M > 0, rows(uniform(M), 0, M, Rows).
law(binomial(K, N/D), Rows) :- K >= 0, N >= 0, N =< D, M is K + 1, rows(binomial(K, N/D), 0, M, Rows).
law(hypergeometric(N, S, K), Rows) :- S >= 0, S =< N, K >= 0, K =< N, M is K + 1, rows(hypergeometric(N, S, K), 0, M, Rows).
law(categorical(Weights), Rows) :- total(Weights, N/D), N > 0, length(Weights, M), rows(categorical(Weights, N/D), 0, M, Rows).
total([], 0/1).
total([N/D|Rest], Total) :- N >= 0, total(Rest, Others), add(N/D, Others, Total).
rows(_, M, M, []).
rows(Family, I, M, [row(I, Mass)|Rest]) :- I < M, mass(Family, I, Mass), J is I + 1, rows(Family, J, M, Rest).
mass(uniform(M), _, 1/M).
mass(binomial(K, N/D), I, Mass) :- choose(K, I, Ways), fraction(Ways * N ** I * (D - N) ** (K - I), D ** K, Mass).
mass(hypergeometric(N, S, K), I, Mass) :-
    F is N - S, J is K - I, choose(S, I, Hits), choose(F, J, Misses), choose(N, K, All), fraction(Hits * Misses, All, Mass).
mass(categorical(Weights, Total), I, Mass) :- select(I, Weights, Weight), divide(Weight, Total, Mass).
choose(_, 0, 1).
choose(K, I, Ways) :- I > 0, J is I - 1, choose(K, J, Fewer), Ways is Fewer * (K - J) // I.
lookup([], _, 0/1).
lookup([row(X, Mass)|_], X, Mass).
lookup([row(Y, _)|Rest], X, Mass) :- Y \= X, lookup(Rest, X, Mass).
mass_up_to([], _, 0/1).
mass_up_to([row(Y, Mass)|Rest], X, Total) :-
    mass_up_to(Rest, X, Others), rank(X, I), rank(Y, J), (J =< I, add(Mass, Others, Total) ; J > I, Total = Others).
mass_above(Rows, X, Above) :- mass_up_to(Rows, X, Below), subtract(1/1, Below, Above).
rank(false, 0).
rank(true, 1).
rank(N, N) :- N \= false, N \= true.

% In the mode `chance` a draw goes down its rows, with a coin for each. In the mode `any` it takes them all.
% ProbLog reads a probability within 1e-9 of 0 or 1 as just that, so such a coin is made of several.
P::coin(_, N/D) :- P is N / D.
toss(_, 1/1).
toss(Name, N/D) :- N * 1000000 >= D, (D - N) * 1000000 >= D, coin(Name, N/D).
toss(Name, N/D) :- N > 0, N * 1000000 < D, coin(Name, 1/100000), fraction(N * 100000, D, Rest), toss(and(Name), Rest).
toss(Name, N/D) :- N < D, (D - N) * 1000000 < D, M is D - N, \+ toss(opposite(Name), M/D).
draw(Mode, Site, Family, X) :- law(Family, Rows), pick(Mode, Site, Rows, 1/1, X).
pick(any, _, [row(X, N/_)|_], _, X) :- N > 0.
pick(any, Site, [_|Rest], Left, X) :- pick(any, Site, Rest, Left, X).
pick(chance, Site, [row(X, Mass)|_], Left, X) :- divide(Mass, Left, Share), toss(at(Site, X), Share).
pick(chance, Site, [row(Y, Mass)|Rest], Left, X) :-
    divide(Mass, Left, Share), \+ toss(at(Site, Y), Share), subtract(Left, Mass, Less), pick(chance, Site, Rest, Less, X).

% A score may pass 1, so it is divided by the greatest that any run has at that step. The evidence is the probability
% of `valid` times those bounds.
score(N/D, Before, After) :- N > 0, multiply(N/D, Before, After).
weigh(any, _, _).
weigh(chance, Step, Weight) :- bound(Step, Bound), divide(Weight, Bound, Share), toss(Step, Share).
bound(Step, Bound) :- findall(Weight, weight(Step, Weight), Weights), greatest(Weights, Bound).
greatest([X], X).
greatest([X, Y|Rest], Most) :- gap(X, Y, G), (G >= 0, greatest([X|Rest], Most) ; G < 0, greatest([Y|Rest], Most)).
