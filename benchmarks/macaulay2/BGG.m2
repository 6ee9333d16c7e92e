-- The direct image, then its homology. With `complexOnly` the answer is the Euler characteristic of the complex.
start();
D = directImageComplex C;
(low, high) = concentration D;
if complexOnly then (stop(); answer {(0, sum(low..high, i -> (-1)^i * numgens D_i))}; exit 0);
if instance(C, Module) then high = min(high, 0); -- Below degree 0 the complex of a module is cut off.
D = affine D; -- A family that is not graded has been homogenised.
modules = select(for i from low to high list (-i, prune HH_i D), pair -> pair#1 != 0);
stop();
answer apply(modules, (i, H) -> (i, rank H));
