-- A window that ends at the twist 0 can start the Tate resolution too low, and gives wrong numbers.
-- This one covers every syzygy.
start();
zeroTwist = 0 * sizes;
F = freeResolution M;
corner = apply(#sizes, j -> max prepend(0, flatten for i to max F list apply(degrees F_i, d -> d#j - 1)));
found = cohomologyHashTable(M, zeroTwist, corner);
stop();
answer apply(n + 1, i -> (i, if found#?{zeroTwist, i} then found#{zeroTwist, i} else 0));
