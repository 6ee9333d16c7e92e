-- On a weighted projective space, H^i of the twist a is the socle of a Tate resolution in degree (a, -i-1).
-- The input gives the degrees `window` of M to start from, the `steps` of the resolution, and the twist.
-- The resolution is not minimised, so these are chosen such that it is right in that twist.
start();
F = resDM(toricRR(M, apply(window, d -> {d})), steps);
socle = Hom(coker vars ring F_0, F_0);
h = apply(n + 1, i -> (i, numcols basis({twist, -i-1}, socle)));
stop();
answer h;
