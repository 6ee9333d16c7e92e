F = sheaf(X, M);
start();
h = apply(n + 1, i -> (i, rank HH^i(X, F)));
stop();
answer h;
