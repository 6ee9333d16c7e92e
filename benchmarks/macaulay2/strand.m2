-- Local duality on P^n: ranks in the degree 0 strand of the dual of a resolution.
start();
F = if nonminimal === true then freeResolution(M, Strategy => Nonminimal) else freeResolution M;
D = part(0, dual F ** S^{-n-1});
r = apply(n + 3, j -> if D_(1-j) == 0 or D_(-j) == 0 then 0 else rank mutableMatrix(D.dd_(1-j), Dense => true));
ext = apply(n + 2, j -> numgens D_(-j) - r#j - r#(j+1));
h = apply(n + 1, i -> (i, ext#(n-i) + (if i == 0 then hilbertFunction(0, M) - ext#(n+1) else 0)));
stop();
answer h;
