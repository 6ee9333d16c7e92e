-- R^i is the degree 0 part of Ext^i(B^[e], M), for the irrelevant ideal B and an e that is read off a resolution.
start();
zeroTwist = 0 * sizes;
m = presentation M;
shifts = degrees M | flatten for i to n list degrees source if i == 0 then m else m = syz m;
T = kk(monoid[gens S, Degrees => degrees S]);
toS = map(S, T, gens S);
B = product(#sizes, j -> (
    e := max prepend(1, apply(shifts, d -> d#j - sizes#j));
    ideal apply(select(gens T, v -> (degree v)#j == 1), v -> v^e)));
D = Hom(toS freeResolution module B, complex M);
monomialsOf = F -> map(F, , toS basis(zeroTwist, T^(-degrees F)));
degreeZeroPart = H -> (
    P := presentation H;
    b := monomialsOf target P;
    c := P * monomialsOf source P;
    if numcols b == 0 or numcols c == 0 then A^(numcols b)
    else prune coker map(A^(numcols b), , entries lift(last coefficients(c, Monomials => b), A)));
modules = select(for i from -n to 0 list (-i, degreeZeroPart HH_i D), pair -> pair#1 != 0);
stop();
answer apply(modules, (i, H) -> (i, rank H));
